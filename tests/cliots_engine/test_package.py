import inspect
import re
import subprocess
import sys
from importlib import import_module

import pytest

import cliots_engine


def test_every_promised_name_loads():
    assert all(callable(getattr(cliots_engine, name)) for name in cliots_engine.__all__)
    with pytest.raises(AttributeError, match="no_such_test"):
        _ = cliots_engine.no_such_test


def test_importing_the_package_loads_no_library():
    code = "import sys, cliots_engine; print({'numpy', 'numba', 'statsmodels'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("subject", ["unitroot", "switching", "switching.factor", "outliers"])
def test_public_functions_document_each_parameter(subject):
    module = import_module(f"cliots_engine.{subject}")
    for function in filter(inspect.isfunction, (getattr(module, n) for n in module.__all__)):
        listed = re.findall(r"^    (\w+): ", inspect.getdoc(function).partition("Args:")[2], re.M)
        assert listed == list(inspect.signature(function).parameters), function.__name__
