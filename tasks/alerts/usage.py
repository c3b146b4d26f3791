"""Send no alert for an index or a source that has never worked: it is probably a typo."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from tasks.errors import EXPECTED_ERRORS
from tasks.index.catalogue import load_definition
from tasks.settings import index_name, load_settings
from tasks.sources.resolve import is_service
from warehouse.connection import Warehouse
from warehouse.contents import sources_loaded
from warehouse.files import has_warehouse
from warehouse.reader import open_reader
from warehouse.results import published_indexes


def require_known_index(home: Path, index: str) -> None:
    """Refuse an index that cannot be read, unless it is configured or has had a reading."""
    try:
        configured = load_settings(home).watched()
    except EXPECTED_ERRORS:
        return  # The run reports it.
    try:
        load_definition(index, home)
    except EXPECTED_ERRORS:
        if index_name(index) not in [*map(index_name, configured), *_held(home, published_indexes)]:
            raise


def is_mistyped_source(home: Path, source: str, is_attended: bool) -> bool:
    """Tell whether a failure with this source is only the concern of whoever typed it.

    At a terminal that is a missing file, or any source that has never been loaded. In a job it is
    only a bare word, such as `fredmd`, that never was: a job's missing file must not pass unseen.
    """
    is_path = not is_service(source) and "://" not in source
    name = str(Path(source).expanduser().absolute()) if is_path else source.partition("?")[0]
    is_missing = is_path and not os.path.lexists(name)
    if is_missing and is_attended:
        return True
    if not is_attended and not (is_missing and re.fullmatch(r"[\w -]+(:.+/.+)?", source)):
        return False
    # A file's name may hold its date, so any digit stands for any other.
    # What a folder or an archive holds is named after it.
    pattern = re.sub(r"\d", r"\\d", re.escape(name)) + r"($|[/\\])"
    return not any(re.match(pattern, loaded) for loaded in _held(home, sources_loaded))


def _held(home: Path, query: Callable[[Warehouse], list[str]]) -> list[str]:
    if not has_warehouse(home):
        return []
    with open_reader(home) as warehouse:
        return query(warehouse)
