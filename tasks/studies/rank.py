"""Scoring candidate series as components, as in Anas and Ferrara (2002), section 2.3."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product

from cliots_engine.cycle import Chronology, score_probabilities
from tasks.errors import TaskError
from tasks.index.chronology import known_chronology, why_undated
from tasks.index.component import fit_component, training_months
from tasks.index.definition import Component, Definition, Training
from tasks.index.prepare.growth import take_growth
from tasks.sources.provenance import describe_sources
from warehouse import clock
from warehouse.connection import Row, Warehouse
from warehouse.snapshots import Snapshot, read_snapshot, series_frequencies, vintage_dates

_SERIES_PER_BATCH = 8


@dataclass(frozen=True)
class RankRequest:
    """What to rank. No series means all the monthly ones; no window means the index's."""

    series_ids: Sequence[str] = ()
    spans: Sequence[int] = (3, 5)
    start: date | None = None
    end: date | None = None
    as_of: date | None = None


@dataclass(frozen=True)
class Candidates:
    """Some series, with all that a worker needs to score them."""

    snapshot: Snapshot
    spans: Sequence[int]
    training: Training
    chronology: Chronology


def plan_ranking(
    warehouse: Warehouse, definition: Definition, request: RankRequest
) -> tuple[Row, list[Candidates]]:
    """Return the ranking's heading, and its candidates in batches."""
    monthly = [name for name, f in series_frequencies(warehouse).items() if f == "monthly"]
    series_ids = list(dict.fromkeys(request.series_ids)) or monthly
    as_of = request.as_of or max(vintage_dates(warehouse, series_ids), default=clock.today())
    dated_from = definition.chronology.dated_from
    snapshot = read_snapshot(warehouse, [*series_ids, *filter(None, [dated_from])], as_of)
    if quarterly := snapshot.quarterly.intersection(series_ids):
        raise TaskError(f"{min(quarterly)} is quarterly, and the ranking needs monthly series.")
    held = [name for name in series_ids if name in snapshot.levels]
    if not held or (request.series_ids and len(held) < len(series_ids)):
        missing = next((name for name in request.series_ids if name not in held), "The warehouse")
        raise TaskError(
            f"{missing} has no data as of {as_of}. Check the name, load it with `cliots ingest`, "
            "or use a later --as-of."
        )
    start = request.start or definition.training.start or snapshot.periods[0].item()
    end = min(request.end or definition.training.end or date.max, snapshot.periods[-1].item())
    training = definition.training.model_copy(update={"start": start, "end": end})
    if not definition.chronology.recessions and (
        why := why_undated(definition.chronology, snapshot)
    ):
        raise TaskError(why)
    chronology = known_chronology(definition.chronology, snapshot)
    if not any(start <= recession.peak < end for recession in chronology.recessions):
        raise TaskError(
            f"No recession began from {start:%Y-%m} to {end:%Y-%m}, so there is nothing to score "
            "against. Widen --from and --to."
        )
    batches = []
    for first in range(0, len(held), _SERIES_PER_BATCH):
        levels = {name: snapshot.levels[name] for name in held[first : first + _SERIES_PER_BATCH]}
        some = Snapshot(as_of, snapshot.periods, levels)
        batches.append(Candidates(some, request.spans, training, chronology))
    source = describe_sources(warehouse, held, as_of)
    return {"as_of": as_of, "source": source, "from": start, "to": end}, batches


def score_candidates(batch: Candidates) -> list[Row]:
    """Fit each series with both signs and every span. One that cannot be fitted gets a reason."""
    rows = []
    for series_id, span, sign in product(batch.snapshot.levels, batch.spans, (1, -1)):
        row: Row = {"series_id": series_id, "sign": sign, "span": span}
        component = Component.model_validate({"series": series_id, "sign": sign, "span": span})
        try:
            rows.append(row | _score(component, batch))
        except TaskError as error:
            rows.append(row | {"reason": str(error)})
    return rows


def _score(component: Component, batch: Candidates) -> Row:
    # Months after the window are cut first, so that not even a bad value there has any effect.
    snapshot = batch.snapshot.through(batch.training.end or date.max)
    growth = take_growth(component, snapshot, batch.training.start)
    fitted = fit_component(component, growth, batch.training, batch.chronology)
    months = training_months(growth, batch.training)
    truth = batch.chronology.in_recession(growth.periods[months])
    scores = score_probabilities(fitted.filtered_probability[months], truth)
    return {
        "months": len(truth),
        "qps": scores.qps,
        "aps": scores.aps,
        "start_lag_months": fitted.record.mean_lag_months("start"),
        "end_lag_months": fitted.record.mean_lag_months("end"),
        "false_signals": fitted.record.false_signals,
        "missed_signals": fitted.record.missed_signals,
    }


def order_ranking(heading: Row, rows: Sequence[Row]) -> Row:
    """Return the ranking, best QPS first, as `rank --json` prints it."""
    return heading | {
        "candidates": sorted((row for row in rows if "qps" in row), key=lambda row: row["qps"]),
        "rejected": [row for row in rows if "reason" in row],
    }
