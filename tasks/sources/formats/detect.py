"""Which format a document has."""

from datetime import date

from tasks.errors import TaskError
from tasks.sources.document import Document
from tasks.sources.formats import fred_md
from tasks.sources.options import ReadOptions
from warehouse.load import Vintage


def read_vintages(document: Document, options: ReadOptions, today: date) -> list[Vintage]:
    """Read a document's vintages, oldest first."""
    if vintage := fred_md.read_as_published(document, options, today):
        return [vintage]
    raise TaskError(f"{document.origin} is not a FRED-MD file.")
