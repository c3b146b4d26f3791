"""Each kind of damage beside a harmless change that resembles it, on real series."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from tasks.errors import TaskError
from tasks.index.catalogue import load_definition
from tasks.ingest.store import ByHand, store_checked
from tasks.settings import Settings
from tasks.sources import read_source
from tasks.sources.services.bundled import read_bundled
from warehouse.load import Load, Vintage
from warehouse.snapshots import warnings_as_of
from warehouse.unloading import unload
from warehouse.writer import open_writer

NAMES = ("UNRATE", "IPMANSICS", "USCONS", "PAYEMS", "T10YFFM")
[SNAPSHOT] = read_bundled(only=NAMES).vintages
PERIODS = SNAPSHOT.periods[SNAPSHOT.periods < np.datetime64("2019-07")]
VALUES = SNAPSHOT.values[: len(PERIODS), [SNAPSHOT.series_ids.index(name) for name in NAMES]]
ALL = slice(None)


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    with open_writer(tmp_path_factory.mktemp("home")) as warehouse:
        yield warehouse


@pytest.fixture
def warehouse(empty):
    empty.execute("BEGIN")
    yield empty
    empty.execute("ROLLBACK")


def load_of(values, day=date(2019, 7, 31), *, whole=True):
    vintage = Vintage(day, NAMES, PERIODS, values, whole)
    return Load("fred-md" if whole else "file", f"{day:%Y-%m}.csv", "0", [vintage])


def held_until(months_short=1):
    values = VALUES.copy()
    values[-months_short:] = np.nan
    return load_of(values, date(2019, 6, 30))


def times(factor, rows=ALL, columns=1):
    values = VALUES.copy()
    values[rows, columns] *= factor
    return values


def swapped(rows):
    values = VALUES.copy()
    values[rows, 1] = VALUES[rows, 0] * VALUES[rows, 1][0] / VALUES[rows, 0][0]
    return values


def copied(row, columns=ALL):
    values = VALUES.copy()
    values[-1, columns] = values[row, columns]
    return values


def only(values, rows, column=1):
    kept = np.full(values.shape, np.nan)
    kept[rows, column] = values[rows, column]
    return load_of(kept, whole=False)


def verdict(warehouse, *loads):
    try:
        return " ".join(store_checked(warehouse, loads, ByHand()).warnings)
    except TaskError as error:
        return str(error)


CASES = {
    "cut by a month": (load_of(times(np.nan, slice(-2, None), ALL)), "refused: it is cut short"),
    "head missing": (load_of(times(np.nan, slice(-60), ALL)), "refused: it lacks most of the"),
    "swapped": (load_of(VALUES[:, [0, 2, 1, 3, 4]]), "refused: it rewrites IPMANSICS, USCONS"),
    "swapped lately": (load_of(swapped(slice(-240, None))), "refused: it rewrites"),
    "sign of a spread": (load_of(times(-1, columns=4)), "refused: it rewrites T10YFFM"),
    "units midway": (load_of(times(1000, slice(-30, None))), "refused: IPMANSICS changes units"),
    "units lately": (load_of(times(0.1, slice(-3, None))), "refused: IPMANSICS changes units"),
    "last row slipped": (load_of(times(0.1, -1, ALL)), "refused: UNRATE, IPMANSICS, USCONS and"),
    "last row zero": (load_of(times(0, -1, ALL)), "all leap at the end"),
    "last row copied": (load_of(copied(-121)), "refused: its values for 2019-06 are those of 2009"),
    "update in other units": (only(times(100), slice(-8, None)), "refused: IPMANSICS"),
    "update on a new base": (only(times(0.93), slice(-13, None)), "csv: IPMANSICS is about 0.93"),
    "one month of overlap": (only(times(0.8), slice(-2, None)), "csv: IPMANSICS is about 0.8"),
    "another source's level": (only(times(1.5), ALL), "csv: it rewrites IPMANSICS with 725"),
    "one series cut": (load_of(times(np.nan, slice(-30, None))), "csv: it is cut short"),
    "columns empty": (load_of(times(np.nan, ALL, slice(3))), "csv: it has no values for UNRATE"),
}
HARMLESS = {
    "rebased": load_of(times(0.8)),
    "all in new units": load_of(times(1000, ALL, ALL)),
    "one history lost": load_of(times(np.nan, slice(-7))),
    "revised by 2%": only(times(0.98), slice(-13, None)),
    "one odd value, which the run judges": load_of(times(0.1, -1)),
    "two series as they once were": load_of(copied(-121, slice(1, 3))),
    "a few series that retrace a step": load_of(copied(-3)),
    "one old zero": load_of(times(0, 100)),
}


@pytest.mark.parametrize("case", CASES)
def test_damage_is_named(warehouse, case):
    load, words = CASES[case]
    assert words in verdict(warehouse, held_until(), load)


@pytest.mark.parametrize("case", HARMLESS)
def test_a_harmless_change_passes_in_silence(warehouse, case):
    assert verdict(warehouse, held_until(), HARMLESS[case]) == ""


@pytest.mark.parametrize("months", [2, 3, 6, 60])
@pytest.mark.parametrize("factor", [0.95, 0.5, 1.1])
@pytest.mark.parametrize("whole", [True, False])
def test_a_small_break_is_kept_for_the_readings_that_use_the_series(
    warehouse, months, factor, whole
):
    values = times(factor, slice(-months, None), columns=2)
    load = load_of(values) if whole else only(values, slice(-months, None), column=2)
    printed = verdict(warehouse, held_until(), load)
    [kept] = warnings_as_of(warehouse, NAMES, date.max)
    assert kept["text"].startswith(f"USCONS is about {factor} times its stored values")
    assert warnings_as_of(warehouse, ["UNRATE"], date.max) == []
    assert not (whole and printed)


@pytest.mark.parametrize(
    ("names", "month"),
    [
        (("UNRATE", "CLAIMSx"), "2020-04"),
        (("UNRATE", "CLAIMSx"), "2020-05"),
        (("FEDFUNDS", "TB3MS", "TB6MS", "GS1", "GS5", "GS10"), "2008-12"),
    ],
)
def test_a_real_slump_in_a_few_related_series_is_not_refused(warehouse, names, month):
    [real] = read_bundled(only=names).vintages
    loads = []
    for last in (np.datetime64(month) - 1, np.datetime64(month)):
        rows, day = real.periods <= last, (last + 2).item()
        vintage = Vintage(day, real.series_ids, real.periods[rows], real.values[rows], False)
        loads.append(Load("file", f"{last}.csv", "0", [vintage]))
    assert store_checked(warehouse, loads, ByHand()).load_ids == (1, 2)


def test_a_pay_scale_may_rise_and_then_hold(warehouse):
    names, months = tuple(f"grade {n}" for n in range(10)), PERIODS[-62:]
    pay = np.outer(100 + np.arange(62) // 12, np.arange(1.0, 11))
    held = Vintage(date(2019, 6, 30), names, months[:-1], pay[:-1], False)
    new = Vintage(date(2019, 7, 31), names, months, pay, False)
    assert pay[-1, 0] == pay[-2, 0] > pay[-3, 0]
    loads = [Load("file", f"{v.vintage_date}.csv", "0", [v]) for v in (held, new)]
    assert verdict(warehouse, *loads) == ""


@pytest.mark.parametrize("wrong", [0, -1, np.nan])
@pytest.mark.parametrize("back", range(1, 6))
def test_a_recent_value_that_cannot_be_a_divisor_is_left_to_the_run(warehouse, back, wrong):
    assert "refused" not in verdict(warehouse, held_until(), load_of(times(wrong, -back)))


def test_new_months_in_other_units_are_refused_without_any_overlap(warehouse):
    update = only(times(0.001), slice(-5, None))
    assert "refused: IPMANSICS goes from" in verdict(warehouse, held_until(5), update)


@pytest.mark.parametrize("back", [1, 3, 40])
@pytest.mark.parametrize("names", [None, (*NAMES[1:4], "INDPRO", "RPI", "CE16OV", "RETAILx")])
def test_a_copied_month_is_seen_in_a_wider_file(warehouse, back, names):
    [wide] = read_bundled(only=names).vintages
    periods, values = wide.periods[: len(PERIODS)], wide.values[: len(PERIODS)].copy()
    values[-1] = values[-1 - back]
    held = Vintage(date(2019, 6, 30), wide.series_ids, periods[:-1], values[:-1], True)
    new = Vintage(date(2019, 7, 31), wide.series_ids, periods, values, True)
    loads = [Load("fred-md", f"{v.vintage_date:%Y-%m}.csv", "0", [v]) for v in (held, new)]
    outcome = "csv" if names and back < 40 else "refused"
    words = f"{outcome}: its values for 2019-06 are those of {periods[-1 - back]}, as if copied"
    assert words in verdict(warehouse, *loads)


def test_policy_rates_may_return_to_old_levels_together(warehouse):
    rate = np.resize(np.repeat([2.0, 2.25, 2.5, 2.25], 5), len(PERIODS))
    rates = rate[:, None] + np.arange(len(NAMES)) / 4
    assert rate[-1] != rate[-2]
    held = load_of(np.vstack([rates[:-1], np.full(len(NAMES), np.nan)]), date(2019, 6, 30))
    assert verdict(warehouse, held, load_of(rates)) == ""


@pytest.mark.parametrize(("undone", "left"), [(2, []), (3, [2])])
def test_a_warning_goes_with_either_load_that_it_compared(warehouse, undone, left):
    def warned(day=date.max):
        return [row["load_id"] for row in warnings_as_of(warehouse, NAMES, day)]

    wrong = replace(only(times(1.5), ALL), origin="wrong.csv")
    verdict(warehouse, held_until(), wrong, only(VALUES, ALL))
    assert (warned(), warned(date(2019, 7, 1))) == ([3], [])
    unload(warehouse, undone)
    assert warned() == left


def test_a_file_that_mends_a_change_of_units_passes(warehouse):
    broken = load_of(times(1000, slice(-30, None)), date(2019, 7, 1))
    assert verdict(warehouse, broken, load_of(VALUES)) == ""


def test_one_publisher_may_trail_another_by_a_month(warehouse):
    ahead = replace(load_of(VALUES, date(2019, 6, 20)), source="fred", origin="fred")
    assert "csv: it is cut short" in verdict(warehouse, ahead, held_until())


@pytest.mark.parametrize(
    "names",
    [
        ["fred-md-vintages.tar.xz"],
        ["real-time/us_release_days.csv.gz", "real-time/germany_release_days.csv.gz"],
        ["formats/rtdsm_ipmMvMd.xlsx", "formats/rtdsm_rucQvMd.xlsx"],
    ],
)
def test_real_vintages_draw_no_doubt(warehouse, reference_data, names):
    loads = (one for name in names for one in read_source(str(reference_data / name), Settings()))
    receipt = store_checked(warehouse, loads, ByHand())
    assert receipt.warnings == ()
    components = load_definition("us", Path("no-home")).series_ids
    noted = warehouse.rows("SELECT series_id, vintage_date FROM store.load_warnings")
    # Claims really came unadjusted in January 2015.
    assert {
        (row["series_id"], f"{row['vintage_date']:%Y-%m}")
        for row in noted
        if row["series_id"] in components
    } <= {("CLAIMSx", "2015-01")}
    assert receipt.revised > 10_000
