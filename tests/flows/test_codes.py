"""A publisher's code finds its series in every command."""

import pytest

from tasks.settings import Settings
from tasks.sources import ReadOptions, read_series
from tasks.sources.lookup import find_series

INDEX = """
[training]
start = "1965-01"

[[components]]
name = "Jobless"
series = "{}"
sign = -1
span = 5

[chronology]
recessions = [
    {{ peak = "1990-07", trough = "1991-03" }},
    {{ peak = "2007-12", trough = "2009-06" }},
]
"""


@pytest.fixture
def loaded(cliots, tmp_path):
    rate = read_series("bundled", Settings(), column="UNRATE")[:"2019"]
    path = tmp_path / "download.csv"
    path.write_text("Title,Jobless rate\nCDID,AB1C\n" + rate.to_csv(header=False))
    cliots.ok("ingest", path, "--vintage", "2020-01-10")
    return cliots


def test_a_code_names_a_series_to_study_or_rank(loaded):
    assert find_series("ab1c", loaded.home, Settings(), ReadOptions()).series.name == "Jobless rate"
    by_code, by_name = (
        [row["qps"] for row in loaded("rank", name, "--span", "5", "--json").json()["candidates"]]
        for name in ("AB1C", "Jobless rate")
    )
    assert by_code == by_name != []


def test_a_code_names_a_component(loaded, tmp_path):
    values = []
    for number, name in enumerate(["AB1C", "Jobless rate"]):
        path = tmp_path / f"index{number}.toml"
        path.write_text(INDEX.format(name))
        loaded.run("--index", path)
        values.append(loaded("status", "--index", path, "--json").json()["value"])
    assert 0 < values[0] == values[1] < 0.5
