"""Loading sources into the warehouse, through the gate."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from tasks.console import warn
from tasks.ingest.former_names import under_stored_names
from tasks.ingest.gate import Gate, RefusedError
from tasks.ingest.preview import Preview
from tasks.ingest.repeats import Incoming, describe_override, find_repeat
from tasks.settings import Settings
from tasks.sources import ReadOptions, read_source
from warehouse.connection import Row, Warehouse
from warehouse.contents import active_loads
from warehouse.load import Load, Receipt, Vintage
from warehouse.vintages import Change, Loader

_MOST_WARNINGS = 5
_FRED_TERMS = (
    "FRED's terms of use, as quoted in 2026, bar storing its data in a database without written "
    "consent, and this source stores them. Read https://fred.stlouisfed.org/legal before you go on."
)


@dataclass(frozen=True)
class ByHand:
    """How `cliots ingest` was called: with --force, with --vintage, and for a dry run."""

    force: bool = False
    dated: bool = False
    preview: Preview | None = None


def load_sources(
    warehouse: Warehouse,
    settings: Settings,
    sources: Sequence[str],
    options: ReadOptions,
    wanted: Sequence[str],
    by_hand: ByHand | None = None,
) -> Receipt:
    """Store what the sources hold. FRED is asked for the `wanted` series."""
    loads = chain.from_iterable(read_source(s, settings, options, wanted) for s in sources)
    return store_checked(warehouse, loads, by_hand)


def store_holding_back(
    warehouse: Warehouse,
    read: Callable[[], Iterable[Load]],
    needed: Callable[[], Collection[str]],
) -> tuple[Receipt, dict[str, str]]:
    """Store and commit what `read` gives, without the series that the gate refuses.

    Return the fault of each. A refusal of a `needed` series is an error, and stores nothing.
    """
    faults: dict[str, str] = {}
    while True:
        try:
            with warehouse.transaction():
                loads = filter(None, (_without(load, faults) for load in read()))
                return store_checked(warehouse, loads), faults
        except RefusedError as error:
            if not error.faults or not error.faults.keys().isdisjoint(needed()):
                raise
            faults |= error.faults


def store_checked(
    warehouse: Warehouse, loads: Iterable[Load], by_hand: ByHand | None = None
) -> Receipt:
    """Store loads, and print their warnings. Every load passes here, inside a transaction.

    One that repeats an earlier load is passed over, and one that the gate refuses is an error.
    """
    asked, active, loader = by_hand or ByHand(), active_loads(warehouse), Loader(warehouse)
    warnings: list[str] = []
    repeats: dict[int, Incoming] = {}
    for incoming in (Incoming.of(under_stored_names(warehouse, load)) for load in loads):
        earlier = not asked.force and find_repeat(
            warehouse, incoming, active, dated=asked.dated, by_hand=bool(by_hand)
        )
        if earlier:
            repeats[earlier] = replace(incoming, load=replace(incoming.load, vintages=()))
            if asked.preview:
                for vintage in incoming.load.vintages:
                    asked.preview.note(vintage, [])
            continue
        gate = Gate(incoming, loader.load_id + 1, active + loader.loads, dated=asked.dated)
        warnings += _store(loader, incoming.load, gate, asked)
    receipt = loader.finish()
    warnings = list(dict.fromkeys(warnings))
    if len(warnings) > _MOST_WARNINGS + 1:
        warnings[:-_MOST_WARNINGS] = [
            f"{len(warnings) - _MOST_WARNINGS} earlier warnings are left out."
        ]
    warnings += [*receipt.warnings, *describe_override(warehouse, list(repeats), active)]
    if _has_fred(loader.loads) and not _has_fred(active):
        warnings.append(_FRED_TERMS)
    for warning in warnings:
        warn(warning)
    days = [receipt.newest_vintage, *(incoming.newest_vintage for incoming in repeats.values())]
    return replace(
        receipt,
        series=len(
            set(loader.ledgers).union(*(incoming.series_ids for incoming in repeats.values()))
        ),
        warnings=tuple(warnings),
        newest_vintage=max(filter(None, days), default=None),
        repeated=tuple(sorted(repeats)),
    )


def describe_receipt(receipt: Receipt, *, dry_run: bool = False) -> str:
    """Say in one line what a load changed, and give the id that undoes it."""
    parts = [
        f"{'Would load' if dry_run else 'Loaded'} {receipt.series:,} series: {receipt.added:,} "
        f"values added, {receipt.revised:,} revised, {receipt.withdrawn:,} withdrawn."
    ]
    if receipt.load_ids:
        parts.append(
            "Nothing was stored." if dry_run else f"Stored as {name_loads(receipt.load_ids)}."
        )
    if receipt.repeated:
        parts.append(f"Already held as {name_loads(receipt.repeated)}.")
    return " ".join(parts)


def name_loads(ids: Sequence[int]) -> str:
    """Write sorted ids as `load 3`, `loads 3 to 9` or `loads 3, 7`."""
    if len(ids) > 2 and ids[-1] - ids[0] == len(ids) - 1:
        return f"loads {ids[0]} to {ids[-1]}"
    return f"load{'s' * (len(ids) > 1)} {', '.join(map(str, ids))}"


def _has_fred(loads: Iterable[Row]) -> bool:
    return any(load["source"] == "fred" for load in loads)


def _without(load: Load, series_ids: Collection[str]) -> Load | None:
    if not series_ids:
        return load
    vintages = []
    for whole in load.vintages:
        if kept := {name: at for at, name in enumerate(whole.series_ids) if name not in series_ids}:
            values = whole.values[:, list(kept.values())]
            vintages.append(replace(whole, series_ids=tuple(kept), values=values))
    return replace(load, vintages=vintages) if vintages else None


def _store(loader: Loader, load: Load, gate: Gate, asked: ByHand) -> list[str]:
    """Store one load unless the gate refuses it, and return the warnings."""

    def watch(vintage: Vintage, changes: list[Change]) -> None:
        gate.look(vintage, changes)
        if asked.preview:
            asked.preview.note(vintage, changes)

    loader.store(load, gate.incoming.fingerprint, watch)
    if not asked.force:
        gate.refuse_if_grave()
        loader.warehouse.append("load_warnings", gate.rows())
    way_back = "" if asked.preview else f" `cliots unload {loader.load_id}` undoes this load."
    return [warning + way_back for warning in gate.warnings()]
