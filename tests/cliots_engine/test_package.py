import subprocess
import sys

import pytest

import cliots_engine


def test_every_promised_name_loads():
    assert all(callable(getattr(cliots_engine, name)) for name in cliots_engine.__all__)
    with pytest.raises(AttributeError, match="no_such_test"):
        _ = cliots_engine.no_such_test


def test_importing_the_package_loads_no_library():
    code = "import sys, cliots_engine; print({'numpy', 'numba', 'statsmodels'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
