"""Homes that hold the real vintages of the reference data, and an index for Germany's."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import reference_data
from tasks.ingest.store import load_sources
from tasks.settings import load_settings
from tasks.sources import ReadOptions
from warehouse.writer import open_writer

US_MONTHS = "fred-md-vintages.tar.xz"
US_DAYS = "real-time/us_release_days.csv.gz"
US_RATES = "real-time/us_rates_release_days.csv.gz"
GERMAN_DAYS = "real-time/germany_release_days.csv.gz"

# The dates of the German Council of Economic Experts.
GERMANY = """
method = "joint"
chronology.recessions = [
    { peak = "1992-02", trough = "1993-07" }, { peak = "2001-02", trough = "2003-06" },
    { peak = "2008-01", trough = "2009-04" }, { peak = "2020-02", trough = "2020-04" },
]
components = [
    { series = "DE_IP_MANU" }, { series = "DE_IP_CONSTR" }, { series = "DE_ORDERS_MANU" },
    { series = "DE_EMP" }, { series = "DE_RETAIL" },
]
"""


@contextmanager
def home_with(*vintages: str) -> Iterator[Path]:
    """Yield a temporary home with some files of the reference data loaded."""
    sources = [str(reference_data() / name) for name in vintages]
    with TemporaryDirectory() as folder:
        home = Path(folder)
        (home / "indexes").mkdir()
        (home / "indexes/germany.toml").write_text(GERMANY)
        with open_writer(home) as warehouse, warehouse.transaction():
            load_sources(warehouse, load_settings(home), sources, ReadOptions(), ())
        yield home
