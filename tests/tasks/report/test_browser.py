"""The pages in headless Chromium."""

import shutil
import struct
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

from tasks.report.diagnosis import write_diagnosis_page
from tasks.report.forecast import write_forecast_page
from tests.tasks.report.pages import TAGGED, tagged_report

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]
PATIENCE_MS = 60_000
MISFITS = """[...document.querySelectorAll(".chart")].filter(
    (chart) => Math.abs(chart.querySelector("svg").clientWidth - chart.clientWidth) > 1).length"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        pytest.skip("install chromium to test the pages in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a page. Afterwards it must have logged nothing and asked for nothing but itself."""
    context, complaints = browser.new_context(offline=True), []
    context.set_default_timeout(PATIENCE_MS)

    def open_page(path, width=1200):
        page, url = context.new_page(), path.as_uri()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        own = url, "blob:"  # A chart is saved by way of a blob in memory.
        page.on("request", lambda r: r.url.startswith(own) or complaints.append(r.url))
        page.goto(url)
        if page.locator(".chart").count():
            page.wait_for_selector("body.drawn")
        return page

    yield open_page
    context.close()
    assert complaints == []


def drawn_charts(page):
    """Count the charts that have a line or a bar of some size."""
    return page.evaluate(
        """[...document.querySelectorAll(".chart")].filter((chart) =>
            [...chart.querySelectorAll(".js-line, .barlayer path")].some((path) =>
                path.getBBox().width > 2 && path.getBBox().height > 20)).length"""
    )


def overflow(page):
    return page.evaluate("document.documentElement.scrollWidth - innerWidth")


def point_at(page, chart, share, panel=0):
    """Move the mouse to a share of the chart's width, and return the place."""
    plot = page.locator(f"{chart} .nsewdrag").nth(panel)
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    place = box["x"] + share * box["width"], box["y"] + box["height"] / 2
    page.mouse.move(*place)
    return place


def assert_hover(page, chart, text, share=0.5, panel=0):
    point_at(page, chart, share, panel)
    expect(page.locator(f"{chart} .hoverlayer").first).to_contain_text(text, timeout=PATIENCE_MS)


def span_of(page, chart, axis="xaxis"):
    return page.locator(f"{chart} .chart").first.evaluate(f"chart => chart.layout.{axis}.range")


def test_report_draws_hovers_and_zooms(visit, diagnosed_home):
    page = visit(diagnosed_home / "reports" / "seri.html")
    assert drawn_charts(page) == page.locator(".chart").count() == 1 + 6 + 1 + 6
    assert_hover(page, "#index", "(recession)", share=(2009 - 1965) / (2026.5 - 1965))

    page.click("#index [data-years='5']")
    page.wait_for_selector("#index [data-years='5'][aria-pressed=true]")
    assert [edge[:7] for edge in span_of(page, "#index")] == ["2021-07", "2026-07"]

    x, y = point_at(page, "#index", 0.4)
    page.mouse.down()
    page.mouse.move(x + 200, y, steps=3)
    page.mouse.up()
    page.wait_for_selector("#index [data-years='5'][aria-pressed=false]")
    assert [edge[:4] for edge in span_of(page, "#index")] == ["2023", "2024"]

    # October 2025 has no unemployment rate, so the growth shown is dated as a neighbour's.
    page.click("#components [data-years='5']")
    page.wait_for_selector("#components [data-years='5'][aria-pressed=true]")
    for text in ("October 2025", "(September 2025)", "(carried)"):
        assert_hover(page, "#components", text, share=50.8 / 60, panel=1)

    # The unemployment rate's scale follows the zoom, and leaves the 14.8% of 2020 behind.
    assert span_of(page, "#checks", "yaxis")[1] > 14
    page.click("#checks [data-years='5']")
    page.wait_for_selector("#checks [data-years='5'][aria-pressed=true]")
    assert span_of(page, "#checks", "yaxis")[1] < 6


