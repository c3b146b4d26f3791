"""Writing an index's page again only when it would say something new."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from tasks.home import short_hash
from tasks.reading.model import Reading
from warehouse.backtests import count_backtests
from warehouse.connection import Warehouse
from warehouse.files import private_path


def refresh_report(
    warehouse: Warehouse, home: Path, reading: Reading, past_day: date | None
) -> Path | None:
    """Return a run's page, or None if it cannot be written.

    A page gives the data's age with the day on which it was counted, so it may stand for a week.
    """
    weekly = replace(reading, data_age_days=reading.data_age_days // 7)
    content = short_hash(repr((weekly, count_backtests(warehouse))))
    with suppress(OSError, ValueError):
        page = None if past_day else current_page(home, reading.index)
        if page and _stamp_path(home, reading.index).read_text() == _stamp(page, content):
            return page

    from tasks.report.monthly import write_run_report

    page = write_run_report(warehouse, home, reading.index, past_day)
    if page and not past_day:
        with suppress(OSError):
            _stamp_path(home, reading.index).write_text(_stamp(page, content))
    return page


def current_page(home: Path, index_name: str) -> Path | None:
    """Return the page that an index's runs write, if it is there."""
    with suppress(OSError, ValueError):
        name: str = json.loads(_stamp_path(home, index_name).read_text())["page"]
        if (page := home / "reports" / name).is_file():
            return page
    return None


def _stamp(page: Path, content: str) -> str:
    # The time shows whether anything else has written the page since, as `cliots report` does.
    return json.dumps({"page": page.name, "content": content, "time": page.stat().st_mtime_ns})


def _stamp_path(home: Path, index_name: str) -> Path:
    return private_path(home).with_name(f"page-{short_hash(index_name)}.json")
