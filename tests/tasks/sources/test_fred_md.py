"""FRED-MD's files, its site, and the bundled snapshot."""

from datetime import date

import pytest

from tasks.errors import TaskError
from tests.tasks.sources.reading import TODAY, cells, read_loads, read_vintages
from tests.tasks.sources.servers import PAGE, FileServer, fred_md_file

NAMES = ("UNRATE", "HWI", "S&P 500")
FILE = fred_md_file("2023-11", [(3.7, 8900, ""), (3.8, 8950.5, ""), (3.9, "", "")], NAMES)
CELLS = {
    "UNRATE": {"2023-11": 3.7, "2023-12": 3.8, "2024-01": 3.9},
    "HWI": {"2023-11": 8900, "2023-12": 8950.5},
    "S&P 500": {},
}


LANDING = "research/economists/mccracken/fred-databases"


def landing_page(link):
    return (
        '<html><a href="/quarterly/2026-08-qd.csv">current.csv</a>'
        '<a href="/2026-07-md.csv">2026-07.csv</a>'
        f'<a class="file" href="{link}?sc_lang=en&amp;hash=1F">\n<b>current.csv</b></a></html>'
    ).encode()


def ending(month):
    return fred_md_file(month, [(4.1, 7000)])


@pytest.fixture
def site(monkeypatch, pauses):
    with FileServer() as server:
        monkeypatch.setenv("CLIOTS_FRED_MD_URL", server.url)
        yield server


@pytest.mark.parametrize(
    "content",
    [
        FILE,
        FILE + b",,,\r\n",
        FILE.decode().replace(",", "\t").encode("utf-16"),
        FILE.replace(b",", b";").replace(b".", b","),
        FILE.replace(b"/20", b"/").replace(b"sasdate", b"Date"),
        FILE.replace(b"Transform:,2,2,2\r\n", b""),
    ],
)
def test_a_file_is_a_whole_vintage_however_it_was_saved(save, content):
    [vintage] = read_vintages(save(content, "2024-02.csv"))
    assert (vintage.whole, vintage.vintage_date, cells(vintage)) == (True, date(2024, 2, 29), CELLS)


@pytest.mark.parametrize(
    ("name", "last_row", "flag", "day"),
    [
        ("2026-rev-07-md.csv", "2026-06", None, date(2026, 7, 31)),
        ("2026-09-md.csv", "2026-08", None, TODAY),
        ("current.csv", "2026-05", None, date(2026, 6, 30)),
        ("2026-07.csv", "2026-06", date(2026, 7, 9), date(2026, 7, 9)),
    ],
)
def test_the_day_on_which_a_file_counts_as_known(save, name, last_row, flag, day):
    assert read_vintages(save(ending(last_row), name), vintage=flag)[0].vintage_date == day


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("2026-10.csv", FILE, "is named for 2026-10, but today"),
        ("2023-12.csv", FILE, "cannot have been known on 2023-12-31"),
        ("2024-02.csv", FILE[:-5], "line 5 has 2 of 4 cells"),
        ("2024-02.csv", FILE.replace(b"3.8", b"3.8.1"), "line 4: '3.8.1'"),
        ("2024-02.csv", FILE.replace(b"3.8", b"3e999"), "line 4: '3e999'"),
        ("2024-02.csv", FILE + b"12/1/2023,1,2,", "line 4 and line 6"),
        ("2024-02.csv", FILE.replace(b"HWI", b"UNRATE"), "give UNRATE two values"),
    ],
)
def test_the_quick_path_lets_no_damage_through(save, name, content, cause):
    with pytest.raises(TaskError, match=cause):
        read_vintages(save(content, name))


def test_the_quarterly_companion_is_quarterly(save):
    content = "sasdate,GDP\nfactors,0\ntransform,5\n9/1/2023,21\n12/1/2023,22\n3/1/2024,23\n"
    [vintage] = read_vintages(save(content))
    assert (vintage.frequency, vintage.vintage_date) == ("quarterly", date(2024, 4, 30))
    assert cells(vintage) == {"GDP": {"2023-07": 21, "2023-10": 22, "2024-01": 23}}


def test_a_file_that_ends_long_before_its_name_draws_a_warning(save, capsys):
    read_vintages(save(FILE, "2024-08.csv"))
    assert "named for 2024-08 but ends in 2024-01" in capsys.readouterr().err


def test_each_file_of_a_folder_follows_its_own_header(save, tmp_path):
    save(FILE, "2024-02.csv")
    save(FILE.replace(b"UNRATE,HWI", b"HWI,UNRATE").replace(b"3.9", b"4"), "2024-03.csv")
    first, second = map(cells, read_vintages(tmp_path))
    assert first == CELLS
    assert (second["UNRATE"], second["HWI"]) == (CELLS["HWI"], CELLS["UNRATE"] | {"2024-01": 4})


