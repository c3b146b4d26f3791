"""The home folder, which holds the warehouse, the settings and the reports."""

import os
from pathlib import Path

from platformdirs import user_data_path


def find_home(home: Path | str | None = None) -> Path:
    """Return the home folder as an absolute path, because a deployed run starts elsewhere."""
    chosen = home or os.environ.get("CLIOTS_HOME") or user_data_path("cliots", appauthor=False)
    return Path(chosen).expanduser().absolute()
