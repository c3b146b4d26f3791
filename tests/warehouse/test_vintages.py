from datetime import date

import numpy as np
import pytest

from tests.warehouse.samples import known, load, store, store_loads, vintage
from warehouse.errors import WarehouseError
from warehouse.reader import open_reader
from warehouse.snapshots import read_snapshots, read_stored_series, sources_as_of, vintage_dates
from warehouse.writer import open_writer

NAN = np.nan


def test_only_changes_are_stored_and_unchanged_values_carry_forward(tmp_path):
    store(tmp_path, vintage("2000-04-30", [1, 2, 3]))
    receipt = store(tmp_path, vintage("2000-05-31", [NAN, 2, 3.5, 4]))
    assert (receipt.added, receipt.revised, receipt.withdrawn) == (1, 1, 1)
    with open_reader(tmp_path) as warehouse:
        assert warehouse.value("SELECT count(*) FROM store.changes") == 6
        assert known(warehouse, "2000-04-29") == {}
        assert known(warehouse, "2000-05-30") == {"2000-01": 1, "2000-02": 2, "2000-03": 3}
        assert known(warehouse, "2000-05-31") == {"2000-02": 2, "2000-03": 3.5, "2000-04": 4}


def test_a_partial_vintage_updates_only_its_own_months(tmp_path):
    store(tmp_path, vintage("2000-04-30", [1, 2, 3]))
    store(tmp_path, vintage("2000-05-31", [NAN, 3.1, 4], start="2000-02", whole=False))
    with open_reader(tmp_path) as warehouse:
        assert sorted(known(warehouse, "2001-01-01").values()) == [1, 2, 3.1, 4]


def test_checked_is_kept_apart_from_changed(tmp_path):
    store(tmp_path, vintage("2000-04-30", [1, 2]), vintage("2000-05-31", [1, 2]))
    with open_reader(tmp_path) as warehouse:
        assert vintage_dates(warehouse, ["X"]) == [date(2000, 4, 30)]
        assert warehouse.value("SELECT last_checked FROM series") == date(2000, 5, 31)


def random_vintages(rng, name):
    for day in rng.choice(np.arange(1, 13), size=6, replace=False):
        values = rng.choice([1.0, 2.0, NAN], size=rng.integers(1, 6), p=[0.5, 0.3, 0.2])
        start, whole = f"2000-0{rng.integers(1, 4)}", bool(rng.random() < 0.5)
        yield vintage(f"2001-01-{day:02}", values, whole=whole, name=name, start=start)


def replayed_by_hand(vintages, day):
    state = {}
    for v in sorted(vintages, key=lambda v: v.vintage_date):
        if v.vintage_date <= day:
            held = {str(p): x for p, x in zip(v.periods, v.values[:, 0], strict=True) if x == x}
            state = held if v.whole else state | held
    return state


def test_the_order_of_loading_changes_no_answer(tmp_path):
    rng = np.random.default_rng(0)
    cases = {f"S{i}": list(random_vintages(rng, f"S{i}")) for i in range(150)}
    everything = [v for vintages in cases.values() for v in vintages]
    days = [date(2001, 1, day) for day in range(1, 13)]
    # Several commits, so that later loads work from what was stored and not from memory.
    for batch in np.array_split(rng.permutation(len(everything)), 3):
        with open_writer(tmp_path / "shuffled") as warehouse, warehouse.transaction():
            store_loads(warehouse, [load(*(everything[i] for i in batch))])
    store(tmp_path / "sorted", *sorted(everything, key=lambda v: v.vintage_date))

    with open_reader(tmp_path / "shuffled") as shuffled, open_reader(tmp_path / "sorted") as plain:
        view = "SELECT * FROM observations ORDER BY ALL"
        assert shuffled.rows(view) == plain.rows(view)
        for snapshot in read_snapshots(shuffled, list(cases), days[::-1] + days):
            from_sql = {name: {} for name in cases}
            for row in shuffled.rows("SELECT * FROM observations_as_of(?)", snapshot.as_of):
                from_sql[row["series_id"]][f"{row['period']:%Y-%m}"] = row["value"]
            for name, vintages in cases.items():
                cells = zip(snapshot.periods, snapshot.levels.get(name, []), strict=False)
                from_ledger = {str(period): x for period, x in cells if x == x}
                assert from_sql[name] == from_ledger == replayed_by_hand(vintages, snapshot.as_of)


def test_a_second_vintage_of_one_day_is_a_correction_with_a_warning(tmp_path):
    store(tmp_path, vintage("2000-04-30", [1, 20]), vintage("2000-05-31", [1, 20]))
    receipt = store(tmp_path, vintage("2000-04-30", [1, 2]))
    assert "correction" in receipt.warnings[0]
    with open_reader(tmp_path) as warehouse:
        assert known(warehouse, "2000-04-30")["2000-02"] == 2
        assert known(warehouse, "2000-05-31")["2000-02"] == 20


def test_a_series_keeps_one_frequency(tmp_path):
    store(tmp_path, vintage("2001-01-31", [1, 2]))
    with pytest.raises(WarehouseError, match=r"X is annual in sample\.csv but monthly"):
        store(tmp_path, vintage("2001-02-28", [1], frequency="annual"))


def test_a_series_name_is_data(tmp_path):
    name = "x'); DROP TABLE store.changes; --"
    store(tmp_path, vintage("2001-01-31", [1, NAN, 3], name=name, start="0622-01"))
    with open_reader(tmp_path) as warehouse:
        np.testing.assert_array_equal(read_stored_series(warehouse, name), [1, NAN, 3])


def test_a_source_is_named_until_a_whole_vintage_replaces_it(tmp_path):
    store(tmp_path, vintage("2001-01-31", [1, 2]), source="bundled")
    store(tmp_path, vintage("2001-02-28", [1, 2, 3], whole=False))
    store(tmp_path, vintage("2001-03-31", [1, 2, 3]), source="fred")
    with open_reader(tmp_path) as warehouse:
        named = [
            [row["source"] for row in sources_as_of(warehouse, ["X"], date(2001, month, 1))]
            for month in (2, 3, 4)
        ]
    assert named == [["bundled"], ["file", "bundled"], ["fred"]]
