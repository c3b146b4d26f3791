"""The loads behind a path or a URL: one for each file that holds data."""

from collections.abc import Iterable, Iterator
from datetime import date

from tasks.settings import Settings
from tasks.sources.document import Document
from tasks.sources.files.detect import read_load
from tasks.sources.files.documents import read_documents
from tasks.sources.files.grid import NoTableError
from tasks.sources.files.layouts.fred_md import month_in_name
from tasks.sources.files.notes import Notes, note
from tasks.sources.options import ReadOptions
from warehouse.load import Load


def read_files(
    source: str, settings: Settings, options: ReadOptions, today: date
) -> Iterator[Load]:
    """Yield a load for each file, oldest first."""
    return read_loads(read_documents(source, settings, options), options, today)


def read_loads(documents: Iterable[Document], options: ReadOptions, today: date) -> Iterator[Load]:
    """Leave out, with a warning, each side file: one in which no dated table can be found.

    A fault inside a table stops the load, and so does a hole in a run of FRED-MD's vintages.
    """
    side_files, sources, notes = [], set(), Notes()
    try:
        for document in documents:
            try:
                with notes.gathering():
                    load = read_load(document, options, today)
            except NoTableError as error:
                side_files.append((document.name, error))
            else:
                sources.add(load.source)
                yield load
        for name, reason in side_files:
            if not sources or ("fred-md" in sources and month_in_name(name)):
                raise reason
            with notes.gathering():
                note("file left out", f"{reason} The file is left out.")
    finally:
        notes.pass_on()
