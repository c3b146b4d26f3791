"""The report against the views that analysts see."""

import shutil
from datetime import date

import pytest

from tasks.report.monthly import write_report
from tests.tasks.report.pages import Page, marked, points, shaded
from warehouse.reader import open_reader
from warehouse.writer import open_writer


@pytest.fixture(scope="module")
def page(diagnosed_home):
    return Page(diagnosed_home / "reports" / "seri.html")


@pytest.fixture
def months(diagnosed_home):
    """Read a view's column by month: months(column, "view WHERE ...")."""
    with open_reader(diagnosed_home) as warehouse:
        yield lambda column, rows: {
            f"{row['period']:%Y-%m}": row[column]
            for row in warehouse.rows(f"SELECT * FROM {rows} ORDER BY period")
        }


@pytest.fixture
def home(diagnosed_home, tmp_path):
    return shutil.copytree(diagnosed_home, tmp_path / "home")


def test_index_is_drawn_with_its_threshold_and_recessions(page, months):
    (chart,) = page.charts["index"]
    assert points(chart["data"][0]) == months("value", "seri")
    assert [s["y0"] for s in chart["layout"]["shapes"] if s["type"] == "line"] == [0.5]
    # The NBER dates eight recessions since 1965; the last covers March and April 2020.
    assert len(shaded(chart)) == 8
    assert shaded(chart)[-1] == ("2020-02-15", "2020-04-16")


def test_screened_and_carried_months_are_marked(page, months):
    chart, rows = page.charts["components"][0], "components WHERE component = 'Unemployment'"
    growth, screened, probability, _ = chart["data"]
    assert points(probability) == months("filtered_probability", rows)
    assert points(growth)["2020-04"] == pytest.approx(100 * months("growth", rows)["2020-04"])
    assert screened["x"] == list(months("growth", f"{rows} AND screened"))
    assert points(screened)["2020-04"] == chart["layout"]["yaxis"]["range"][0]
    assert marked(chart, "circle-open") == ["2025-10", "2026-03"]
    assert points(growth)["2025-10"] is None


def test_without_a_backtest_the_sahm_rule_is_called_hindsight(page):
    assert "This is hindsight, not a real-time record" in page.text["record"]
    assert "cliots backtest" in page.text["record"]
    (sahm,) = (t for t in page.charts["record"][0]["data"] if t.get("name") == "Sahm rule")
    # FRED's SAHMREALTIME has 0.57 for August 2024, and revisions have left it so.
    assert points(sahm)["2024-08"] == 0.57


def test_verdicts_stand_under_their_series_and_its_outliers(page, months, diagnosed_home):
    with open_reader(diagnosed_home) as warehouse:
        verdicts = warehouse.rows("FROM verdicts")
    for verdict, chart in zip(verdicts, page.charts["checks"], strict=True):
        assert verdict["verdict"] in page.text["checks"]
        types = months("type", f"outliers WHERE series_id = '{verdict['series_id']}'")
        for code, symbol in {"AO": "circle", "LS": "square", "TC": "diamond"}.items():
            assert marked(chart, f"{symbol}-open") == [m for m in types if types[m] == code]
    assert "2020-04" in months("type", "outliers WHERE series_id = 'UNRATE'")


def test_a_failed_diagnostic_is_told(home):
    with open_writer(home) as warehouse:
        warehouse.execute("UPDATE store.diagnostics SET error = 'Too short.' WHERE test = 'gph'")
        assert "Too short." in Page(write_report(warehouse, home, "seri")).text["checks"]


def test_only_the_last_twelve_past_pages_are_kept(home):
    folder = home / "reports"
    for year in range(2030, 2050):
        (folder / f"seri.as-of-{year}-01-31.html").touch()
    spared = [folder / "other.as-of-2030-01-31.html", folder / "seri.as-of-my-notes.html"]
    for path in spared:
        path.touch()
    with open_reader(home) as warehouse:
        newest = write_report(warehouse, home, "seri", date(2026, 9, 15))
    assert newest == folder / "seri.as-of-2026-08-31.html"
    assert len(list(folder.glob("seri.as-of-2*"))) == 12
    assert all(path.exists() for path in [newest, folder / "seri.html", *spared])


def test_any_index_name_gets_a_file_of_its_own_among_the_reports(home):
    names, paths = ["../seri", "..\\seri", "a b", "a-b", "***", "é" * 300], set()
    with open_writer(home) as warehouse:
        for name in names:
            warehouse.execute("UPDATE store.nowcasts SET index_name = ?", name)
            paths.add(write_report(warehouse, home, name))
    assert len(paths) == len(names)
    assert set((home / "reports").iterdir()) == paths | {home / "reports" / "seri.html"}
