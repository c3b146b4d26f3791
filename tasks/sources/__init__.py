"""Where data come from: the bundled snapshot, services, files, folders, archives and URLs."""

from tasks.sources.options import ReadOptions
from tasks.sources.resolve import read_source
from tasks.sources.series import read_series

__all__ = ["ReadOptions", "read_series", "read_source"]
