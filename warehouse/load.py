"""What a source hands to the warehouse, and the receipt it gets back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Frequency: TypeAlias = Literal["monthly", "quarterly", "annual"]
PANDAS_FREQUENCY = {"monthly": "MS", "quarterly": "QS", "annual": "YS"}


@dataclass(frozen=True)
class Vintage:
    """Series of one frequency as they were known on one day.

    `values` is periods by series, NaN where there is no value. `periods` is datetime64[M],
    sorted and unique, each the first month of its month, quarter or year.

    A whole vintage withdraws every period that it has no value for. Any other updates only the
    periods that it has a value for.

    `aliases` maps a publisher's own code, such as a vector or a CDID, to one of `series_ids`.
    `former_names` maps some of `series_ids` to the name that an earlier version read them under.
    """

    vintage_date: date
    series_ids: tuple[str, ...]
    periods: NDArray[np.datetime64]
    values: NDArray[np.float64]
    whole: bool
    frequency: Frequency = "monthly"
    aliases: Mapping[str, str] = field(default_factory=dict)
    former_names: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Load:
    """One file or reply. Its vintages may come in any order; by date is fastest."""

    source: Literal["bundled", "fred", "fred-md", "eurostat", "ecb", "oecd", "file"]
    origin: str  # A path or an address, without any secret.
    sha256: str
    vintages: Iterable[Vintage]


@dataclass(frozen=True)
class Receipt:
    """What storing some loads changed. `repeated` lists earlier loads that merely came again."""

    series: int = 0
    added: int = 0
    revised: int = 0
    withdrawn: int = 0
    warnings: tuple[str, ...] = ()
    newest_vintage: date | None = None
    load_ids: tuple[int, ...] = ()
    repeated: tuple[int, ...] = ()
