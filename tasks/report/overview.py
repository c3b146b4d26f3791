"""One page for all the watched indexes, which links their reports."""

from collections.abc import Sequence
from pathlib import Path

from tasks.console import inform, warn
from tasks.errors import EXPECTED_ERRORS
from tasks.reading.notices import gather_notices, name_indexes
from tasks.reading.summary import Summary, read_summaries
from tasks.report.page import write_page
from tasks.report.refresh import current_page
from tasks.report.strips import HEAT_STEPS, RECENT_MONTHS, HeatMap, Sparkline
from tasks.settings import Settings, index_name
from warehouse.reader import open_reader


def write_overview(home: Path, settings: Settings) -> None:
    """Write the page beside the reports. The readings are published, so a failure is a warning."""
    try:
        with open_reader(home) as warehouse:
            summaries = read_summaries(warehouse, list(map(index_name, settings.watched())))
        path = _write(home, summaries)
    except EXPECTED_ERRORS as error:
        warn(f"No overview page was written. {error}")
    else:
        inform(f"Overview: {path}")


def _write(home: Path, summaries: Sequence[Summary]) -> Path:
    pages = {summary.name: current_page(home, summary.name) for summary in summaries}
    briefs = [summary.brief for summary in summaries if summary.brief]
    # No index's own page has a second dot in its name.
    is_taken = "overview" in map(str.lower, pages)
    return write_page(
        "overview.html",
        home / "reports" / ("overview.all.html" if is_taken else "overview.html"),
        [brief.source for brief in briefs] or ["none"],
        summaries=summaries,
        pages=pages,
        notices=gather_notices(summaries),
        name_indexes=name_indexes,
        sparkline=Sparkline.of,
        recent_months=RECENT_MONTHS,
        heat=HeatMap.of(briefs) if briefs else None,
        heat_steps=HEAT_STEPS,
    )
