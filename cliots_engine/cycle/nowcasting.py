"""From a frame of levels to a recession reading, in one call."""

import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.cycle import defaults
from cliots_engine.cycle._inputs import Levels, as_chronology, as_levels, as_month
from cliots_engine.cycle.chronology import Chronology, Periods
from cliots_engine.cycle.decision import DecisionRule
from cliots_engine.errors import EngineError
from cliots_engine.switching.joint.leading import Leading
from cliots_engine.switching.joint.recessions import RecessionModel, fit_recessions


@dataclass(frozen=True, eq=False, repr=False)
class Nowcast:
    """A history of readings, by month. The last month is the reading.

    `probability` uses the data through each month and `smoothed` all of them, both at today's
    estimates. `state` is "recession" or "expansion". `evidence` is what each component adds to the
    month's log odds. `points`, which include the leading series', add up to the probability.
    `ahead` is the probability in the next six months, and `left_out` says why a series is not used.
    """

    probability: pd.Series
    smoothed: pd.Series
    state: pd.Series
    evidence: pd.DataFrame
    points: pd.DataFrame
    ahead: pd.Series
    left_out: Mapping[Hashable, str]
    model: RecessionModel = field(kw_only=True)

    def __repr__(self) -> str:
        present = np.count_nonzero(~np.isnan(self.model.changes[-1]))
        title = (
            f"{self.probability.index[-1]:%B %Y}: {self.state.iloc[-1]}, with a probability of "
            f"recession of {self.probability.iloc[-1]:.1%} from {present} of "
            f"{self.evidence.shape[1]} components"
        )
        evidence = self.evidence.iloc[-1].to_dict()
        rows = [
            (name, f"{100 * points:.1f}", f"{evidence[name]:.2f}" if name in evidence else "")
            for name, points in self.points.iloc[-1].items()
        ]
        return text_table(title, [("", "points", "evidence"), *rows])


def nowcast(
    levels: pd.DataFrame,
    recessions: Chronology | pd.DataFrame | pd.Series | Iterable[Any] | None = None,
    *,
    signs: Mapping[Any, int] | None = None,
    differences: Collection[Hashable] = (),
    long_rate: Hashable | None = None,
    short_rate: Hashable | None = None,
    shares: Hashable | None = None,
    start: date | str | None = None,
    as_of: date | str | None = None,
    rule: DecisionRule | None = None,
    adaptive: bool = True,
) -> Nowcast:
    """Give the reading that `cliots run` gives for one vintage of an index under the joint method.

    A series that is too short, constant, seasonal or over three months behind is left out, with a
    warning. The results are indexed by the first day of each month.

    Args:
        levels: Seasonally adjusted levels, with dates as the index. Every column but the leading
            series is a component. One with values only in every third month is quarterly.
        recessions: Pairs of peak and trough, such as `[("2020-02", "2020-04")]`, with None for a
            trough still to come; a frame with those two columns; a Series that is true or 1 in
            the months of recession; or a `Chronology`. A turning point with no announcement
            date counts as known a year later. Without any, the model leans on its prior.
        signs: -1 for each column that rises in a recession, such as `{"unemployment": -1}`.
        differences: Columns to take in differences and not in log growth, such as balances.
        long_rate: The column with a long interest rate, in percent.
        short_rate: The column with a short one. The yield curve needs both.
        shares: The column with an index of share prices.
        start: The first month to use.
        as_of: The day of the reading, which decides which turning points were known. Later months
            are dropped. By default it is the last day of the month after the components end.
        rule: When the state changes. By default it enters above 0.8 and exits below 0.1.
        adaptive: False gives the estimates of `fit_joint(..., robust=True)`, which has no
            leading series, and an entry of 0.7.

    Example:
        reading = nowcast(levels, [("2007-12", "2009-06")], signs={"UNRATE": -1})
        reading.probability.iloc[-1], reading.state.iloc[-1]
    """
    day = None if as_of is None else as_month("as_of", as_of, last_day=True)
    data, signs = as_levels(levels, day), dict(signs or {})
    differences = [differences] if isinstance(differences, str) else differences
    roles = [name for name in (long_rate, short_rate, shares) if name is not None]
    data.require([*signs, *differences, *roles])
    if odd := [sign for sign in signs.values() if sign not in (1, -1)]:
        raise EngineError(f"signs holds {odd[0]!r}. Give 1 or -1.")
    if (long_rate is None) != (short_rate is None):
        raise EngineError("The yield curve needs both long_rate and short_rate. Give both.")
    changes = {
        name: signs.get(name, 1) * data.changes(name, logged=name not in differences)
        for name in data.values
        if name not in roles
    }
    first = np.datetime64(as_month("start", start), "M") if start else data.periods[0]
    has_data = np.any([~np.isnan(values) for values in changes.values()], axis=0)
    if not len(present := np.flatnonzero(has_data & (data.periods >= first))):
        raise EngineError("No component has two levels running. Give a longer history.")
    months = slice(present[0], present[-1] + 1)
    used, left_out = _select({name: values[months] for name, values in changes.items()}, data)

    changed = np.column_stack(list(used.values()))
    if adaptive:
        changed = changed[: np.flatnonzero(~np.isnan(changed).all(axis=1))[-1] + 1]
    periods = data.periods[months][: len(changed)]
    day = day or ((periods[-1] + 2).astype("datetime64[D]") - 1).item()
    known = defaults.known_months(
        as_chronology(recessions).known_on(day), periods, adaptive=adaptive
    )
    leading = _leading(data, months.start, long_rate, short_rate, shares)
    model = fit_recessions(changed, known, leading, adaptive=adaptive)
    for reason in left_out.values():
        warnings.warn(f"Left out: {reason}", stacklevel=2)
    if rising := [str(name) for name, rises in zip(used, model.rising, strict=True) if rises]:
        warnings.warn(
            f"These series seem to rise in the recessions given: {', '.join(rising)}. Give -1 in "
            "`signs` to those that do, and check the dates.",
            stacklevel=2,
        )
    return _labelled(
        model, periods, list(used), rule or defaults.joint_rule(adaptive=adaptive), left_out
    )


