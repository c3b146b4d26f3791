import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import sunspots as sunspot_data


@pytest.fixture(autouse=True)
def no_library_warnings(recwarn):
    yield
    assert [str(w.message) for w in recwarn if w.category is not ResourceWarning] == []


@pytest.fixture(scope="session")
def reference(reference_data):
    """Look up a result of R by its id: reference(id) -> (series, outputs)."""
    text = (reference_data / "reference/long_memory.json").read_text()
    records = {record["id"]: record for record in json.loads(text)["records"]}

    def look_up(name):
        record = records[name]
        first, last = record["sample"]
        table = pd.read_csv(reference_data / "series" / record["data_file"], index_col="year")
        x = table.loc[first:last, record["column"]].dropna()
        y = {"y = x": x, "y = diff(log(x))": np.log(x.where(x > 0)).diff().dropna()}
        return y[record["transformation"]], record["outputs"]

    return look_up


@pytest.fixture(scope="session")
def sunspots():
    return sunspot_data.load_pandas().data.set_index("YEAR")["SUNACTIVITY"].loc[:1988]
