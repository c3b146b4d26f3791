"""The index beside the Sahm rule: as a backtest replayed them, or else with hindsight."""

from collections.abc import Sequence

import pandas as pd

from cliots_engine.cycle.sahm import SAHM_THRESHOLD, sahm_indicator
from tasks.index.chronology import levels_of
from tasks.index.definition import Definition, Reference
from tasks.reading.model import Reading
from tasks.report.charts import (
    PROBABILITY_AXIS,
    Panel,
    Spec,
    area,
    chart,
    line,
    marks,
    recession_shading,
    time_axis,
)
from tasks.report.history import thresholds
from tasks.sources.provenance import describe_sources
from tasks.studies.backtest.plan import SAHM, SAHM_SERIES
from tasks.studies.backtest.scorecard import MONTHS_FOR_A_RECORD, Card, Scorecard, ScoredSignal
from tasks.studies.backtest.text import (
    TOO_SHORT,
    describe_delays,
    describe_margin,
    describe_totals,
    recession_table,
)
from warehouse.connection import Row, Warehouse
from warehouse.report import fullest_backtest, replayed_values
from warehouse.snapshots import read_snapshot

# Room for every recession but that of 2020, which would press the threshold onto zero.
_SAHM_TOP = 4.1
_SAHM_AXIS = {"range": [-0.5, _SAHM_TOP], "tickvals": [SAHM_THRESHOLD, 2, 4], "zeroline": True}


def is_us_index(definition: Row) -> bool:
    """Tell whether a stored definition is judged against the NBER's dates."""
    us = {"name": "us", "components": [{"series": SAHM_SERIES}], "chronology": "nber"}
    nber = Definition.model_validate(us).chronology.model_dump(mode="json")
    return bool(definition["chronology"] == nber)


def replay_section(
    warehouse: Warehouse, reading: Reading, definition: Row, shading: list[Spec]
) -> Row | None:
    """Return the fullest backtest's scorecard with its chart and tables, if there is one."""
    stored = fullest_backtest(warehouse, reading.run_id, MONTHS_FOR_A_RECORD)
    if stored is None:
        return None
    card = Scorecard.from_json(stored["scorecard"])
    contestants = [card, *card.peers]

    def by_month(name: str) -> pd.Series:
        # The highest of a month's days, so that no signal's peak is hidden.
        values = replayed_values(warehouse, stored["backtest_id"], name)
        return values.groupby(
            values.index.to_numpy().astype("datetime64[M]").astype("datetime64[s]")
        ).max()

    own = by_month(card.index)
    panels = [_index_panel(reading, own, card.signals)]
    panels += [_sahm_panel(by_month(SAHM), p.signals) for p in card.peers if p.index == SAHM]
    # A replay may reach past the reading, into recessions that the reading's run did not know.
    if (listed := Reference.model_validate(definition["chronology"]).listed()).recessions:
        months = pd.date_range(own.index[0], own.index[-1], freq="MS")
        in_recession = listed.in_recession(months.to_numpy().astype("datetime64[M]"))
        shading = recession_shading(pd.Series(in_recession, months))
    return {
        "card": card,
        "mode": card.mode,
        "source": card.source,
        "finished_at": stored["finished_at"],
        "verdict": TOO_SHORT
        if card.too_short
        else " ".join(describe_margin(card.margin) if "margin" in stored["scorecard"] else []),
        "totals": card.recessions and describe_totals(card),
        "delays": card.lag_months and describe_delays(card),
        "recessions": card.recessions and recession_table(card),
        "chart": chart(time_axis(own.index, "As known in "), *panels, shading=shading),
        "with_sahm": len(panels) > 1,
        "scores": _scores(contestants),
        "lags": _lags(contestants),
    }


def hindsight_section(
    warehouse: Warehouse, reading: Reading, values: pd.Series, shading: list[Spec]
) -> Row | None:
    """Draw both from the reading's own vintage, if that has the unemployment rate."""
    snapshot = read_snapshot(warehouse, [SAHM_SERIES], reading.as_of)
    if SAHM_SERIES not in snapshot.levels:
        return None
    rate = levels_of(SAHM_SERIES, snapshot)
    sahm = pd.Series(sahm_indicator(rate.to_numpy()), rate.index).reindex(values.index)
    panels = _index_panel(reading, values, []), _sahm_panel(sahm, [])
    return {
        "mode": "hindsight",
        "source": describe_sources(warehouse, [SAHM_SERIES], reading.as_of),
        "chart": chart(time_axis(values.index), *panels, shading=shading),
        "with_sahm": True,
    }


def _index_panel(reading: Reading, values: pd.Series, signals: Sequence[ScoredSignal]) -> Panel:
    traces = [area(values, reading.index), *_marks(values, signals)]
    return Panel(traces, PROBABILITY_AXIS, "The index: probability", thresholds(reading))


def _sahm_panel(values: pd.Series, signals: Sequence[ScoredSignal]) -> Panel:
    traces = [
        line(values, SAHM, ".2f", colour="ink"),
        *_marks(values.clip(upper=_SAHM_TOP), signals),
    ]
    return Panel(
        traces, _SAHM_AXIS, "The Sahm rule: rise in unemployment, points", [SAHM_THRESHOLD]
    )


def _marks(values: pd.Series, signals: Sequence[ScoredSignal]) -> list[Spec]:
    def starts(*, false: bool) -> pd.Series:
        days = [s.as_of for s in signals if s.kind == "start" and s.false == false]
        return values.reindex(pd.DatetimeIndex([day.replace(day=1) for day in days]))

    return [
        # The last value has a dot, which is all that a replay of one vintage can draw.
        marks(values.iloc[-1:], "circle", "ink", size=5),
        marks(starts(false=False), "triangle-up", size=11),
        marks(starts(false=True), "x-thin-open", size=9),
    ]


def _scores(contestants: list[Card]) -> tuple[list[str], list[list[str]]]:
    rows = [
        [
            card.index,
            str(card.false_signals),
            str(card.missed_signals),
            *("" if s is None else f"{s:.3f}" for s in (card.qps, card.aps, card.auroc)),
        ]
        for card in contestants
        if card.vintages
    ]
    return ["", "False", "Missed", "QPS", "APS", "AUROC"], rows


def _lags(contestants: list[Card]) -> tuple[list[str], list[list[str]]]:
    lags = [
        {(s.turning_point, s.kind): s.lag_days for s in c.signals if s.turning_point}
        for c in contestants
    ]
    rows = [
        [
            f"{'Peak' if kind == 'start' else 'Trough'}, {point:%b %Y}",
            *(str(own.get((point, kind), "")) for own in lags),
        ]
        for point, kind in sorted(set().union(*lags))
    ]
    return ["Turning point", *(card.index for card in contestants)], rows
