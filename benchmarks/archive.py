"""Loading 320 FRED-MD files, and a table of 761 vintages, beside just reading them."""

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
from python_calamine import CalamineWorkbook

from benchmarks.measure import best_seconds, in_turns, reference_data, show
from tasks.ingest.store import ByHand, store_checked
from tasks.settings import Settings
from tasks.sources import read_source
from warehouse.writer import open_writer


def load(source: Path) -> None:
    """Do all that `cliots ingest` does, from an empty home to the published copy."""
    with (
        tempfile.TemporaryDirectory() as home,
        redirect_stderr(io.StringIO()),
        open_writer(Path(home)) as warehouse,
        warehouse.transaction(),
    ):
        store_checked(warehouse, read_source(str(source), Settings()), ByHand())


def read_with_pandas(paths: list[Path]) -> None:
    """Parse each file, and keep nothing."""
    for path in paths:
        pd.read_csv(path)


def time_vintage_table() -> None:
    """Print the ratios for the Philadelphia Fed's table of manufacturing production."""
    path = reference_data() / "formats" / "rtdsm_ipmMvMd.xlsx"
    frame, cells, loading = in_turns(
        partial(pd.read_excel, path, engine="calamine"),
        lambda: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(),
        partial(load, path),
    )
    show("pandas.read_excel (calamine) on a table of 761 vintages", f"{frame:.1f} s")
    show("Loading it, against pandas (at most 3)", f"{loading / frame:.2f} times")
    show("Loading it, against calamine alone (at most 3)", f"{loading / cells:.2f} times")


def time_archive() -> None:
    """Print the ratios for FRED-MD's files, and the peak of memory."""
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
        peer, whole, unpacking_too = in_turns(
            partial(read_with_pandas, paths), partial(load, folder), partial(load, archive)
        )
    # macOS counts in bytes, Linux in kilobytes.
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    show(f"pandas.read_csv on {len(paths)} FRED-MD vintages", f"{peer:.1f} s")
    show("Loading their folder, against pandas (at most 3)", f"{whole / peer:.2f} times")
    show("Loading their tar.xz, against pandas (at most 3)", f"{unpacking_too / peer:.2f} times")
    show("All of them, against every tenth (about 10 at most)", f"{whole / small:.1f} times")
    show("Peak memory (under 1,500 MB)", f"{peak / 1e6:.0f} MB")


def main() -> None:
    """Run both."""
    time_archive()
    time_vintage_table()


if __name__ == "__main__":
    main()
