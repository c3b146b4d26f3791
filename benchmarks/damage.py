"""Damage real FRED-MD vintages at random, and count the crossing alerts that carry no doubt.

Each damaged file follows the sound vintage before it, through the reader, the gate, and both
methods. A crossing that the sound file gives too is no fault of the damage. Usage: [N [SEED]]
"""

import io
import sys
import tarfile
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from datetime import date
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.economies import US_MONTHS
from benchmarks.measure import reference_data, show
from tasks.alerts.crossings import changes_since
from tasks.errors import EXPECTED_ERRORS
from tasks.index.catalogue import load_definition
from tasks.index.definition import Definition
from tasks.ingest.store import load_sources
from tasks.run.assess import decide
from tasks.settings import Settings
from tasks.sources import ReadOptions
from tasks.sources.files.layouts.fred_md import month_in_name
from warehouse.connection import Row, Warehouse
from warehouse.load import Receipt
from warehouse.snapshots import read_snapshot, read_snapshots, vintage_dates
from warehouse.writer import open_writer

Table = list[list[str]]
INDEXES = [load_definition(name, Path("no-home")) for name in ("seri", "us")]
_TRIALS_PER_VINTAGE = 2 * 6  # Each kind twice.


def _scale(rows: Table, column: int, factor: float) -> None:
    for row in rows:
        with suppress(ValueError):
            row[column] = f"{float(row[column]) * factor:.8g}"


def _recent(rng: Random, rows: Table, column: int) -> int:
    """Choose a row that has a value: the newest half of the time, and seldom an old one."""
    filled = [at for at in range(2, len(rows)) if rows[at][column]]
    return filled[-rng.choice([1, 1, 1, 1, 2, 3, rng.randint(4, 12), rng.randint(1, len(filled))])]


def cut(rng: Random, rows: Table, column: int) -> None:
    del rows[-rng.choice([1, 2, 3, rng.randint(1, len(rows) - 3)]) :]
    if rng.random() < 0.5:
        rows[-1][column:] = [rows[-1][column][:1]]


def zero(rng: Random, rows: Table, column: int) -> None:
    rows[_recent(rng, rows, column)][column] = "0"


def slipped_decimal(rng: Random, rows: Table, column: int) -> None:
    _scale([rows[_recent(rng, rows, column)]], column, rng.choice([0.01, 0.1, 10, 100]))


def swapped_columns(rng: Random, rows: Table, column: int) -> None:
    other = rng.choice([at for at in range(1, len(rows[0])) if at != column])
    for row in rows[rng.choice([2, _recent(rng, rows, column)]) :]:
        row[column], row[other] = row[other], row[column]


def changed_units(rng: Random, rows: Table, column: int) -> None:
    _scale(rows[_recent(rng, rows, column) :], column, rng.choice([0.001, 0.01, 0.5, 2, 100, 1000]))


def copied_row(rng: Random, rows: Table, column: int) -> None:
    rows[-1][1:] = rows[-rng.choice([2, 3, 4, 7, 13, rng.randint(2, len(rows) - 2)])][1:]


DAMAGES = [cut, zero, slipped_decimal, swapped_columns, changed_units, copied_row]


def damaged(rng: Random, path: Path, damage: Callable[[Random, Table, int], None]) -> str:
    """Return the file with a row, or one of the components' columns, damaged."""
    rows = [line.split(",") for line in path.read_text().splitlines() if line.strip(", ")]
    columns = [at for at, name in enumerate(rows[0]) if name in INDEXES[0].series_ids]
    damage(rng, rows, rng.choice(columns))
    return "\n".join(map(",".join, rows))


def load(warehouse: Warehouse, *paths: Path) -> Receipt:
    with redirect_stderr(io.StringIO()):
        return load_sources(warehouse, Settings(), list(map(str, paths)), ReadOptions(), ())