def _select(
    changes: dict[Hashable, Floats], data: Levels
) -> tuple[dict[Hashable, Floats], dict[Hashable, str]]:
    left_out = {}
    for name, values in changes.items():
        quarterly = name in data.quarterly
        behind = int(np.argmax(~np.isnan(values[::-1])))
        if reason := defaults.why_unfit(values, quarterly=quarterly):
            left_out[name] = f"{name} {reason}"
        elif defaults.strong_seasons(values, quarterly=quarterly):
            left_out[name] = f"{name} is not seasonally adjusted. Give the adjusted series."
        elif behind > defaults.months_allowed(defaults.STALE_AFTER_MONTHS, quarterly=quarterly):
            left_out[name] = f"{name} ends {behind} months behind the others. Give newer data."
    if len(left_out) == len(changes):
        raise EngineError(f"No component can be used. {' '.join(left_out.values())}")
    return {name: values for name, values in changes.items() if name not in left_out}, left_out


def _leading(
    data: Levels, first: int, long_rate: Hashable, short_rate: Hashable, shares: Hashable
) -> Leading:
    return Leading(
        None if long_rate is None else (data.values[long_rate] - data.values[short_rate])[first:],
        None if shares is None else data.changes(shares, logged=True)[first:],
    )


def _labelled(
    model: RecessionModel,
    periods: Periods,
    names: list[Hashable],
    rule: DecisionRule,
    left_out: dict[Hashable, str],
) -> Nowcast:
    months = pd.date_range(periods[0].item(), periods=len(periods) + 6, freq="MS", name="period")
    index, states = months[:-6], rule.in_recession(model.filtered)
    return Nowcast(
        pd.Series(model.filtered, index, name="probability"),
        pd.Series(model.smoothed, index, name="smoothed"),
        pd.Series(np.where(states, "recession", "expansion"), index, name="state"),
        pd.DataFrame(model.evidence, index, names),
        pd.DataFrame(model.points(), index, [*names, *model.leading.used]),
        pd.Series(model.ahead(6), months[-6:], name="ahead"),
        left_out,
        model=model,
    )
