"""Kill a run that raises an alert, at random moments, and check what the next run makes of it.

`python -m benchmarks.crashes [KILLS]`, 200 by default. Each run is a fork of this process, which
has loaded every library, so that the kills land in the work and not in imports.
"""

import io
import os
import random
import shutil
import signal
import sys
import time
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import closing, redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from apprise import Apprise

from benchmarks.measure import show
from benchmarks.toy_economy import write_index, write_vintage
from benchmarks.webhook import Webhook, open_webhook
from flows.monthly import run_watched
from flows.runtime.failures import Request
from flows.runtime.steps import Steps
from warehouse import schema
from warehouse.connection import Row
from warehouse.files import private_path, published_path

T = TypeVar("T")

PHASES = ("load", "fit", "saving", "delivery", "publishing")
_BEGUN_BY = {
    "load_for_index": "load",
    "read_inputs": "fit",
    "alert_on_crossings": "saving",
    "deliver_alerts": "delivery",
}
# These record each attempt, so a crash rightly shows in them.
_LOGS = ("runs", "loads", "deliveries")


def contents(path: Path) -> dict[str, list[Row]]:
    """Check every block of a warehouse file, and return its views less clock times and run ids."""
    with closing(schema.open_intact(path, read_only=True)) as warehouse:
        views = warehouse.rows("FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
        columns = "COLUMNS(lambda name: NOT ends_with(name, '_at') AND name != 'run_id')"
        return {
            name: warehouse.rows(f"SELECT {columns} FROM main.{name} ORDER BY ALL")
            for name in (view["view_name"] for view in views)
            if name not in _LOGS
        }


class _ReportingSteps(Steps):
    def __init__(self, report: Callable[[str], object]) -> None:
        super().__init__()
        self.report = report

    def execute(self, name: str, work: Callable[[], T]) -> T:
        if name in _BEGUN_BY:
            self.report(_BEGUN_BY[name])
        result = work()
        if name == "deliver_alerts":
            self.report("publishing")
        return result


def _run(home: Path, source: Path, report: Callable[[str], object] = str) -> None:
    with redirect_stderr(io.StringIO()):
        list(run_watched(_ReportingSteps(report), Request(home, source=str(source))))
    report("finished")


def _run_forked(
    home: Path, source: Path, kill_in: str | None = None, delay: float = 0
) -> dict[str, float]:
    """Run, and kill the run some time after it enters a phase. Return when each phase began."""
    read_end, write_end = os.pipe()
    if not (pid := os.fork()):
        try:
            _run(home, source, lambda phase: os.write(write_end, f"{phase}\n".encode()))
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(write_end)
    began = {}
    with os.fdopen(read_end) as reports:
        for phase in map(str.strip, reports):
            began[phase] = time.perf_counter()
            if phase == kill_in:
                time.sleep(delay)
                os.kill(pid, signal.SIGKILL)
    killed = os.WIFSIGNALED(os.waitpid(pid, 0)[1])
    assert "finished" in began or (killed and kill_in in began), "a run failed by itself"
    return began


@dataclass(frozen=True)
class _Undisturbed:
    """The contents before and after the run, the message it sends, and each phase's seconds."""

    before: dict[str, list[Row]]
    after: dict[str, list[Row]]
    message: Row
    seconds: dict[str, float]

    @classmethod
    def observe(cls, start: Path, home: Path, source: Path, webhook: Webhook) -> "_Undisturbed":
        _reset(home, start, webhook)
        times = _run_forked(home, source)
        ends = [*PHASES[1:], "finished"]
        seconds = {
            phase: times[end] - times[phase] for phase, end in zip(PHASES, ends, strict=True)
        }
        (message,) = webhook.received
        return cls(
            contents(published_path(start)), contents(published_path(home)), message, seconds
        )

    def check(self, home: Path, source: Path, webhook: Webhook, died_in: str) -> None:
        assert contents(published_path(home)) in (self.before, self.after), "half a run published"
        kept = contents(private_path(home))["nowcasts"]
        if died_in in ("delivery", "publishing", "finished") or webhook.received:
            assert kept == self.after["nowcasts"], "a committed reading is lost"
        _run_forked(home, source)
        assert contents(published_path(home)) == self.after, "the next run ends elsewhere"
        allowed = (1, 2) if died_in == "delivery" else (1,)
        assert webhook.received in [[self.message] * count for count in allowed], "wrong alerts"


def _reset(home: Path, start: Path, webhook: Webhook) -> None:
    shutil.rmtree(home, ignore_errors=True)
    shutil.copytree(start, home)
    webhook.received.clear()


def survive_kills(kills: int) -> Counter[str]:
    """Count the kills in each phase, and the `repeats` of the alert. A broken promise raises."""
    counts: Counter[str] = Counter()
    chance = random.Random(0)
    with TemporaryDirectory() as name, open_webhook() as webhook:
        os.environ["CLIOTS_ALERT_URLS"] = webhook.url
        start, home = Path(name) / "start", Path(name) / "home"
        write_index(start)
        # This process loads Apprise's plugin but never sends: a fork would lack its threads.
        Apprise(webhook.url)
        _run(start, write_vintage(Path(name), "+++"))
        source = write_vintage(Path(name), "+++-")
        undisturbed = _Undisturbed.observe(start, home, source, webhook)
        while sum(counts[phase] for phase in PHASES) < kills:
            _reset(home, start, webhook)
            phase = min(PHASES, key=lambda phase: counts[phase])
            delay = chance.random() * undisturbed.seconds[phase]
            *_, died_in = _run_forked(home, source, phase, delay)
            undisturbed.check(home, source, webhook, died_in)
            counts.update({died_in: 1, "repeats": len(webhook.received) - 1})
    return counts


def main() -> None:
    counts = survive_kills(int(sys.argv[1]) if sys.argv[1:] else 200)
    for phase in PHASES:
        show(f"Kills survived in the phase: {phase}", str(counts[phase]))
    show("Alerts that arrived twice, with the same id", str(counts["repeats"]))


if __name__ == "__main__":
    main()
