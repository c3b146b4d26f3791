"""What a user may state about a file that cannot say it itself."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

from warehouse.load import Frequency

Aggregate: TypeAlias = Literal["mean", "sum", "last"]
DateOrder: TypeAlias = Literal["dmy", "mdy"]
DecimalMark: TypeAlias = Literal["point", "comma"]


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line flag of the same name. None leaves it to the file."""

    vintage: date | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    frequency: Frequency | None = None
    aggregate: Aggregate | None = None
    sheet: str | None = None
    name: str | None = None


NO_OPTIONS = ReadOptions()
