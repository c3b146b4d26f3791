"""`cliots export`, read back with openpyxl."""

import io
import json
import re
import zipfile
from datetime import date, datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from xlsxwriter import Workbook

from benchmarks.toy_economy import write_index
from tasks.report.workbook.sheets import Column, Sheets

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


def rows(sheet):
    header, *body = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in body]


def test_the_workbook_holds_what_the_warehouse_does(cliots, bundled_home, tmp_path):
    path = tmp_path / "new" / "desk.XLSX"
    assert cliots.copy_from(bundled_home).ok("export", "--output", path).out == f"{path}\n"
    book, status = load_workbook(path), cliots("status", "--json").json()
    assert book.sheetnames == ["Readings", "Components", "Recessions", "seri", "seri components"]
    (reading,) = rows(book["Readings"])
    assert (reading["Month"], reading["Unconfirmed"]) == (datetime(2026, 7, 1), False)
    assert reading["Track record"] == status["track_record"]
    assert reading["Probability"] == pytest.approx(status["value"])

    history, stored = rows(book["seri"]), cliots.query("FROM seri ORDER BY period")
    assert [f"{row['Month']:%Y-%m-%d}" for row in history] == [row["period"] for row in stored]
    values = [row["Probability of recession"] for row in history]
    assert values == pytest.approx([row["value"] for row in stored])
    parts = [
        sum(value or 0 for name, value in row.items() if name.endswith(": contribution"))
        for row in rows(book["seri components"])
    ]
    assert parts[-len(values) :] == pytest.approx(values)
    latest = sum(row["Contribution"] or 0 for row in rows(book["Components"]))
    assert latest == pytest.approx(status["value"])
    # The NBER's peak of December 2007 and trough of June 2009.
    recession = ("seri", "dated", datetime(2008, 1, 1), datetime(2009, 6, 1), 18, None)
    assert recession in book["Recessions"].values

    chart = ElementTree.fromstring(zipfile.ZipFile(path).read("xl/charts/chart1.xml"))
    for kind, heading in {"area": "Dated recession", "line": "Probability of recession"}.items():
        cached = chart.find(f".//{CHART}{kind}Chart//{CHART}val").iter(f"{CHART}v")
        assert [float(v.text) for v in cached] == pytest.approx([row[heading] for row in history])
    assert chart.find(f".//{CHART}dateAx") is not None


def test_a_joint_index_says_what_it_would_take(cliots, bundled_home, tmp_path):
    cliots.copy_from(bundled_home).run("--index", "us")
    cliots.ok("export", "--index", "us", "--output", tmp_path / "us.xlsx")
    figures = cliots("status", "--index", "us", "--json").json()["what_it_would_take"]["figures"]
    sheet = rows(load_workbook(tmp_path / "us.xlsx")["What it would take"])
    assert figures and {row["Component"]: row["Next value"] for row in sheet} == pytest.approx(
        {figure["component"]: figure["value"] for figure in figures}
    )


def test_names_stay_text_and_an_index_with_no_reading_says_why(toy, cliots, tmp_path):
    title, names = "=Readings!A1\x07", ("{=1+1}", "https://example.org", "<r>&</r>")
    write_index(toy.home, names=names, extra=f"title = {json.dumps(title)}")
    (toy.home / "indexes/toy.toml").rename(toy.home / "indexes/=it's [1].toml")
    (toy.home / "cliots.toml").write_text('''index = "=it's [1]"''')
    toy.feed("+++--", S1="+++--", S2="+++--")
    (toy.home / "cliots.toml").write_text("""watch = ["us", "=it's [1]"]""")
    path = tmp_path / "desk.xlsx"
    assert "no reading of us" in cliots.ok("export", "--output", path).err

    book = load_workbook(path)
    ours, missing = rows(book["Readings"])
    assert (ours["Index"], ours["Title"][:12]) == ("=it's [1]", title[:12])
    assert missing["Probability"] is None and "us has no reading yet" in missing["Warnings"]
    assert tuple(row["Component"] for row in rows(book["Components"])) == names
    assert rows(book["Recessions"])[-1]["Note"] == "Not over"
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    chart = ElementTree.fromstring(zipfile.ZipFile(path).read("xl/charts/chart1.xml"))
    assert {f.text.partition("!")[0] for f in chart.iter(f"{CHART}f")} == {"'it s 1'"}


def test_any_name_gives_a_sheet_of_its_own_and_an_early_date_is_kept():
    names = ["Readings", "readings", "History", "'", "", "a/b", "a:b", "x" * 40, "x" * 41]
    names += ["\N{MATHEMATICAL BOLD CAPITAL A}" * 20, "\udcff\n", "Türkiye"]
    content = io.BytesIO()
    with Workbook(content) as book:
        sheets = Sheets(book)
        for name in names:
            for ending in ("", " components"):
                table = [[name], [date(1899, 12, 1)], [float("nan")]]
                sheets.fill(sheets.add(name, ending), [Column(name)], table)
    book = load_workbook(content)
    assert len({name.lower() for name in book.sheetnames} - {"history"}) == 2 * len(names)
    for name in book.sheetnames:
        assert len(name.encode("utf-16-le")) <= 62 and not re.search(r"[\[\]:*?/\\']", name)
    assert list(book["Türkiye"].values) == [("Türkiye",), ("Türkiye",), ("1899-12-01",)]


def test_a_refused_export_leaves_the_old_file(cliots, bundled_home, tmp_path, monkeypatch):
    def refusal(name):
        result = cliots("export", "--output", folder / name)
        assert result.code == 1
        return result.err

    def in_use(*_):
        raise PermissionError(13, "Access is denied")

    cliots.copy_from(bundled_home).ok("status")
    (folder := tmp_path / "out").mkdir()
    (folder / "desk.xlsx").write_text("old")
    assert "must end in .xlsx" in refusal("desk.csv")
    assert "Cannot write the workbook" in refusal("desk.xlsx/below.xlsx")
    for lock in ("~$desk.xlsx", ".~lock.desk.xlsx#"):
        (folder / lock).touch()
        assert "is open in Excel or LibreOffice" in refusal("desk.xlsx")
        (folder / lock).unlink()
    monkeypatch.setattr(Path, "replace", in_use)  # As Windows does.
    assert "open in another program" in refusal("desk.xlsx")
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"desk.xlsx": "old"}


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("chart.PNG", "press PNG or SVG"), ("a.pdf", "print it"), ("a.xlsx", "cliots export")],
)
def test_a_page_is_not_written_under_another_kinds_name(cliots, bundled_home, name, remedy):
    result = cliots.copy_from(bundled_home)("report", "--output", cliots.home / name)
    assert result.code == 1 and remedy in result.err and not (cliots.home / name).exists()