def test_report_fits_a_phone_and_then_paper(visit, diagnosed_home):
    page = visit(diagnosed_home / "reports" / "seri.html", width=375)
    assert (overflow(page), page.evaluate(MISFITS), drawn_charts(page)) == (0, 0, 14)

    page.evaluate(f"""addEventListener("beforeprint", () => window.printed = {{
        misfits: {MISFITS}, width: document.querySelector("#index svg").clientWidth }})""")
    assert page.pdf(format="A4").startswith(b"%PDF")
    assert page.evaluate("printed") == {"misfits": 0, "width": round(180 / 25.4 * 96)}
    assert (overflow(page), page.evaluate(MISFITS)) == (0, 0)


def saved(page, section, kind):
    with page.expect_download() as download:
        page.locator(f"{section} .save").first.get_by_text(kind).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def words_in(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


def test_a_saved_chart_stands_on_its_own(visit, diagnosed_home):
    page = visit(diagnosed_home / "reports" / "seri.html", width=375)
    name, png = saved(page, "#index", "PNG")
    assert name == "united-states-the-probability-of-recession-month-by-month.png"
    assert png.startswith(b"\x89PNG") and struct.unpack(">II", png[16:24]) == (1920, 1080)

    page.click("#index [data-years='5']")
    page.wait_for_selector("#index [data-years='5'][aria-pressed=true]")
    _, svg = saved(page, "#index", "SVG")
    for text in ("United States", "NBER recessions", "Threshold", "FRED-MD", "2024"):
        assert text in words_in(svg)
    assert "1990" not in words_in(svg)
    assert "rgb(255, 255, 255); fill-opacity: 1" in ElementTree.fromstring(svg)[0].get("style")


def assert_names_are_text(page, charts):
    assert TAGGED in page.title()
    assert TAGGED in page.inner_text("h1")
    assert page.evaluate("window.ran") is None
    assert (drawn_charts(page), overflow(page)) == (charts, 0)


def test_report_shows_tags_as_text(visit, tmp_path):
    page = visit(tagged_report(tmp_path), width=375)
    assert_names_are_text(page, charts=3)
    assert TAGGED in page.inner_text("#components table")
    for section in ("#index", "#components", "#checks"):
        assert_hover(page, section, TAGGED)
    assert TAGGED in words_in(saved(page, "#index", "SVG")[1])


def test_diagnosis_shows_tags_as_text(visit, diagnosis, tmp_path):
    page = visit(write_diagnosis_page(diagnosis, tmp_path / "page.html"), width=375)
    assert_names_are_text(page, charts=5)
    assert TAGGED in page.inner_text("footer")
    assert_hover(page, "#series", TAGGED)


def test_forecast_shows_tags_as_text(visit, quarterly_forecast, tmp_path):
    page = visit(write_forecast_page(quarterly_forecast, TAGGED, tmp_path / "page.html"), width=375)
    assert_names_are_text(page, charts=1)
    assert_hover(page, "#fan", TAGGED)
    assert_hover(page, "#fan", "2009Q4", share=0.995)


@pytest.mark.parametrize("width", [320, 700, 1200])
def test_the_overview_fits_and_shows_tags_as_text(visit, desk_home, width):
    page = visit(desk_home / "reports" / "overview.html", width)
    assert (overflow(page), page.evaluate("window.ran")) == (0, None)
    assert page.inner_text("h1") == "1 of 2 indexes signals recession"
    falling, _, broken = page.locator(".board tbody tr").all_inner_texts()
    for text in (TAGGED, "Recession", "+1.0%", "\N{MINUS SIGN}2.0%", "2007Q1", "May 2007"):
        assert text in falling
    assert "No reading yet" in broken and "no index named broken" in page.inner_text("#answer")
    assert "found 3 of its 3 recessions" in page.inner_text("#records")
    assert page.inner_text("main").count("their last month ended") == 1

    page.click("text=5 years")
    assert page.locator(".years span:visible").last.inner_text() == "2007"
    strip, window = (page.locator(s).first.bounding_box() for s in (".window svg", ".window"))
    assert strip["width"] / window["width"] == pytest.approx(268 / 60, rel=0.01)
