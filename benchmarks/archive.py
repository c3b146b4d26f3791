"""Loading the 320 FRED-MD vintages into a new warehouse, beside reading them with pandas."""

import io
import resource
import shutil
import sys
import tarfile
import tempfile
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.measure import best_seconds, reference_data, show
from tasks.settings import Settings
from tasks.sources import read_source
from warehouse.vintages import store_loads
from warehouse.writer import open_writer


def load(source: Path) -> None:
    """Do all that `cliots ingest` does, from an empty home to the published copy."""
    with (
        tempfile.TemporaryDirectory() as home,
        redirect_stderr(io.StringIO()),
        open_writer(Path(home)) as warehouse,
        warehouse.transaction(),
    ):
        store_loads(warehouse, read_source(str(source), Settings()))


def read_with_pandas(paths: list[Path]) -> None:
    """Parse each file, and keep nothing."""
    for path in paths:
        pd.read_csv(path)


def main() -> None:
    """Print the ratios and the peak of memory."""
    archive = reference_data() / "fred-md-vintages.tar.xz"
    with tempfile.TemporaryDirectory() as scratch:
        with tarfile.open(archive) as packed:
            packed.extractall(scratch, filter="data")
        folder, tenth = Path(scratch, "fred-md"), Path(scratch, "tenth")
        paths = sorted(folder.iterdir())
        tenth.mkdir()
        for path in paths[::10]:
            shutil.copy(path, tenth)
        small = best_seconds(partial(load, tenth), repeats=2)
        works = partial(read_with_pandas, paths), partial(load, folder), partial(load, archive)
        # In turns, so that a slow spell of the machine does not fall on one side alone.
        rounds = [[best_seconds(work, 1, warm_up=False) for work in works] for _ in range(4)]
    peer, whole, unpacking_too = map(min, zip(*rounds, strict=True))
    # macOS counts in bytes, Linux in kilobytes.
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    show(f"pandas.read_csv on {len(paths)} FRED-MD vintages", f"{peer:.1f} s")
    show("Loading their folder, against pandas (at most 3)", f"{whole / peer:.2f} times")
    show("Loading their tar.xz, against pandas (at most 3)", f"{unpacking_too / peer:.2f} times")
    show("All of them, against every tenth (about 10 at most)", f"{whole / small:.1f} times")
    show("Peak memory (under 1,500 MB)", f"{peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
