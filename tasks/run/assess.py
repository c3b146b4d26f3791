"""All that a run concludes from its inputs: the nowcast, any doubt, and the second opinion."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasks.errors import EXPECTED_ERRORS
from tasks.index.confirmation import Doubt, find_doubt
from tasks.index.definition import Definition
from tasks.index.nowcast import TRY_JOINT, Nowcast, compute_nowcast
from tasks.index.state import hold_state
from tasks.reading.model import SecondOpinion
from tasks.run.findings import about_loads, find_cautions
from warehouse.connection import Warehouse
from warehouse.snapshots import Snapshot, read_snapshots, vintage_dates


@dataclass(frozen=True)
class Assessment:
    """`other` is the other method's nowcast, if it has one; `second_opinion` sums it up."""

    nowcast: Nowcast
    doubt: Doubt | None
    other: Nowcast | None
    second_opinion: SecondOpinion
    cautions: tuple[str, ...]

    def doubt_at(self, position: int) -> str | None:
        """Say why the state of a month is unconfirmed, if it is."""
        return self.doubt.reason if self.doubt and self.doubt.rests_on_it[position] else None


def assess(warehouse: Warehouse, definition: Definition, snapshot: Snapshot) -> Assessment:
    """Compute both methods, and gather the reasons to distrust the first."""
    nowcast = held_nowcast(warehouse, definition, snapshot)
    other, opinion = _second_opinion(warehouse, nowcast, snapshot)
    cautions = *about_loads(warehouse, nowcast), *find_cautions(nowcast)
    return Assessment(nowcast, find_doubt(nowcast, snapshot), other, opinion, cautions)


def _second_opinion(
    warehouse: Warehouse, nowcast: Nowcast, snapshot: Snapshot
) -> tuple[Nowcast | None, SecondOpinion]:
    """The other method can never fail the run."""
    second = nowcast.definition.by_other_method()
    try:
        other = held_nowcast(warehouse, second, snapshot)
    except EXPECTED_ERRORS as error:
        return None, SecondOpinion(second.method, reason=str(error).removesuffix(TRY_JOINT))
    except Exception as error:
        return None, SecondOpinion(second.method, reason=f"It failed with {type(error).__name__}.")
    return other, SecondOpinion(
        second.method,
        other.period,
        other.value,
        other.state,
        other.since,
        other.is_provisional,
        agrees=other.state == nowcast.state,
    )


def held_nowcast(warehouse: Warehouse, definition: Definition, snapshot: Snapshot) -> Nowcast:
    """Compute one method, with the state that the earlier vintages held give it."""

    def earlier() -> Iterator[Snapshot]:
        days = [
            day for day in vintage_dates(warehouse, definition.series_ids) if day < snapshot.as_of
        ]
        yield from read_snapshots(warehouse, definition.series_ids, days[::-1])

    return hold_state(compute_nowcast(definition, snapshot), earlier())
