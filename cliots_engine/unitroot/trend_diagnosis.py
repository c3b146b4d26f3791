"""Boutahar and Royer-Carenzi's diagnosis of a trend's kind and degree."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cliots_engine._sample import SeriesLike
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._algebra import MAX_DEGREE
from cliots_engine.unitroot._checks import checked_random, differenced
from cliots_engine.unitroot.conclusion import Kind, Step, StepLog, TrendModel, steps_table
from cliots_engine.unitroot.correlogram import correlogram
from cliots_engine.unitroot.dickey_fuller import SLOPE_LEVEL, adf, trend_term_test
from cliots_engine.unitroot.kpss import kpss, kpss_lags
from cliots_engine.unitroot.opp import opp
from cliots_engine.unitroot.result import checked_level
from cliots_engine.unitroot.seasonality import deseasonalised, period_of

_METHOD = "the trend diagnosis"
_MINIMUM_LENGTH = 30
_ONE_OR_TWO_UNIT_ROOTS = "Null/Alt/Alt/Alt"


@dataclass(frozen=True, repr=False)
class TrendDiagnosis:
    """The four answers, the model that they point to, and the tests on the way.

    `pattern` gives OPP on the level and on the differences, then KPSS on each, as "Null" or "Alt".
    `runner_up` is a second model, where the pattern does not tell two apart.
    """

    pattern: str
    model: TrendModel
    runner_up: TrendModel | None
    steps: tuple[Step, ...]

    @property
    def kind(self) -> Kind:
        """Whether the series is stationary, or its trend deterministic or stochastic."""
        return self.model.kind

    @property
    def degree(self) -> int:
        """The degree of the polynomial, or the number of differences."""
        return self.model.degree

    def __repr__(self) -> str:
        table = steps_table(f"Trend diagnosis {self.pattern}: {self.model}", self.steps)
        return f"{table}\nAlso possible: {self.runner_up}" if self.runner_up else table


def diagnose_trend(
    y: SeriesLike, period: int | None = None, *, level: float = 0.05
) -> TrendDiagnosis:
    """Tell a polynomial trend from unit roots, up to degree 5.

    OPP (degree 5) and KPSS (level) are run on the series and on its differences. If OPP rejects on
    the series, the trend is deterministic, and its degree is the number of differences after which
    KPSS stops rejecting. If not, it is stochastic, and its degree is the number after which OPP
    rejects. This gives the paper's Table 4 and its section 2.2.5.3. A series in which neither KPSS
    nor the correlogram sees a trend is stationary, and so is one that ADF finds stationary around
    a constant, if its linear trend has no slope that is significant at 1%.

    Any seasons are dealt with first, by Canova and Hansen's test on the level (section 2.2.6).

    The kind rests on OPP, which a negative moving average misleads. `assess_stationarity` sets it
    beside the other evidence.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        period: The values in a year: 1, 2, 4 or 12. By default it is read from the dates.
        level: The size of each test: 0.01, 0.05 or 0.1.

    References:
        Boutahar, M. and Royer-Carenzi, M. Identifying trend nature in time series using
        autocorrelation functions and stationarity tests.
    """
    log = StepLog(checked_level(level))
    sample = checked_random(y, _METHOD, _MINIMUM_LENGTH)
    series, seasonality = deseasonalised(sample, period_of(sample, period), log, differences=0)

    def opp_rejects(d: int) -> bool:
        return log.rejects(opp(differenced(series, d)), d)

    def kpss_rejects(d: int) -> bool:
        return log.rejects(kpss(differenced(series, d), "c", kpss_lags(len(series) - d)), d)

    def first_degree(known: list[bool], test: Callable[[int], bool], answer: bool) -> int:
        for d in range(MAX_DEGREE + 1):
            if (known[d] if d < len(known) else test(d)) == answer:
                return d
        raise EngineError(
            f"{sample.name} is not stationary after {MAX_DEGREE} differences, the most that "
            f"{_METHOD} tries. If it grows exponentially, take its logarithm."
        )

    def polynomial(degree: int) -> TrendModel:
        # With the paper's short window, KPSS takes persistent noise for a trend. The slope's
        # t-ratio can tell them apart, but it means nothing near a unit root.
        if (
            degree == 1
            and log.rejects(adf(series, "c"))
            and not log.rejects(trend_term_test(series, "ct", "aic"), 0, SLOPE_LEVEL)
        ):
            return TrendModel("stationary", 0)
        return TrendModel("deterministic", degree)

    def unit_roots(d: int) -> TrendModel:
        drift = log.rejects(trend_term_test(differenced(series, d), "c", "aic"), d)
        return TrendModel("stochastic", d, drift)

    by_opp, by_kpss = [opp_rejects(0), opp_rejects(1)], [kpss_rejects(0), kpss_rejects(1)]
    pattern = "/".join("Alt" if rejected else "Null" for rejected in by_opp + by_kpss)
    if not by_kpss[0] and (by_opp[0] or correlogram(series).finding != "trend"):
        model = TrendModel("stationary", 0)
    elif by_opp[0]:
        model = polynomial(first_degree(by_kpss, kpss_rejects, answer=False))
    else:
        model = unit_roots(first_degree(by_opp, opp_rejects, answer=True))
    runner_up = None
    if pattern == _ONE_OR_TWO_UNIT_ROOTS:
        runner_up = replace(unit_roots(2), seasonality=seasonality)
    model = replace(model, seasonality=seasonality)
    return TrendDiagnosis(pattern, model, runner_up, tuple(log.steps))