@pytest.mark.parametrize(
    ("files", "newest"),
    [
        ({"2026-08-md.csv": "2026-07", "2026-07-md.csv": "2026-06"}, "2026-08-md.csv"),
        ({"2026-03.csv": "2026-02", "current.csv": "2025-01"}, "2026-03.csv"),
        ({"2026-03.csv": "2026-02", "current.csv": "2026-07"}, "current.csv"),
        ({"2026-08-md.csv": "2026-07", "2026-rev-08-md.csv": "2026-07"}, "2026-rev-08-md.csv"),
    ],
)
def test_the_newest_file_on_the_site_is_found(site, files, newest):
    site.files = {name: ending(month) for name, month in files.items()} | {"2026-09-md.csv": PAGE}
    [load] = read_loads("fred-md")
    assert (load.source, load.origin) == ("fred-md", f"{site.url}/{newest}")


def test_the_publishers_link_is_followed_before_any_name_is_guessed(site):
    site.files = {
        LANDING: landing_page("/moved/fred-md_2026m08.csv"),
        "moved/fred-md_2026m08.csv": ending("2026-07"),
        "2026-07-md.csv": ending("2026-06"),
    }
    [load] = read_loads("fred-md")
    assert load.origin == f"{site.url}/moved/fred-md_2026m08.csv"
    assert [query for _, query in site.requests] == [{}, {"sc_lang": "en", "hash": "1F"}]


@pytest.mark.parametrize(
    ("page", "warning"),
    [
        (landing_page("/2026-08-md.csv"), "2026-08-md.csv, which is missing"),
        (landing_page("/current.csv"), ""),
        (landing_page("http://[/2026-08-md.csv"), ""),
        (403, "answered 403"),
        (503, "answered 503"),
    ],
)
def test_names_are_guessed_when_the_page_does_not_help(site, capsys, page, warning):
    site.files = {LANDING: page, "current.csv": FILE, "2026-07-md.csv": ending("2026-06")}
    [load] = read_loads("fred-md")
    assert load.origin == f"{site.url}/2026-07-md.csv"
    said = capsys.readouterr().err
    assert warning in said if warning else not said


def test_names_are_guessed_when_the_page_stalls(site, monkeypatch, capsys):
    monkeypatch.setenv("CLIOTS_HTTP_TIMEOUT_SECONDS", "0.3")
    site.files, site.faults = {"2026-08-md.csv": ending("2026-07")}, ["hang"] * 4
    [load] = read_loads("fred-md")
    assert load.origin == f"{site.url}/2026-08-md.csv"
    assert "could not be read, so file names are guessed" in capsys.readouterr().err


def test_a_mirrors_page_never_leads_to_another_host(site):
    with FileServer({"2026-08-md.csv": ending("2026-07")}) as publisher:
        site.files = publisher.files | {LANDING: landing_page(f"{publisher.url}/2026-08-md.csv")}
        [load] = read_loads("fred-md")
    assert (load.origin, publisher.requests) == (f"{site.url}/2026-08-md.csv", [])


@pytest.mark.parametrize("page", [404, landing_page("/2026-08-md.csv")])
def test_a_refused_file_never_gives_way_to_an_older_one(site, page):
    site.files = {LANDING: page, "2026-08-md.csv": 403, "2026-07-md.csv": ending("2026-06")}
    with pytest.raises(TaskError, match=r"2026-08-md.csv was refused \(403"):
        read_vintages("fred-md")


def test_a_site_that_refuses_everything_is_asked_twice(site):
    site.faults = [403] * 100
    with pytest.raises(TaskError, match="was refused"):
        read_vintages("fred-md")
    assert len(site.requests) == 2


def test_the_setting_may_name_one_file(site, monkeypatch):
    site.files["moved/2024-02.csv"] = FILE
    monkeypatch.setenv("CLIOTS_FRED_MD_URL", f"{site.url}/moved/2024-02.csv")
    assert cells(*read_vintages("fred-md")) == CELLS


def test_a_failing_site_never_gives_way_to_an_older_file(site):
    with pytest.raises(TaskError, match="set CLIOTS_FRED_MD_URL"):
        read_vintages("fred-md")
    site.files["current.csv"], site.faults = FILE, [None, None] + [503] * 4
    with pytest.raises(TaskError, match="503"):
        read_vintages("fred-md")


def test_the_bundled_snapshot_is_one_whole_vintage():
    [load] = read_loads("bundled")
    [vintage] = load.vintages
    assert (load.source, load.origin) == ("bundled", "FRED-MD 2026-08")
    assert (vintage.vintage_date, vintage.whole) == (date(2026, 8, 31), True)
    assert vintage.periods[[0, -1]].astype(str).tolist() == ["1959-01", "2026-07"]
    unemployment = cells(vintage)["UNRATE"]
    assert (unemployment["2020-04"], "2025-10" in unemployment) == (14.8, False)
    with pytest.raises(TaskError, match="Leave out --vintage"):
        read_vintages("bundled", vintage=TODAY)
