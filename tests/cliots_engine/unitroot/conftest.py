import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

_TRANSFORMS = {
    "y = x": lambda x: x,
    "y = log(x)": np.log,
    "y = diff(x)": lambda x: x.diff().dropna(),
    "y = diff(log(x))": lambda x: np.log(x).diff().dropna(),
}


@pytest.fixture(scope="session")
def table(reference_data):
    """Read a file of series by name."""
    return cache(lambda name: pd.read_csv(reference_data / "series" / name, index_col=0))


@pytest.fixture(scope="session")
def nelson_plosser(table):
    return table("nelson_plosser_ext.csv")


@pytest.fixture(scope="session")
def records(reference_data, table):
    """Return (id's parts, series, outputs) of the `count` records whose id holds some text."""

    def select(text, count, file="unit_roots.json"):
        found = []
        for record in json.loads((reference_data / "reference" / file).read_text())["records"]:
            if text in record["id"]:
                first, last = record["sample"]
                x = table(record["data_file"])[record["column"]].dropna().loc[first:last]
                y = _TRANSFORMS[record["transformation"]](x)
                assert len(y) == record["n"]
                found.append((record["id"].split("/"), y, record["outputs"]))
        assert len(found) == count
        return found

    return select


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def walk(rng):
    """A random walk whose steps are MA(2), so that lag rules have something to find."""
    return 50 + np.convolve(rng.standard_normal(242), [1, 0.6, 0.3], "valid").cumsum()
