"""A row for each watched index, for the overview page and the terminal's table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import add_months
from tasks.findings import Finding
from tasks.index.definition import Definition
from tasks.index.gdp import find_gdp, is_named_gdp
from tasks.reading.findings import read_all_findings
from tasks.reading.model import Reading
from warehouse.connection import Row, Warehouse
from warehouse.overview import histories, last_nowcasts, last_values
from warehouse.snapshots import series_aliases, series_frequencies


@dataclass(frozen=True)
class Gdp:
    """Growth on the quarter before, in the last two quarters. None where a level is missing.

    `stand_in` names a series that is taken for GDP, but is not called so.
    """

    stand_in: str | None
    period: date
    growth: tuple[float | None, ...]

    @property
    def quarter(self) -> str:
        """The later of the two."""
        return f"{self.period.year}Q{(self.period.month + 2) // 3}"


@dataclass(frozen=True)
class Brief:
    """The head of a reading. `history` and `dated` run month by month up to `period`.

    `change` is since the reading before or, for a first reading, since the month before.
    """

    as_of: date
    period: date
    value: float
    state: str
    since: date
    source: str
    track_record: str | None
    marks: tuple[str, ...]
    change: float | None
    threshold: float
    history: Floats
    dated: NDArray[np.bool_]
    gdp: Gdp | None


@dataclass(frozen=True)
class Summary:
    """An index, its reading in brief if it has one, and what is wrong with it."""

    name: str
    title: str
    brief: Brief | None
    findings: tuple[Finding, ...]

    @property
    def is_stale(self) -> bool:
        """Whether its data have stopped."""
        return any(finding.kind == "stale" for finding in self.findings)


def read_summaries(
    warehouse: Warehouse, names: Sequence[str], past_day: date | None = None
) -> list[Summary]:
    """Return these indexes, the most worrying first, from a few queries for all of them."""
    rows = last_nowcasts(warehouse, names, past_day or date.max)
    definitions = {
        name: Definition.model_validate_json(row["definition"]) for name, row in rows.items()
    }
    months = histories(warehouse, [row["run_id"] for row in rows.values()])
    gdp = _read_gdp(warehouse, rows, definitions)
    findings = read_all_findings(warehouse, {name: rows.get(name) for name in names}, past_day)
    briefs = {
        name: _brief(row | months[row["run_id"]], definitions[name], gdp.get(name))
        for name, row in rows.items()
    }
    titles = {name: definition.title for name, definition in definitions.items()}
    shown = [titles.get(name) or name for name in names]
    summaries = [
        # As `seri` and `us` are both the United States.
        Summary(name, title + f" ({name})" * (shown.count(title) > 1), briefs.get(name), found)
        for title, (name, found) in zip(shown, findings.items(), strict=True)
    ]
    return sorted(summaries, key=lambda summary: by_worry(summary.brief))


def by_worry(reading: Reading | Brief | None) -> tuple[bool, float]:
    """Give the key that sorts recessions first, then by probability, and no reading last."""
    return (reading.state != "recession", -reading.value) if reading else (True, 1)


def _brief(row: Row, definition: Definition, gdp: Gdp | None) -> Brief:
    history = np.array(row["probabilities"], dtype=float)
    before = row["previous_value"]
    if before is None and len(history) > 1 and np.isfinite(history[-2]):
        before = float(history[-2])
    marks = {
        "unconfirmed": row["doubt"],
        "provisional": row["provisional"],
        "methods disagree": row["agrees"] is False,
    }
    return Brief(
        **{key: row[key] for key in ("as_of", "period", "value", "state", "since", "source")},
        track_record=row["track_record"],
        marks=tuple(mark for mark, applies in marks.items() if applies),
        change=None if before is None else row["value"] - before,
        threshold=definition.rule.exit if row["state"] == "recession" else definition.rule.entry,
        history=history,
        dated=np.array(row["dated"], dtype=bool),
        gdp=gdp,
    )


def _read_gdp(
    warehouse: Warehouse, rows: Mapping[str, Row], definitions: Mapping[str, Definition]
) -> dict[str, Gdp]:
    """Read each index's GDP as it was known on the day of its reading."""
    stored = {s: s for s, each in series_frequencies(warehouse).items() if each == "quarterly"}
    stored |= {alias: s for alias, s in series_aliases(warehouse).items() if s in stored}
    ids = {name: s for name, each in definitions.items() if (s := find_gdp(each, stored))}
    wanted = {name: (stored[series_id], rows[name]["as_of"]) for name, series_id in ids.items()}
    levels = last_values(warehouse, list(wanted.values()), 3)
    return {
        name: _gdp(None if is_named_gdp(definitions[name], ids[name]) else ids[name], levels[key])
        for name, key in wanted.items()
        if levels[key]
    }


def _gdp(stand_in: str | None, levels: Mapping[date, float]) -> Gdp:
    last = max(levels)
    three = [levels.get(add_months(last, months), 0) for months in (-6, -3, 0)]
    growth = (now / before - 1 if min(before, now) > 0 else None for before, now in pairwise(three))
    return Gdp(stand_in, last, tuple(growth))
