"""The warnings that go with a forecast."""

from collections.abc import Iterator

import numpy as np
from scipy.special import fdtrc

from cliots_engine.arima.combination import Member, averaged
from cliots_engine.arima.history import History
from cliots_engine.arima.projection import Path, Projection
from cliots_engine.arima.rivals import Rival
from cliots_engine.arima.shocks import Calmed
from cliots_engine.arima.trends import Trend

_RECENT = 12  # Periods, within which an outlier may not be over.
_NOTABLE_RATIO = 1.5
_FAR_APART = 2  # Standard errors.


def about_fit(history: History, projection: Projection) -> Iterator[str]:
    """Say what the residuals give reason to doubt."""
    chosen, tried = projection.chosen, len(projection.candidates)
    if not chosen.passes:
        subject = f"None of the {tried} models tried leaves uncorrelated residuals; the first by "
        opening = f"{subject}BIC is used" if tried > 1 else "The residuals are autocorrelated"
        p_value = chosen.checks.ljung_box.p_value
        shown = f"= {p_value:.3f}" if p_value >= 0.001 else "< 0.001"
        yield f"{opening} (Ljung-Box p {shown}). Take the intervals as rough."
    yield from _changing_variance(history, projection)


def about_reach(history: History, path: Path) -> Iterator[str]:
    """Say what the series lacks, and where the forecasts go beyond it."""
    if history.dropped:
        yield f"The series has too many gaps before {history.label(0)}; that part was left out."
    if missing := int(np.isnan(history.values).sum()):
        first = history.label(int(np.isnan(history.values).argmax()))
        yield f"The model bridges {missing} missing value(s), the first at {first}."
    if not history.log and np.nanmin(history.values) >= 0 > path.mean.min():
        yield f"The forecasts fall below zero, which {history.name} never did. Try logs."
    if len(path.mean) > len(history.values) / 2:
        yield "The forecasts reach ahead by over half the series' length. Doubt the late ones."


def about_members(members: list[Member]) -> Iterator[str]:
    """Flag an average that the first of its models would itself call unlikely."""
    first = members[0]
    distances = np.abs(averaged(members).mean - first.path.mean) / first.path.standard_error
    if distances.max() > _FAR_APART:
        yield (
            f"The models that are averaged disagree widely. If you trust {first.model}, forecast "
            "from it alone (--alone, or combine=False)."
        )


def about_rivals(trend: Rival, uncompared: bool) -> Iterator[str]:
    """Flag a winner that bends, or that won no comparison."""
    if uncompared:
        yield "The rival trends could not be compared, so the first one is chosen."
    if isinstance(trend, Trend) and trend.growth > 1:
        yield (
            f"The chosen model follows a polynomial of degree {trend.growth}, which can bend away "
            "fast outside the sample. Trust only the first few steps."
        )


def about_outliers(history: History, calmed: Calmed) -> Iterator[str]:
    """Own up to what was set aside."""
    if not calmed.outliers:
        return
    last, n = calmed.outliers[-1].position, len(history.values)
    yield (
        f"{len(calmed.outliers)} extreme outlier(s) were set aside, the last at "
        f"{history.label(last)}. The intervals do not allow for another."
    )
    if last == n - 1:
        yield (
            "The last value is an outlier, and only later ones can tell whether it will stay. The "
            "forecasts keep half of it, and the intervals are widened to match."
        )
    elif last >= n - _RECENT:
        yield "That outlier is recent: if its episode is not over, the intervals are too narrow."


def _changing_variance(history: History, projection: Projection) -> Iterator[str]:
    squares = projection.errors**2
    count = len(squares) // 5
    recent, earlier = squares[-count:], squares[:-count]
    ratio = float(np.sqrt(recent.mean() / squares.mean()))
    chance = fdtrc(count, len(earlier), recent.mean() / max(earlier.mean(), 1e-300))
    if max(ratio, 1 / max(ratio, 1e-9)) > _NOTABLE_RATIO and min(chance, 1 - chance) < 0.005:
        could_log = not history.log and np.nanmin(history.values) > 0
        remedy = " Try logs." if ratio > 1 and could_log else ""
        yield (
            f"The errors of the last {count} periods are {ratio:.1f} times the usual size, so the "
            f"intervals may be too {'narrow' if ratio > 1 else 'wide'}.{remedy}"
        )
