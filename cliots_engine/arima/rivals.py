"""The trends that a diagnosis suggests, and the comparison that ranks them."""

from contextlib import suppress
from typing import Literal, TypeAlias

from cliots_engine.arima.held_out import score, split
from cliots_engine.arima.history import History
from cliots_engine.arima.projection import Projection, project_long_memory, project_trend
from cliots_engine.arima.results import Comparison
from cliots_engine.arima.shocks import Calmed, calm
from cliots_engine.arima.trends import Trend
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory import gph
from cliots_engine.unitroot import StationarityAssessment

_SHORTEST_LONG_MEMORY = 100

Rival: TypeAlias = Trend | Literal["long memory"]


def suggested(
    history: History, assessment: StationarityAssessment, calmed: Calmed, period: int
) -> list[Rival]:
    """Return the trend of each strategy, and ARFIMA where the memory is long."""
    models = assessment.models
    if not models:
        raise EngineError(
            f"{history.name} has no diagnosis to forecast from. "
            f"{assessment.skipped['dickey_fuller']}"
        )
    rivals: list[Rival] = [*dict.fromkeys(Trend.diagnosed(model, period) for model in models)]
    seasonal = any(model.seasonality != "none" for model in models)
    if not seasonal and _has_long_memory(calmed.filled):
        rivals.append("long memory")
    return rivals


def _has_long_memory(values: Floats) -> bool:
    """Whether GPH rules out both short memory and a unit root."""
    try:
        low, high = gph(values).interval
    except EngineError:  # A pattern that repeats exactly.
        return False
    return len(values) >= _SHORTEST_LONG_MEMORY and low > 0 and high < 1


def ranked(
    history: History, rivals: list[Rival], period: int
) -> tuple[list[Rival], Comparison | None]:
    """Put first the rival that best forecasts the last tenth, and drop the steep ones that lose.

    Each one's outliers, order and estimates are found afresh, without the held-out values.
    """
    comparison, best = None, 0
    if len(rivals) > 1:
        with suppress(EngineError):  # As when the series varies only in the part that is held out.
            early, steps = split(history)
            known = calm(history, early, period)
            comparison, best = score(history, [project(known, rival, steps) for rival in rivals])
    winner = rivals[best]
    others = [r for r in rivals if r != winner and not (isinstance(r, Trend) and r.is_steep)]
    return [winner, *others], comparison


def project(calmed: Calmed, rival: Rival, steps: int) -> Projection:
    """Forecast by one rival, and put back what is left of the outliers."""
    if isinstance(rival, Trend):
        return calmed.restore(project_trend(calmed.values, rival, steps))
    return calmed.restore(project_long_memory(calmed.filled, steps))
