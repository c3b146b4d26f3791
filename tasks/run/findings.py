"""Reasons to distrust an index or its newest data, which its reading alone would not show."""

from collections.abc import Iterator

from cliots_engine.cycle import judge_signals
from tasks.index.nowcast import Nowcast
from warehouse.connection import Warehouse
from warehouse.snapshots import warnings_as_of

# The NBER's recessions take 12% of the months since 1960, and the CEPR's 16% since 1970.
_MOST_MONTHS_IN_RECESSION = 0.2


def find_cautions(nowcast: Nowcast) -> list[str]:
    """Return a sentence or two for each."""
    return [*(f.text for f in nowcast.model.findings()), *_about_record(nowcast)]


def about_loads(warehouse: Warehouse, nowcast: Nowcast) -> list[str]:
    """Repeat the gate's warnings, which on a schedule nobody has seen."""
    return [
        f"Load {row['load_id']}, the newest of {', '.join(row['series_ids'])}, drew a warning: "
        f"{row['text']}. If the load is wrong, `cliots unload {row['load_id']}` undoes it."
        for row in warnings_as_of(warehouse, nowcast.definition.series_ids, nowcast.as_of)
    ]


def _about_record(nowcast: Nowcast) -> Iterator[str]:
    record = judge_signals(nowcast.periods, nowcast.in_recession, nowcast.chronology)
    if record.missed_signals > record.true_signals:
        yield (
            f"Its own history misses {record.missed_signals} of the "
            f"{record.missed_signals + record.true_signals} known turning points, so its silence "
            "says little. `cliots rank` helps to choose better components."
        )
    share = nowcast.chronology.in_recession(nowcast.periods).mean()
    if (series := nowcast.definition.chronology.dated_from) and share > _MOST_MONTHS_IN_RECESSION:
        yield (
            f"The dates taken from {series} put {share:.0%} of all months in recession, so the "
            f"index will call slowdowns too. `cliots dates {series} --toml` prints them to edit."
        )
