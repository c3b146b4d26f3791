"""Bad data from the command line, with a real webhook receiver."""

from datetime import date, timedelta

import pytest

from benchmarks.toy_economy import write_index
from tests.tasks.sources.servers import EurostatServer, FileServer

EVERYTHING = "FROM observations ORDER BY ALL"
CALM = "+" * 12


@pytest.fixture
def next_day(monkeypatch):
    """Start ten days ago. Each call moves today on by one."""
    days = [date.today() - timedelta(10)]
    monkeypatch.setattr("warehouse.clock.today", lambda: days[-1])
    return lambda: days.append(days[-1] + timedelta(1))


def write(path, *rows, header="date,S0"):
    path.write_text("\n".join([header, *rows]))
    return path


def value_of(cliots, month):
    sql = f"FROM observations_as_of('9999-01-01') WHERE period = '{month}-01' ORDER BY series_id"
    return cliots.query(sql)[0]["value"]


def with_zero(path):
    """Spoil a toy vintage's June 2007, and return the true value."""
    [line] = [line for line in path.read_text().splitlines() if line.startswith("6/1/2007,")]
    path.write_text(path.read_text().replace(line, "6/1/2007,0"))
    return float(line.split(",")[1])


@pytest.mark.parametrize("name", ["2008-02.csv", "current.csv"])
def test_a_live_file_cut_short_fails_the_run_and_changes_nothing(
    toy, cliots, webhook, monkeypatch, name
):
    toy.feed(CALM)
    before = cliots.query(EVERYTHING), cliots.query("FROM nowcasts")
    cut = toy.vintage(CALM + "+").read_text().partition("10/1/2001")[0]
    with FileServer({name: cut.encode()}) as server:
        monkeypatch.setenv("CLIOTS_FRED_MD_URL", f"{server.url}/{name}")
        result = cliots("run", "--no-prefect", "--source", "fred-md")
    assert result.code == 1
    assert all(words in result.err for words in ("cut short", "2001-09", "--force", "unload 1"))
    assert (cliots.query(EVERYTHING), cliots.query("FROM nowcasts")) == before
    [alert] = webhook.received
    assert "failed" in alert["title"]
    assert "cut short" in alert["message"]


def test_even_a_forced_load_does_not_move_the_reading_back(toy, cliots):
    toy.feed(CALM)
    cut = toy.vintage("++").rename(toy.folder / "2008-02.csv")
    assert "Stored as load 2" in cliots.ok("ingest", cut, "--force").out
    assert "never moves back" in cliots("run", "--no-prefect").err
    cliots.ok("unload", 2)
    assert "Nothing has changed" in cliots.run().err


def test_another_countrys_series_is_refused_and_can_be_taken_back(cliots, tmp_path):
    rows = [f"{2000 + n // 12}-{n % 12 + 1:02},{8 + abs(n % 80 - 40) / 10}" for n in range(300)]
    foreign = write(tmp_path / "spain.csv", *rows, header="date,unrate")
    cliots.ok("ingest", "bundled")
    unrate = "FROM observations WHERE series_id = 'UNRATE' ORDER BY ALL"
    before = cliots.query(unrate)
    refused = cliots("ingest", foreign)
    assert (refused.code, "rewrites UNRATE" in refused.err) == (1, True)
    assert "a --name of their own" in refused.err
    assert "cliots unload 2" in cliots.ok("ingest", foreign, "--force").err
    assert "cliots unload 2" in cliots.ok("ingest", "bundled").err
    assert "spain.csv" in cliots.ok("unload", "--list").out
    cliots.ok("unload", 2)
    assert cliots.query(unrate) == before
    assert "spain.csv" not in cliots.ok("unload", "--list").out
    assert [cliots("unload", *ids).code for ids in ([], [2], [1, 3])] == [2, 1, 1]
    assert cliots.query(unrate) == before


