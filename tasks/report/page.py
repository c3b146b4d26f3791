"""Filling a template, and saving it with Plotly's script as one file."""

import re
import shutil
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from tasks.errors import TaskError
from tasks.report import typesetting
from tasks.report.charts import COLOURS
from tasks.report.output import replacing
from warehouse import clock

# No user's text can forge this, as its brackets would be escaped.
_PLOTLY_GOES_HERE = b"<!-- plotly.js -->"
_NOT_A_PAGE = {
    (".png", ".svg", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff", ".bmp", ".eps", ".emf"): (
        "Name an .html file, open it in a browser, and press PNG or SVG under the chart."
    ),
    (".pdf",): "Name an .html file, open it in a browser, and print it to PDF.",
    (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".pptx", ".ppt", ".docx", ".doc"): (
        "Name an .html file. `cliots export --output FILE.xlsx` writes the indexes as a workbook, "
        "with charts to paste into a slide."
    ),
}

_TEMPLATES = Environment(
    loader=PackageLoader("tasks.report"),
    autoescape=True,
    undefined=StrictUndefined,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= typesetting.FILTERS
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}


def write_page(template: str, path: Path, sources: list[str], /, **content: object) -> Path:
    """Write a page in one step, and return its full path. `sources` describe its data."""
    _check_suffix(path)
    parts = [part for source in sources for part in source.lower().split("; ")]
    html = _TEMPLATES.get_template(template).render(
        content,
        colours=COLOURS,
        sources=list(dict.fromkeys(sources)),
        uses_fred=any(re.match(r"fred($|[,:])", part) for part in parts),
        uses_fred_md=any("fred-md" in part for part in parts),
        uses_eurostat=any(part.startswith("eurostat") for part in parts),
        uses_oecd=any(part.startswith("oecd") for part in parts),
        today=clock.today(),
        version=version("cliots"),
    )
    path = path.expanduser().absolute()
    before, has_charts, after = html.encode(errors="replace").partition(_PLOTLY_GOES_HERE)
    with replacing(path, "page", "report.html") as page:
        page.write(before)
        if has_charts:
            with (files("plotly") / "package_data" / "plotly.min.js").open("rb") as plotly:
                shutil.copyfileobj(plotly, page)
        page.write(after)
    return path


def _check_suffix(path: Path) -> None:
    for suffixes, remedy in _NOT_A_PAGE.items():
        if path.suffix.lower() in suffixes:
            raise TaskError(f"The page is HTML, so {path.name} would not open. {remedy}")
