"""Series that the reader now names otherwise stay under the name that a warehouse has for them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tasks.console import warn
from tasks.sources.files.cells.text import listing
from warehouse.connection import Warehouse
from warehouse.load import Load, Vintage
from warehouse.snapshots import read_stored_series, series_aliases, series_frequencies

# A routine revision moves the typical value by less than this share; another series, by more.
_REVISION = 0.005


def under_stored_names(warehouse: Warehouse, load: Load) -> Load:
    """Give a renamed series its stored name, and keep other series from taking that name.

    Several series may have had one former name, so the stored values decide whose it is.
    """
    if not isinstance(load.vintages, Sequence) or not any(v.former_names for v in load.vintages):
        return load
    stored, aliases = series_frequencies(warehouse), series_aliases(warehouse)
    former = {new: old for vintage in load.vintages for new, old in vintage.former_names.items()}
    kept = {new: old for new, old in former.items() if aliases.get(new) == old}
    # Once a sheet's series is stored as `Mining`, no other sheet's may be, however alike.
    claimed = {old for new, old in aliases.items() if new.endswith(f".{old}")} | {*kept.values()}
    unclear = []
    for old in sorted(set(former.values()) & set(stored) - claimed):
        heirs = [new for new in former if former[new] == old and new not in stored]
        gaps = {new: _gap(warehouse, old, load.vintages, new) for new in heirs}
        if gaps and gaps[nearest := min(gaps, key=gaps.__getitem__)] <= _REVISION:
            kept[nearest] = old
        elif gaps:
            unclear.append(old)
    if unclear:
        warn(
            f"{load.origin}: what version 0.2 would have called {listing(unclear)} differs from "
            "the stored series of that name, so it is stored apart. `cliots series` lists both."
        )
    taken = {old for new, old in former.items() if old in stored or aliases.get(old, new) != new}
    return replace(load, vintages=[_renamed(vintage, kept, taken) for vintage in load.vintages])


def _gap(warehouse: Warehouse, old: str, vintages: Sequence[Vintage], new: str) -> float:
    """Return the median relative difference over the periods that both have."""
    vintage = next(v for v in reversed(vintages) if new in v.series_ids)
    stored = read_stored_series(warehouse, old).reindex(vintage.periods.astype("datetime64[us]"))
    ours, theirs = vintage.values[:, vintage.series_ids.index(new)], stored.to_numpy(float)
    gaps = abs(ours - theirs) / np.maximum(abs(theirs), np.finfo(float).eps)
    return float(np.nanmedian(gaps)) if np.isfinite(gaps).any() else np.inf


def _renamed(vintage: Vintage, kept: dict[str, str], taken: set[str]) -> Vintage:
    aliases = {a: kept.get(name, name) for a, name in vintage.aliases.items() if a not in taken}
    aliases |= {new: old for new, old in sorted(kept.items()) if new in vintage.series_ids}
    names = tuple(kept.get(name, name) for name in vintage.series_ids)
    return replace(vintage, series_ids=names, aliases=aliases)
