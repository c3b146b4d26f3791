"""The loads behind a path or a URL: one for each file that holds data."""

from collections.abc import Iterator
from datetime import date

from tasks.console import warn
from tasks.settings import Settings
from tasks.sources.files import read_documents
from tasks.sources.formats.detect import read_load
from tasks.sources.formats.fred_md import ParsedLines, month_in_name
from tasks.sources.formats.grid import NoTableError
from tasks.sources.options import ReadOptions
from warehouse.load import Load


def read_files(
    source: str, settings: Settings, options: ReadOptions, today: date
) -> Iterator[Load]:
    """Yield a load for each file, oldest first.

    A side file, which holds no dated table, is left out with a warning. A fault inside a table,
    or in a file named for a vintage, stops the load.
    """
    parsed: ParsedLines = {}
    side_files, has_data = [], False
    for document in read_documents(source, settings, options):
        try:
            load = read_load(document, options, today, parsed)
        except NoTableError as error:
            if month_in_name(document.name):
                raise
            side_files.append(error)
        else:
            has_data = True
            yield load
    if not has_data:
        raise side_files[0]
    for reason in side_files:
        warn(f"{reason} It is left out.")
