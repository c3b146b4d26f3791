"""The gate: it gathers what is odd about one load, and refuses it or lets it pass."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from operator import itemgetter
from pathlib import PurePath

import numpy as np

from tasks.errors import TaskError
from tasks.ingest.checks.common import Oddity
from tasks.ingest.checks.losses import find_losses
from tasks.ingest.checks.newest import find_copied_month, find_leaps
from tasks.ingest.checks.rewrites import find_rewrites
from tasks.ingest.repeats import FRED_MD, SERVICES, Incoming
from tasks.sources.files.layouts.fred_md import month_in_name
from tasks.sources.frequency import MONTHS_IN
from warehouse.connection import Row
from warehouse.load import Vintage
from warehouse.vintages import Change

# In a load of many vintages, an oddity among its own vintages older than this only warns.
_RECENT = timedelta(days=92)


class RefusedError(TaskError):
    """The gate refuses a load. If only some series are to blame, `faults` has their reasons."""

    def __init__(self, message: str, faults: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.faults = faults or {}


class Gate:
    """Judges the load that will have this id, against the `active` loads."""

    def __init__(self, incoming: Incoming, load_id: int, active: list[Row], *, dated: bool) -> None:
        self.incoming, self.load_id, self.active = incoming, load_id, active
        self.found: list[tuple[date, Oddity]] = []
        if incoming.load.source == "fred-md" and not dated:
            self.found += ((incoming.newest_vintage, d) for d in _find_cut_file(incoming, active))

    def look(self, vintage: Vintage, changes: list[Change]) -> None:
        """Judge one vintage of the load."""
        known = [change for change in changes if change.follows]
        changes = [change for change in known if len(change.changed)]
        day, step = vintage.vintage_date, MONTHS_IN[vintage.frequency]
        is_service = self.incoming.load.source in SERVICES
        # A file of many vintages often has a rebasing some days before another source has it.
        is_rival = self._is_rival if day == self.incoming.newest_vintage else lambda _: False
        with np.errstate(all="ignore"):
            found = [
                *find_losses(
                    changes,
                    len(known),
                    self.load_id,
                    may_lag=lambda load_id: is_service or self._is_rival(load_id),
                ),
                *find_leaps(changes, step),
                *find_copied_month(changes, step),
                *find_rewrites(changes, step, is_rival, whole=vintage.whole),
            ]
        self.found += ((day, oddity) for oddity in found)

    def refuse_if_grave(self) -> None:
        """Raise an error for the last grave oddity, and say how to force or undo a load."""
        load, names = self.incoming.load, self.incoming.series_ids
        grave = [
            (day, oddity)
            for day, oddity in self.found
            if oddity.is_grave
            and (oddity.old_load != self.load_id or self.incoming.newest_vintage - day <= _RECENT)
        ]
        if not grave:
            return
        day, last = grave[-1]
        # A run stores such a reply under its component's name.
        is_named = load.source in {*SERVICES} - {"fred"} and len(names) == 1
        naming = f"--name {min(names)} " * is_named
        back = f" If load {last.old_load} is wrong, use `cliots unload {last.old_load}`."
        if load.source == "file":  # --force would put a file's second table over its first.
            back += " If these are other series, give them a --name of their own."
        faults = {change.series_id: oddity.text for _, oddity in grave for change in oddity.about}
        raise RefusedError(
            f"{self._subject(day)} is refused: {last.text}. Nothing was loaded. If it is right, "
            f"give it to `cliots ingest {naming}--force`.{back * (last.old_load != self.load_id)}",
            faults if all(oddity.about for _, oddity in grave) else None,
        )

    def warnings(self) -> list[str]:
        """Return the warnings to print during the load."""
        return [
            f"{self._subject(day)}: {oddity.text}."
            for day, oddity in self.found
            if not oddity.is_quiet
        ]

    def rows(self) -> list[Row]:
        """Return the rows of `store.load_warnings`, which readings of these series will show."""
        return [
            {
                "load_id": self.load_id,
                "series_id": change.series_id,
                "vintage_date": day,
                "held_load_id": oddity.old_load,
                "text": oddity.text,
            }
            for day, oddity in self.found
            for change in oddity.about
        ]

    def _is_rival(self, load_id: int) -> bool:
        """Tell whether a load came from another publisher."""
        own = _publisher(self.incoming.load.source, self.incoming.load.origin)
        rows = (row for row in self.active if row["load_id"] == load_id)
        return any(_publisher(row["source"], row["origin"]) != own for row in rows)

    def _subject(self, day: date) -> str:
        origin = self.incoming.load.origin
        return f"{origin} (vintage {day})" if day < self.incoming.newest_vintage else origin


def _publisher(source: str, origin: str) -> str:
    return {"bundled": "fred-md", "file": origin}.get(source, source)


def _find_cut_file(incoming: Incoming, active: list[Row]) -> Iterator[Oddity]:
    """Catch a FRED-MD file that was cut short, but loses no month because of how it is dated."""
    earlier = [row for row in active if row["source"] in FRED_MD]
    if not earlier:
        return
    origin, day = incoming.load.origin, incoming.newest_vintage
    vintage = max(incoming.load.vintages, key=lambda vintage: vintage.vintage_date)
    rows = zip(vintage.periods[::-1], vintage.values[::-1], strict=True)
    end = next(period for period, row in rows if not np.isnan(row).all())
    newest = max(earlier, key=itemgetter("newest_vintage"))
    if month_in_name(PurePath(origin).name):
        is_cut = np.datetime64(day, "M") - end > np.timedelta64(12, "M")
    else:
        # Such a file is dated by its last row, so a cut one would pass for an old vintage.
        is_cut = newest["newest_vintage"] - day > timedelta(days=2 * 366) or any(
            row["origin"] == origin and row["newest_vintage"] > day for row in earlier
        )
    if is_cut:
        text = f"it ends in {end}, as if cut short (an old vintage needs its --vintage date)"
        yield Oddity(text, True, newest["load_id"])
