"""The one shape that every test returns."""

from dataclasses import dataclass
from typing import Any

from cliots_engine._display import text_table
from cliots_engine.errors import EngineError

LEVELS = {0.01: "1%", 0.05: "5%", 0.10: "10%"}
SMALLEST_P_VALUE = 0.001

UNIT_ROOT = "unit root"
UNIT_ROOT_OR_TREND = "unit root or trend"


@dataclass(frozen=True, repr=False)
class UnitRootResult:
    """A test's statistic and what it says. `critical_values` has the keys 1%, 5% and 10%."""

    name: str
    statistic: float
    p_value: float
    critical_values: dict[str, float]
    null: str
    alternative: str
    lags: int
    n_obs: int
    break_period: Any = None

    def rejects(self, level: float = 0.05) -> bool:
        """Say whether the null is rejected at 0.01, 0.05 or 0.10.

        The critical value decides: it allows for the sample size, which some p-values do not.
        """
        critical = self.critical_values[LEVELS[checked_level(level)]]
        if self.critical_values["1%"] < self.critical_values["10%"]:
            return self.statistic < critical
        return self.statistic > critical

    def finding(self, level: float = 0.05) -> str:
        """Return the alternative if the null is rejected, and the null if not."""
        return self.alternative if self.rejects(level) else self.null

    def __repr__(self) -> str:
        rows: list[tuple[str, object]] = [
            ("null", self.null),
            ("alternative", self.alternative),
            ("statistic", self.statistic),
            ("p-value", p_value_text(self.p_value)),
            *((f"{level} critical value", v) for level, v in self.critical_values.items()),
            ("lags", self.lags),
            ("observations", self.n_obs),
        ]
        if self.break_period is not None:
            rows.append(("first period after the break", self.break_period))
        return text_table(self.name, rows)


def checked_level(level: float) -> float:
    """Return a significance level for which every test has a critical value."""
    if level not in tuple(LEVELS):
        raise EngineError(f"level is {level!r}. Use 0.01, 0.05 or 0.1.")
    return level


def p_value_text(p_value: float) -> str:
    """Print a p-value no more finely than the tables know it."""
    if p_value <= SMALLEST_P_VALUE:
        return f"<{SMALLEST_P_VALUE}"
    return f">{1 - SMALLEST_P_VALUE}" if p_value >= 1 - SMALLEST_P_VALUE else f"{p_value:.3f}"


def stationary_around(degree: int) -> str:
    """Name the hypothesis of stationarity about a polynomial; degree -1 is no polynomial."""
    named = {-1: "zero", 0: "a constant", 1: "a linear trend"}
    return f"stationary around {named.get(degree, f'a polynomial of degree {degree}')}"
