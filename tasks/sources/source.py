"""A `source` key of an index file: where a series comes from, and how to read it."""

import os
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, ValidationInfo

from tasks.sources.files.cells.formats import DateFormat
from tasks.sources.files.ranges import parse_cells
from tasks.sources.options import ReadError, ReadOptions


@dataclass(frozen=True)
class Source(ReadOptions):
    """A service, path or URL with its options: `read_source(source.location, settings, source)`.

    With `chain`, its values are percent changes on the period before, to be stored as a level.
    """

    location: str = field(kw_only=True, repr=False)  # A URL may hold a secret.
    chain: bool = False


def _as_table(value: object, info: ValidationInfo) -> object:
    """Accept a bare location. Look for a file in the context's `folder`, which is the index's."""
    if isinstance(value, Source):
        return value
    table = value if isinstance(value, dict) else {"location": value}
    location = table.get("location")
    if not (location and isinstance(location, str)):
        raise ValueError('write "jobs.xlsx", or { location = "jobs.xlsx", sheet = "Data" }')
    if "vintage" in table:
        raise ValueError("a run dates what it fetches, so leave out vintage")
    if isinstance(marks := table.get("missing", []), str | int | float):
        marks = [marks]
    if marks and isinstance(marks, list):
        table = table | {"missing": [str(mark) for mark in marks]}
    # A scheduled run starts in another folder.
    folder = (info.context or {}).get("folder")
    if folder and "." in location and os.path.lexists(folder / location):
        return table | {"location": str((folder / location).absolute())}
    return table


def _checked(source: Source) -> Source:
    try:
        if source.cells:
            parse_cells(source.cells)
        if source.date_format:
            DateFormat.parse(source.date_format, source.language)
    except ReadError as error:
        raise ValueError(str(error).rstrip(".")) from None
    return source


# The type of every `source` key. Give its field `exclude=True, repr=False`.
SourceKey = Annotated[Source, BeforeValidator(_as_table), AfterValidator(_checked)]
