"""The home folder, which holds the warehouse, the settings and the reports."""

import hashlib
import os
from pathlib import Path

from platformdirs import user_data_path


def find_home(home: Path | str | None = None) -> Path:
    """Return the home folder as an absolute path, because a deployed run starts elsewhere."""
    chosen = home or os.environ.get("CLIOTS_HOME") or user_data_path("cliots", appauthor=False)
    return Path(chosen).expanduser().absolute()


def short_hash(text: str) -> str:
    """Stand for any text, in a form that is safe in the name of one of the home's files."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
