"""One page for all the watched indexes, which links their reports."""

from pathlib import Path

from tasks.console import inform, warn
from tasks.errors import EXPECTED_ERRORS
from tasks.reading.watched import read_watched
from tasks.report.page import write_page
from tasks.report.refresh import current_page
from tasks.settings import Settings
from warehouse.reader import open_reader


def write_overview(home: Path, settings: Settings) -> None:
    """Write the page beside the reports. The readings are published, so a failure is a warning."""
    try:
        with open_reader(home) as warehouse:
            watched = read_watched(warehouse, settings)
        pages = {each.name: current_page(home, each.name) for each in watched}
        # No index's own page has a second dot in its name.
        is_taken = "overview" in map(str.lower, pages)
        path = home / "reports" / ("overview.all.html" if is_taken else "overview.html")
        sources = [each.reading.source for each in watched if each.reading]
        write_page("overview.html", path, sources or ["none"], watched=watched, pages=pages)
    except EXPECTED_ERRORS as error:
        warn(f"No overview page was written. {error}")
    else:
        inform(f"Overview: {path}")
