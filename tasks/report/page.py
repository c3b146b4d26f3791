"""Filling a template, and saving it with Plotly's script as one file."""

import re
import shutil
import uuid
from contextlib import suppress
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from tasks.errors import TaskError
from tasks.report import typesetting
from tasks.report.charts import COLOURS
from warehouse import clock

# No user's text can forge this, as its brackets would be escaped.
_PLOTLY_GOES_HERE = b"<!-- plotly.js -->"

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
    parts = [part for source in sources for part in source.lower().split("; ")]
    html = _TEMPLATES.get_template(template).render(
        content,
        colours=COLOURS,
        sources=list(dict.fromkeys(sources)),
        uses_fred=any(re.match(r"fred($|[,:])", part) for part in parts),
        uses_fred_md=any("fred-md" in part for part in parts),
        uses_eurostat=any(part.startswith("eurostat") for part in parts),
        today=clock.today(),
        version=version("cliots"),
    )
    path = path.expanduser().absolute()
    try:
        _save(html.encode(errors="replace"), path)
    except OSError as error:
        raise TaskError(
            f"Cannot write the page {path}: {error.strerror}. "
            "Check the path, its permissions and the free space."
        ) from None
    return path


def _save(html: bytes, path: Path) -> None:
    if path.exists() and not path.is_file():
        raise TaskError(f"{path} is a folder or a device. Name a file, such as report.html.")
    # A link keeps pointing at the page, and two writers do not share a draft.
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.partial")
    before, has_charts, after = html.partition(_PLOTLY_GOES_HERE)
    script = files("plotly") / "package_data" / "plotly.min.js"
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with draft.open("wb") as page, script.open("rb") as plotly:
            page.write(before)
            if has_charts:
                shutil.copyfileobj(plotly, page)
            page.write(after)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
