"""The overview's small charts, as SVG paths in which one unit across is one month."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from tasks.reading.summary import Brief
from tasks.report.charts import spells

RECENT_MONTHS = 60
# Where each of the heat map's shades begins.
HEAT_STEPS = (0, 0.1, 0.25, 0.5, 0.75)


@dataclass(frozen=True)
class Sparkline:
    """The last five years of a reading, on a scale that runs down from 100% at 0 to 0% at 100."""

    line: str
    area: str
    shade: str

    @classmethod
    def of(cls, brief: Brief) -> "Sparkline":
        """Draw the probability, broken at its gaps, over the dated recessions."""
        heights = 100 * (1 - brief.history[-RECENT_MONTHS:])
        start, line, area = RECENT_MONTHS - len(heights), "", ""
        for first, stop in spells(np.isfinite(heights)):
            points = " ".join(f"{start + at + 1},{heights[at]:.0f}" for at in range(first, stop))
            line += f"M{points}"
            area += f"M{start + first + 1},100 {points}V100z"
        return cls(line, area, _blocks(brief.dated[-RECENT_MONTHS:], start + 0.5))


@dataclass(frozen=True)
class HeatMap:
    """The calendar that all the strips share. Months are counted from the year 0."""

    first: int
    months: int

    @classmethod
    def of(cls, briefs: Sequence[Brief]) -> "HeatMap":
        """Span the histories of these readings."""
        first = min(map(_first_month, briefs))
        return cls(first, max(_month(brief.period) for brief in briefs) + 1 - first)

    @property
    def years(self) -> dict[int, float]:
        """Where each year starts, as a share of the width."""
        years = range(-(-self.first // 12), (self.first + self.months - 1) // 12 + 1)
        return {year: (12 * year - self.first) / self.months for year in years}

    def shades(self, brief: Brief) -> list[str]:
        """Draw the months that reach each step, to be painted one over another."""
        start = _first_month(brief) - self.first
        return [_blocks(np.clip(brief.history, 0, 1) >= step, start) for step in HEAT_STEPS]

    def dated(self, brief: Brief) -> str:
        """Draw the dated recessions."""
        return _blocks(brief.dated, _first_month(brief) - self.first)


def _blocks(flags: NDArray[np.bool_], start: float) -> str:
    return "".join(f"M{start + first},0v100H{start + stop}V0z" for first, stop in spells(flags))


def _month(period: date) -> int:
    return 12 * period.year + period.month - 1


def _first_month(brief: Brief) -> int:
    return _month(brief.period) + 1 - len(brief.history)
