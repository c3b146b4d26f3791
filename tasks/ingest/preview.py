"""What a dry run understood of each series, and what it would change."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from warehouse.load import Vintage
from warehouse.vintages import KINDS, Change


@dataclass
class _Series:
    frequency: str
    ends: set[np.datetime64] = field(default_factory=set)
    days: set[date] = field(default_factory=set)
    counts: Counter[str] = field(default_factory=Counter)


@dataclass
class Preview:
    """A tally of the vintages that it is shown."""

    series: dict[str, _Series] = field(default_factory=dict)

    def note(self, vintage: Vintage, changes: list[Change]) -> None:
        """Count a vintage, and what it changed."""
        for name, values in zip(vintage.series_ids, vintage.values.T, strict=True):
            series = self.series.setdefault(name, _Series(vintage.frequency))
            periods = vintage.periods[~np.isnan(values)]
            series.ends.update(periods[:1], periods[-1:])
            series.days.add(vintage.vintage_date)
        for change in changes:
            self.series[change.series_id].counts.update({k: getattr(change, k) for k in KINDS})

    def table(self) -> tuple[list[str], list[list[object]]]:
        """Return a header, and a row for each series."""
        header = ["Series", "Frequency", "From", "To", "Vintages", *map(str.capitalize, KINDS)]
        return header, [
            [
                name,
                series.frequency,
                min(series.ends, default=None),
                max(series.ends, default=None),
                _describe_days(series.days),
                *(f"{series.counts[kind]:,}" for kind in KINDS),
            ]
            for name, series in self.series.items()
        ]


def _describe_days(days: set[date]) -> str:
    return f"{min(days)} to {max(days)} ({len(days):,})" if len(days) > 1 else str(min(days))
