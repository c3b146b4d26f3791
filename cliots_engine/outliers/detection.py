"""The outlier search of Chen and Liu (1993), arranged as in TRAMO."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import Timeline, timeline
from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.residuals import ResidualChecks, check_residuals
from cliots_engine.arima.selection import default_order
from cliots_engine.errors import EngineError
from cliots_engine.outliers.patterns import TYPES
from cliots_engine.outliers.regression import Regression
from cliots_engine.outliers.scan import NO_NOISE
from cliots_engine.outliers.search import Search

_METHOD = "the outlier search"
_FEWEST_VALUES = 20
_FEWEST_SEASONS = 3
_MOST_GAPS = 500  # Each is a regressor, and time grows with the square of their number.
_WIDEST_RANGE = 1e13  # In typical changes. Beyond it, rounding errors would pass for outliers.


@dataclass(frozen=True, eq=False)
class OutlierSearch:
    """The outliers of a series, and the series and model that are left without them.

    `outliers` has one row each, in order of time: `period`, `type`, `effect` (in the units of the
    series) and `t_stat`. `corrected` keeps the gaps of the series and `interpolated` fills those
    inside it. `sigma` is the standard deviation of the innovations. `truncated` says that the
    search stopped at its limit of one value in ten, so that smaller outliers may remain.
    """

    outliers: pd.DataFrame
    corrected: pd.Series
    interpolated: pd.Series
    model: Arima
    sigma: float
    residuals: pd.Series
    checks: ResidualChecks
    critical_value: float
    truncated: bool

    def __str__(self) -> str:
        found = self.outliers.astype({"period": str})
        title = f"Outliers beyond |t| = {self.critical_value:.3g} under {self.model.order}"
        rows = [tuple(found), *found.itertuples(index=False)] if len(found) else [("none",)]
        parts = [text_table(title, rows)]
        if self.corrected.last_valid_index() in set(self.outliers["period"]):
            parts.append("The last value is an outlier. Only later values can tell its type.")
        if self.truncated:
            parts.append("The search stopped at one value in ten; more outliers may remain.")
        return "\n\n".join([*parts, str(self.checks)])


def detect_outliers(
    y: SeriesLike,
    critical_value: float | None = None,
    *,
    types: Iterable[str] = ("AO", "LS", "TC"),
    order: Order | None = None,
    seasonal_period: int | None = None,
) -> OutlierSearch:
    """Find the outliers of `y`, with the ARIMA model that it follows without them.

    y_t = ARIMA_t + sum effect_i v_i(B) [t = period_i], where v(B) is 1 for an additive outlier
    (AO), 1 / (1 - B) for a level shift (LS), 1 / (1 - 0.7 B) for a temporary change (TC) and the
    model's own response for an innovation outlier (IO, on request).

    Each judgement uses the whole sample. In the last period all types look alike, and the outlier
    is called an AO. A gap is estimated with the model and is never an outlier.

    Args:
        y: The series, of 20 values or more. Take logs first if its variation grows with its level.
        critical_value: The least |t| of an outlier in the joint estimate. The default is Student's
            t at 5% / 2n, two-sided: 3.8 for 100 values, 4.2 for 800.
        types: Which of "AO", "LS", "TC" and "IO" to look for.
        order: The ARIMA order. By default it is chosen on the corrected series.
        seasonal_period: The values in a season's cycle, unless `order` is given. By default it is
            read from the dates if they span three years.

    References:
        Chen, C. and Liu, L.-M. (1993). Joint estimation of model parameters and outlier effects in
        time series. Journal of the American Statistical Association 88, 284-297.
        Chikhi, M. and Diebolt, C. (2010). Rare events in the American GDP time series,
        1790-present: fact or artefact. MPRA Paper 76210, equation 2.
    """
    line = timeline(checked(y, method=_METHOD, minimum=_FEWEST_VALUES, gaps=True))
    n = int(np.count_nonzero(~np.isnan(line.values)))
    if critical_value is None:
        # 5% for the whole series, with the types at one date counted as two tests.
        critical_value = float(-stdtrit(n, 0.025 / (2 * n)))
    if not 2 <= critical_value < np.inf:
        raise EngineError(f"critical_value is {critical_value}; give 2 or more, such as 3.5.")
    _check_size(line, n, order)
    season = _season(line, n, order, seasonal_period)

    origin = float(np.nanmedian(line.values)) if order is None or order.has_free_level else 0.0
    unit = _typical_change(line)
    search = Search((line.values - origin) / unit, _types(types), critical_value, n // 10)
    regression = search.run(default_order((line.bridged() - origin) / unit, season), order)
    if regression.sigma <= NO_NOISE:
        raise _no_noise(line, regression)

    found = regression.outliers
    positions = [outlier.position for outlier in found]
    outliers = pd.DataFrame(
        {
            "period": line.sample.index[line.rows[positions]],
            "type": pd.Series([outlier.type for outlier in found], dtype=str),
            "effect": regression.effects * unit,
            "t_stat": regression.t_statistics(),
        }
    )
    cleaned = regression.corrected()
    # A value that no outlier touches keeps its every digit.
    cleaned = np.where(cleaned == search.values, line.values, cleaned * unit + origin)
    if regression.model.order.seasonal_d:
        # Nothing tells the level of a season that is never observed.
        seasons = np.arange(len(cleaned)) % season
        cleaned[~np.isin(seasons, seasons[~np.isnan(line.values)])] = np.nan
    return OutlierSearch(
        outliers=outliers.iloc[np.argsort(positions)].reset_index(drop=True),
        corrected=line.series(cleaned),
        interpolated=line.series(cleaned, keep_gaps=False),
        model=regression.model,
        sigma=regression.sigma * unit,
        residuals=line.series(regression.residuals() * unit),
        checks=check_residuals(regression.residuals(), regression.model),
        critical_value=critical_value,
        truncated=len(found) == search.most_outliers,
    )


def _typical_change(line: Timeline) -> float:
    """Return the median size of a move, which no outlier sways and no rounding error sets."""
    observed = line.values[~np.isnan(line.values)]
    moves = np.abs(np.diff(observed))
    unit = float(max(np.median(moves[moves > 0]), 1e-7 * np.median(np.abs(observed))))
    if np.ptp(observed) > _WIDEST_RANGE * unit:
        worst = int(np.nanargmax(np.abs(line.values)))
        raise EngineError(
            f"{line.sample.name} is {line.values[worst]:g} at "
            f"{line.sample.label(int(line.rows[worst]))}, over {_WIDEST_RANGE:g} times its typical "
            "change. If that is a code for a missing value, leave it missing; if not, take logs."
        )
    return unit


def _types(types: Iterable[str]) -> tuple[str, ...]:
    wanted = {types} if isinstance(types, str) else set(types)
    if not wanted or wanted - set(TYPES):
        raise EngineError(f"types is {types!r}; choose one or more of {', '.join(TYPES)}.")
    return tuple(kind for kind in TYPES if kind in wanted)


def _check_size(line: Timeline, n: int, order: Order | None) -> None:
    if (gaps := len(line.values) - n) > _MOST_GAPS:
        raise EngineError(
            f"{line.sample.name} has {gaps} missing values; {_METHOD} allows {_MOST_GAPS}. "
            "Use a lower frequency or a fuller stretch."
        )
    if order is None:
        return
    if not isinstance(order, Order):
        raise EngineError(f"order is {order!r}; give a cliots_engine.arima.Order(p, d, q).")
    checked(line.sample.values, method=str(order), minimum=order.fewest_values, gaps=True)


def _season(line: Timeline, n: int, order: Order | None, given: int | None) -> int:
    if order is not None:
        given = order.seasonal_period
    if given is None:
        year = line.periods_per_year or 1
        return year if n >= _FEWEST_SEASONS * year else 1
    Order(seasonal_period=given)  # Refuses what is no period.
    if n < _FEWEST_SEASONS * given:
        raise EngineError(
            f"{line.sample.name} has {n} values; a season of {given} needs "
            f"{_FEWEST_SEASONS * given}. Give a longer series or seasonal_period=1."
        )
    return given


def _no_noise(line: Timeline, regression: Regression) -> EngineError:
    pairs = zip(regression.outliers, regression.effects, strict=True)
    jumps = [outlier.position for outlier, effect in pairs if abs(effect) > 1e-3]
    apart = ""
    if jumps:
        first = line.sample.label(int(line.rows[min(jumps)]))
        apart = f" but for {len(jumps)} jump(s), the first at {first}"
    return EngineError(
        f"{line.sample.name} follows an exact pattern{apart}; {_METHOD} needs noise to measure "
        "outliers against. Read any jumps from the differences."
    )