@pytest.mark.parametrize("first", ["ingest", "run"])
def test_a_correction_outlives_the_publishers_unchanged_file(toy, cliots, next_day, first):
    path = toy.vintage(CALM)
    true = with_zero(path)
    # Without FRED-MD's heading it does not say when it became known, and so is dated each day.
    rows = [
        f"{line.split('/')[2][:4]}-{int(line.split('/')[0]):02},{line.split(',')[1]}"
        for line in path.read_text().splitlines()[2:]
    ]
    published = write(toy.folder / "published.csv", *rows)
    if first == "ingest":
        cliots.ok("ingest", published)
    assert "S0 is 0" in cliots("run", "--no-prefect", "--source", published).err
    cliots.ok("ingest", write(toy.folder / "fix.csv", f"2007-06,{true}"))
    for _ in range(2):
        next_day()
        result = cliots.run("--source", published)
        assert value_of(cliots, "2007-06") == true
    assert "Already held" in result.err
    assert len(cliots.query("FROM loads")) == 2


def test_bytes_seen_before_count_if_put_back_redated_or_read_otherwise(cliots, tmp_path, next_day):
    path = tmp_path / "mine.csv"

    def ingest(value, *flags):
        next_day()
        out = cliots.ok("ingest", write(path, f"2007-06,{value}"), *flags).out
        return "Stored" in out, value_of(cliots, "2007-06")

    assert [ingest(x) for x in (1, 1, 2, 1)] == [(True, 1), (False, 1), (True, 2), (True, 1)]
    assert [ingest(1, "--vintage", "2008-01-01")[0] for _ in range(2)] == [True, False]
    assert ingest(1, "--name", "T")[0]
    assert ingest(1, "--force")[0]


def test_going_back_to_a_services_earlier_query_restores_its_values(cliots, monkeypatch):
    keys = {"output/M.A": {"2007-06": 1.0}, "output/M.B": {"2007-06": 1.1}}
    with EurostatServer(keys) as server:
        monkeypatch.setenv("CLIOTS_EUROSTAT_URL", server.url)
        for key in "ABA":
            cliots.ok("ingest", f"eurostat:output/M.{key}", "--name", "S0")
    assert value_of(cliots, "2007-06") == 1


def test_after_an_unload_the_next_run_goes_back_and_withdraws_the_signal(toy, cliots, webhook):
    toy.feed(CALM)
    good = cliots.ok("status", "--json").json()
    toy.feed(CALM + "---")
    cliots.ok("unload", 2)
    assert cliots.ok("status", "--json").json()["state"] == "recession"
    cliots.ok("report")
    cliots.run()
    now = cliots.ok("status", "--json").json()
    keys = ("as_of", "period", "value", "state")
    assert [now[key] for key in keys] == [good[key] for key in keys]
    assert cliots.query("SELECT max(period) AS last FROM seri") == [{"last": good["period"]}]
    assert len(cliots.query("FROM nowcasts")) == 3
    assert "Nothing has changed" in cliots.run().err
    # The same file can be loaded again, and is news again.
    toy.feed(CALM + "---")
    crossings = [a for a in toy.alerts("kind", "title") if a[0] in ("start", "end")]
    assert [kind for kind, _ in crossings] == ["start", "end", "start"]
    assert "withdraw" in crossings[1][1].lower()
    assert crossings[1][1] in webhook.titles


def test_one_alert_each_time_a_component_leaves(toy, cliots, webhook):
    def lost():
        return [title for title in webhook.titles if "has lost" in title]

    write_index(toy.home, names=("Output", "Jobs", "Sales"))
    toy.feed(CALM, S1=CALM, S2=CALM)
    for months, is_empty, alerts in [(13, True, 2), (14, True, 2), (15, False, 2), (16, True, 4)]:
        path = toy.vintage("+" * months, S1="+" * months, S2="+" * months)
        if is_empty:
            lines = path.read_text().splitlines()
            lines[2:] = [line.rsplit(",", 2)[0] + ",," for line in lines[2:]]
            path.write_text("\n".join(lines))
        cliots.run("--source", path)
        assert len(lost()) == alerts
    assert lost()[:2] == ["toy has lost a component: Jobs", "toy has lost a component: Sales"]


