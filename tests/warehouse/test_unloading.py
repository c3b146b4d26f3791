from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.warehouse.samples import copy_in_format, known, load, store, store_loads, vintage
from warehouse.errors import WarehouseError
from warehouse.reader import open_reader
from warehouse.snapshots import (
    read_snapshot,
    read_stored_series,
    resolve_series,
    series_frequencies,
    sources_as_of,
    vintage_dates,
)
from warehouse.unloading import unload
from warehouse.writer import open_writer

NAMES = [f"S{number}" for number in range(25)]


def random_load(rng, days):
    """So few days and values that repeats, corrections and late arrivals are all common."""
    vintages = []
    for name in rng.choice(NAMES, size=18, replace=False):
        for day in rng.choice(days, size=min(rng.integers(1, 3), len(days)), replace=False):
            values = rng.choice([1.0, 2.0, np.nan], size=rng.integers(1, 4), p=[0.6, 0.25, 0.15])
            shape = {"whole": bool(rng.random() < 0.4), "start": f"2000-0{rng.integers(1, 3)}"}
            vintages.append(vintage(f"2001-01-{day:02}", values, name=str(name), **shape))
    return replace(load(*vintages), origin=f"{rng.random()}", sha256=f"{rng.random()}")


def answers(warehouse):
    days = "SELECT DATE '2001-01-01' + range::INTEGER AS day FROM range(30)"
    return [
        warehouse.rows(f"FROM ({days}), observations_as_of(day) ORDER BY ALL"),
        warehouse.rows("FROM observations ORDER BY ALL"),
        warehouse.rows("FROM series ORDER BY ALL"),
    ]


def answers_of(loads, empty):
    empty.execute("BEGIN")
    store_loads(empty, loads)
    result = answers(empty)
    empty.execute("ROLLBACK")
    return result


def undo(home, load_id):
    with open_writer(home) as warehouse, warehouse.transaction():
        unload(warehouse, load_id)


@pytest.mark.parametrize("seed", range(2))
def test_after_any_loads_and_unloads_it_is_as_if_the_unloaded_had_never_been(tmp_path, seed):
    rng, standing, undone = np.random.default_rng(seed), {}, []
    with open_writer(tmp_path / "used") as warehouse, open_writer(tmp_path / "fresh") as empty:
        for _ in range(20):
            if len(standing) > 2 and rng.random() < 0.45:
                load_id = int(rng.choice(list(standing)))
                unload(warehouse, load_id)
                undone.append(standing.pop(load_id))
                assert answers(warehouse) == answers_of(standing.values(), empty)
                continue
            seen = [*standing.values(), *undone]
            again = seen and rng.random() < 0.3
            new = seen[rng.integers(len(seen))] if again else random_load(rng, [1, 2, 3, 4])
            standing[store_loads(warehouse, [new]).load_ids[0]] = new
    assert len(undone) > 3


def test_loads_of_format_5_can_be_undone_in_any_order(tmp_path):
    rng = np.random.default_rng(0)
    standing = {n: random_load(rng, [day]) for n, day in enumerate(rng.permutation(9) + 1, 1)}
    with open_writer(tmp_path / "new") as warehouse:
        store_loads(warehouse, standing.values())
    copy_in_format(5, tmp_path / "new", tmp_path / "old")
    with open_writer(tmp_path / "old") as warehouse, open_writer(tmp_path / "fresh") as empty:
        for load_id in rng.permutation(list(standing)).tolist():
            unload(warehouse, load_id)
            del standing[load_id]
            assert answers(warehouse) == answers_of(standing.values(), empty)


def test_a_corrected_copy_keeps_the_series_that_format_5_did_not_record(tmp_path):
    def copy(x):
        return load(vintage("2000-04-30", [1, x]), vintage("2000-04-30", [5, 6], name="Y"))

    with open_writer(tmp_path / "new") as warehouse:
        store_loads(warehouse, [copy(0), copy(2), copy(2)])
    copy_in_format(5, tmp_path / "new", tmp_path / "old")
    for load_id, expected in [(1, [1, 2, 5, 6]), (2, [1, 2, 5, 6]), (3, [])]:
        undo(tmp_path / "old", load_id)
        with open_reader(tmp_path / "old") as warehouse:
            held = [x for name in "XY" for x in known(warehouse, "2001-01-01", name).values()]
        assert sorted(held) == expected


def test_a_wrong_frequency_can_be_put_right_and_the_load_stays_on_record(tmp_path):
    store(tmp_path, vintage("2001-01-31", [1], frequency="annual"))
    with pytest.raises(WarehouseError, match="cliots unload 1"):
        store(tmp_path, vintage("2001-01-31", [1]))
    undo(tmp_path, 1)
    assert store(tmp_path, vintage("2001-01-31", [1])).load_ids == (2,)
    with open_reader(tmp_path) as warehouse:
        assert series_frequencies(warehouse) == {"X": "monthly"}
        assert warehouse.value("SELECT list(load_id) FROM loads WHERE unloaded_at NOT NULL") == [1]
    for load_id, message in [(1, "already undone"), (10**20, "There is no load")]:
        with pytest.raises(WarehouseError, match=message):
            undo(tmp_path, load_id)


def test_reads_follow_a_publishers_code_until_its_load_is_undone(tmp_path):
    store(tmp_path, vintage("2000-04-30", [7], name="Y"))
    store(tmp_path, replace(vintage("2000-04-30", [1, 2]), aliases={"v1": "X", "Y": "X"}))
    with open_reader(tmp_path) as warehouse:
        found = [resolve_series(warehouse, name) for name in ("v1", "V1", "x", "Y", "Z")]
        assert found == ["X", "X", "X", "Y", None]
        levels = read_snapshot(warehouse, ["v1", "X"], date.max).levels
        assert {name: list(values) for name, values in levels.items()} == {
            "X": [1, 2],
            "v1": [1, 2],
        }
        assert read_stored_series(warehouse, "v1").name == "v1"
        assert vintage_dates(warehouse, ["v1"]) == [date(2000, 4, 30)]
        assert sources_as_of(warehouse, ["v1"], date.max)[0]["source"] == "file"
    undo(tmp_path, 2)
    with open_reader(tmp_path) as warehouse:
        assert resolve_series(warehouse, "v1") is None
