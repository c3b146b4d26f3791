import os
import signal
import tarfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

import flows  # noqa: F401  (turns Prefect's telemetry off before any test imports it)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")

# A shell starts a background job deaf to Ctrl-C, and the commands under test would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

_REFERENCE = os.environ.get("CLIOTS_REFERENCE_DATA")

# No test may see the developer's own settings or reach a live service.
for _name in [n for n in os.environ if n.startswith(("CLIOTS_", "FRED_", "PREFECT_API_"))]:
    if _name != "CLIOTS_REFERENCE_DATA":
        del os.environ[_name]
for _service in ("FRED", "FRED_MD", "EUROSTAT", "ECB", "OECD"):
    os.environ[f"CLIOTS_{_service}_URL"] = "http://127.0.0.1:9/"


def pytest_make_parametrize_id(val, argname):
    # Compressed bytes hold the time, and parallel workers must all collect the same names.
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real downloads and of other programs' results."""
    if not _REFERENCE:
        pytest.skip("set CLIOTS_REFERENCE_DATA to the folder of reference data")
    assert Path(_REFERENCE).is_dir(), f"CLIOTS_REFERENCE_DATA is not a folder: {_REFERENCE}"
    return Path(_REFERENCE).resolve()


@pytest.fixture(scope="session")
def build_once(tmp_path_factory):
    """Fill a named folder once for all parallel workers: build_once(name, fill) -> folder."""
    root = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        root = root.parent

    def build(name, fill):
        folder, done = root / name, root / f"{name}.done"
        with FileLock(root / f"{name}.lock"):
            if not done.exists():
                folder.mkdir(exist_ok=True)
                fill(folder)
                done.touch()
        return folder

    return build


@pytest.fixture(scope="session")
def vintage_folder(reference_data, build_once):
    """The 320 FRED-MD vintages, unpacked."""

    def unpack(folder):
        with tarfile.open(reference_data / "fred-md-vintages.tar.xz") as archive:
            archive.extractall(folder, filter="data")

    return build_once("vintages", unpack) / "fred-md"


@pytest.fixture(scope="session")
def archive_home(reference_data, build_once):
    """A home with the 320 FRED-MD vintages loaded. Copy it before writing to it."""

    def ingest(folder):
        from flows.cli import main

        with pytest.raises(SystemExit) as exit_:
            main(["--home", str(folder), "ingest", str(reference_data / "fred-md-vintages.tar.xz")])
        assert not exit_.value.code

    return build_once("archive-home", ingest)