def read(
    warehouse: Warehouse, index: Definition, baseline: Row | None
) -> tuple[Row, dict[str, bool]]:
    """Return the newest reading, and each kind of crossing with whether it is unconfirmed."""
    day = vintage_dates(warehouse, index.series_ids)[-1]
    snapshot = read_snapshot(warehouse, index.series_ids, day)
    nowcast, *_, unconfirmed = decide(warehouse, index, snapshot)
    positions = changes_since(baseline, nowcast) if baseline else []
    crossings = {
        "start" if nowcast.in_recession[at] else "end": bool(unconfirmed[at]) for at in positions
    }
    return {"period": nowcast.period, "state": nowcast.state}, crossings


def try_file(
    warehouse: Warehouse, path: Path, baselines: list[Row]
) -> list[dict[str, bool] | None]:
    """Return each index's crossings, or None where the run would fail. Nothing is kept."""
    outcomes: list[dict[str, bool] | None] = [None] * len(INDEXES)
    warehouse.execute("BEGIN")
    with suppress(*EXPECTED_ERRORS):
        load(warehouse, path)
        for at, index in enumerate(INDEXES):
            with suppress(*EXPECTED_ERRORS):
                outcomes[at] = read(warehouse, index, baselines[at])[1]
    warehouse.execute("ROLLBACK")
    return outcomes


def try_damages(rng: Random, before: Path, path: Path, tally: dict[str, Counter[str]]) -> None:
    with TemporaryDirectory() as home, open_writer(Path(home)) as warehouse:
        load(warehouse, before)
        baselines = [read(warehouse, index, None)[0] for index in INDEXES]
        sound = try_file(warehouse, path, baselines)
        for trial in range(_TRIALS_PER_VINTAGE):
            damage, copy = DAMAGES[trial % len(DAMAGES)], Path(home) / path.name
            copy.write_text(damaged(rng, path, damage))
            outcomes = try_file(warehouse, copy, baselines)
            for index, found, expected in zip(INDEXES, outcomes, sound, strict=True):
                doubts = [
                    doubted
                    for kind, doubted in (found or {}).items()
                    if kind not in (expected or {})
                ]
                outcome = (
                    "refused" if found is None
                    else "no false crossing" if not doubts
                    else "unconfirmed" if all(doubts)
                    else "NO DOUBT"
                )  # fmt: skip
                tally[index.name][outcome] += 1
                if outcome == "NO DOUBT":
                    print(f"{index.name}, {path.name}, {damage.__name__}: {found}", flush=True)


def try_sound_vintages(paths: list[Path]) -> None:
    with TemporaryDirectory() as home, open_writer(Path(home)) as warehouse:
        # A refusal would be an error here.
        receipt = load(warehouse, *paths)
        show("Sound vintages that passed the gate", str(len(receipt.load_ids)))
        print(*receipt.warnings, sep="\n")
        for index in INDEXES:
            days, doubted = vintage_dates(warehouse, index.series_ids), list[date]()
            for snapshot in read_snapshots(warehouse, index.series_ids, days):
                *_, unconfirmed = decide(warehouse, index, snapshot)
                doubted += [snapshot.as_of] if unconfirmed[-1] else []
            show(
                f"Sound vintages on which {index.name} is unconfirmed",
                f"{len(doubted)} {' '.join(map(str, doubted))}",
            )


def main() -> None:
    trials = int(sys.argv[1]) if sys.argv[1:] else 1200
    seed = int(sys.argv[2]) if sys.argv[2:] else 0
    rng, tally = Random(seed), defaultdict[str, Counter[str]](Counter)
    with TemporaryDirectory() as folder, tarfile.open(reference_data() / US_MONTHS) as archive:
        archive.extractall(folder, filter="data")
        paths = sorted(Path(folder).rglob("*.csv"), key=lambda path: str(month_in_name(path.name)))
        for at in rng.sample(range(1, len(paths)), trials // _TRIALS_PER_VINTAGE):
            try_damages(rng, paths[at - 1], paths[at], tally)
        for name, counts in tally.items():
            for outcome in ("refused", "no false crossing", "unconfirmed", "NO DOUBT"):
                show(
                    f"{name}, of {counts.total()} damaged vintages: {outcome}", str(counts[outcome])
                )
        try_sound_vintages(paths)


if __name__ == "__main__":
    main()