def test_a_corrected_title_shows_after_the_next_run(toy, cliots, webhook):
    toy.feed(CALM + "---")
    told = len(webhook.received)
    write_index(toy.home, extra='title = "Factories"')
    cliots.run()
    assert cliots.ok("status", "--json").json()["title"] == "Factories"
    assert len(webhook.received) == told


def test_a_dry_run_shows_what_would_change_and_stores_nothing(toy, cliots):
    assert "276 values added" in cliots.ok("ingest", toy.vintage(CALM), "--dry-run").out
    assert not (toy.home / "private").exists()
    cliots.ok("ingest", toy.vintage(CALM))
    before = (toy.home / "cliots.duckdb").read_bytes()
    shown = cliots.ok("ingest", toy.vintage("+" * 11 + "-+"), "--dry-run").out.splitlines()
    assert shown[2].split() == ["S0", "monthly", "1985-01", "2008-01", "2008-02-29", "1", "1", "0"]
    refused = cliots("ingest", toy.vintage("+"), "--vintage", "2008-03-01", "--dry-run")
    assert (refused.code, "cut short" in refused.err, "2007-01" in refused.out) == (1, True, True)
    assert (toy.home / "cliots.duckdb").read_bytes() == before


def test_series_lists_what_is_held_and_which_load_gave_it(toy, cliots):
    cliots.ok("ingest", toy.vintage(CALM), toy.vintage(CALM + "+"))
    row = ["S0", "monthly", "1985-01", "2008-01", "2", "2008-02-29", "fred-md", "2"]
    assert cliots.ok("series").out.splitlines()[2].split() == row
    assert cliots.ok("series", "--json").json()[0]["aliases"] == []


def test_a_true_signal_dated_before_an_unloaded_false_one_is_sent(toy, cliots, webhook):
    toy.feed("+++", "+++++--")
    cliots.ok("unload", 2)
    assert "Load 2 was undone after this reading" in cliots.ok("status").err
    assert "was undone" not in cliots.run().err
    toy.feed("+++-")
    assert webhook.titles[-1] == "toy signals the start of a recession in April 2007"


def rebased_update(toy, months, factor):
    """Write the last year of a toy vintage as an ordinary file, on another base."""
    rows = [line.split(",") for line in toy.vintage(months).read_text().splitlines()[-12:]]
    months = (f"{day.split('/')[2]}-{day.split('/')[0]:0>2}" for day, _ in rows)
    lines = (f"{m},{float(value) * factor}" for m, (_, value) in zip(months, rows, strict=True))
    return write(toy.folder / "update.csv", *lines)


def test_the_gates_warning_reaches_the_alert_and_the_reading(toy, cliots, webhook):
    toy.feed(CALM)
    cliots.ok("ingest", rebased_update(toy, CALM + "-", 0.93), "--vintage", "2008-02-20")
    cliots.run()
    words = "Load 2, the newest of S0, drew a warning: S0 is about 0.93 times its stored values"
    [start] = [alert for alert in webhook.received if "start of a recession" in alert["title"]]
    assert words in start["message"] and "`cliots unload 2`" in start["message"]
    assert words in " ".join(cliots("status", "--json").json()["warnings"])
    assert words in (toy.home / "reports/toy.html").read_text("utf-8")

    assert "drew a warning" not in cliots.run("--as-of", "2008-02-10").err
    assert "drew a warning" in cliots.run().err
    assert "drew a warning" not in toy.feed(CALM + "-").err


def test_a_load_that_is_insisted_on_is_not_warned_of_again(toy, cliots):
    toy.feed(CALM)
    update = rebased_update(toy, CALM + "-", 0.93)
    assert "0.93 times" in cliots.ok("ingest", update, "--vintage", "2008-02-20", "--force").err
    assert "0.93 times" not in cliots.run().err
