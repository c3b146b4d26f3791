"""ALFRED's downloads: a column for each vintage, named SERIES_YYYYMMDD."""

import re
from dataclasses import replace

from tasks.errors import TaskError
from tasks.sources.formats.grid import RawSeries

_COLUMN = re.compile(r"(.+)[_ ]((?:19|20)\d\d)([01]\d)([0-3]\d)")


def date_columns(series: list[RawSeries]) -> list[RawSeries]:
    """Turn the dates in column names into vintages. A units code stays in the name."""
    matches = [_COLUMN.fullmatch(column.name) for column in series]
    if not any(matches):
        return series
    dated = []
    for column, match in zip(series, matches, strict=True):
        if not match:
            raise TaskError(
                f"{column.grid.origin}: column {column.name} has no vintage date, unlike others. "
                f"Name it {column.name}_YYYYMMDD, or move it to another file."
            )
        vintages = ["-".join(match.groups()[1:])] * len(column.lines)
        dated.append(replace(column, name=match[1], vintages=vintages))
    return dated
