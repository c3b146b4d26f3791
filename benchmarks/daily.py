"""The daily schedule: what a day with nothing new costs, and what a year leaves on the disk.

The source is `fred-md`, from a site on loopback that serves the last twelve real vintages in turn.
"""

import io
import os
import shutil
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from benchmarks.measure import in_turns, reference_data, show
from benchmarks.processes import CLIOTS, call
from benchmarks.webhook import open_webhook
from flows.monthly import run_watched
from flows.runtime.failures import Request
from flows.runtime.steps import Steps
from tasks.sources.files.layouts.fred_md import month_in_name
from warehouse.files import published_path
from warehouse.writer import open_writer

_DAYS = 365


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def year_of_vintages(folder: Path) -> Iterator[list[str]]:
    """Serve the last twelve vintages, and yield their addresses."""
    with tarfile.open(reference_data() / "fred-md-vintages.tar.xz") as archive:
        members = sorted(archive, key=lambda member: month_in_name(Path(member.name).name) or "")
        archive.extractall(folder, members[-12:], filter="data")
    with HTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=str(folder))) as site:
        Thread(target=site.serve_forever, daemon=True).start()
        yield [f"http://127.0.0.1:{site.server_port}/{member.name}" for member in members[-12:]]
        site.shutdown()


def run_a_year(home: Path, vintages: list[str]) -> None:
    """Run once for each day, and show what the home folder then holds."""
    published = grown_when_quiet = size = 0
    for day in range(_DAYS):
        os.environ["CLIOTS_FRED_MD_URL"] = vintages[day * len(vintages) // _DAYS]
        with redirect_stderr(io.StringIO()):
            (outcome,) = run_watched(Steps(), Request(home, source="fred-md"))
        before, size = size, published_path(home).stat().st_size
        published += outcome.is_new
        grown_when_quiet += 0 if outcome.is_new else size - before
    whole = sum(path.stat().st_size for path in home.rglob("*") if path.is_file())
    show(f"Home folder after {_DAYS} runs, {published} with new data, MB", f"{whole / 1e6:.1f}")
    show("  of which each copy of the warehouse, MB", f"{size / 1e6:.1f}")
    show("  which the days with nothing new grew by, MB", f"{grown_when_quiet / 1e6:.1f}")


def without_news(home: Path) -> Path:
    """Copy a home as it will be when its alerts are too old for a new destination to be sent."""
    copy = shutil.copytree(home, home.with_name("later"))
    with open_writer(copy) as warehouse:
        warehouse.execute("UPDATE store.alerts SET raised_at = raised_at - INTERVAL 40 DAYS")
    return copy


def main() -> None:
    with (
        TemporaryDirectory() as scratch,
        year_of_vintages(Path(scratch)) as vintages,
        open_webhook() as webhook,
    ):
        os.environ["CLIOTS_ALERT_URLS"] = webhook.url
        home = Path(scratch) / "home"
        run_a_year(home, vintages)
        run: list[str | Path] = [*CLIOTS, "run", "--no-prefect", "--source", "fred-md", "--home"]
        imports, *runs = in_turns(
            partial(call, sys.executable, "-c", "import duckdb, pandas"),
            partial(call, *run, without_news(home)),
            partial(call, *run, home),
            rounds=9,
        )
    labels = [
        "A run with nothing new, in imports of duckdb and pandas (at most 3)",
        "  in the month after an alert",
    ]
    for label, seconds in zip(labels, runs, strict=True):
        show(label, f"{seconds / imports:.2f} ({seconds:.2f} s)")


if __name__ == "__main__":
    main()
