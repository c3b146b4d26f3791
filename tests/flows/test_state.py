"""The state depends on the active loads alone, and a run and a backtest agree on it."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from tasks.index import state
from tests.flows.conftest import Cliots
from tests.flows.snapshot_files import write_vintage
from tests.tasks.index.samples import bundled, shipped

US = ("--index", "us")
KEYS = ("as_of", "period", "state", "since", "unconfirmed")


def slip(frame):
    frame.loc[frame.index[-1], "IPMANSICS"] /= 10


def reading(cliots):
    return cliots("status", "--json", *US).json()


def crossings(cliots):
    alerts = cliots("alerts", "list", "--json").json()
    return [alert for alert in alerts if alert["kind"] in ("start", "end")]


@pytest.fixture
def slipped(cliots, tmp_path):
    """A home whose second load, through June 1989, has a slipped decimal in production."""
    cliots.run(*US, "--source", write_vintage(tmp_path, "1989-06"))
    cliots.run(*US, "--source", write_vintage(tmp_path, "1989-07", slip))
    now = reading(cliots)
    assert (now["state"], now["unconfirmed"]) == ("recession", True)
    return cliots


@pytest.mark.parametrize("by", ["publisher", "user"])
def test_an_unconfirmed_signal_is_withdrawn_once_its_value_is_corrected(slipped, tmp_path, by):
    if by == "user":
        true = bundled().levels["IPMANSICS"][bundled().periods == np.datetime64("1989-06")][0]
        (tmp_path / "fix.csv").write_text(f"date,IPMANSICS\n1989-06,{true}\n")
        slipped.ok("ingest", tmp_path / "fix.csv")
    else:
        slipped.ok("ingest", write_vintage(tmp_path, "1989-08"))
    slipped.run(*US)
    now = reading(slipped)
    # Between the thresholds, where a confirmed signal would have been carried.
    assert now["rule"]["exit"] < now["value"] < now["rule"]["entry"]
    assert (now["state"], now["unconfirmed"]) == ("expansion", False)
    titles = [alert["title"] for alert in slipped("alerts", "list", "--json").json()]
    assert titles[-1] == "us withdraws its recession signal: back to expansion"
    assert not any("now confirmed" in title for title in titles)


def test_a_signal_that_one_outlying_month_gave_is_withdrawn_and_not_ended(slipped, tmp_path):
    def stands(frame):
        frame.loc["1989-06-01", "IPMANSICS"] /= 10

    slipped.run(*US, "--source", write_vintage(tmp_path, "1990-03", stands))
    assert "withdraws its recession signal" in crossings(slipped)[1]["title"]


def test_an_unload_is_named_as_the_cause_and_leaves_no_trace_in_the_reading(slipped, tmp_path):
    (tmp_path / "more.csv").write_text("date,UNRATE\n1989-07,5.2\n")
    slipped.ok("ingest", tmp_path / "more.csv")
    slipped.run(*US)
    slipped.ok("unload", 2, 3)
    slipped.run(*US)
    assert "Cause: the unloading of loads 2, 3." in crossings(slipped)[-1]["body"]
    assert reading(slipped)["as_of"] == "1989-06-30"


def test_loading_or_unloading_an_older_vintage_can_change_the_state(cliots, tmp_path):
    def worse(frame):
        factors = {"UNRATE": 1.08, "IPMANSICS": 0.985, "HWI": 0.93, "USCONS": 0.985}
        for name, factor in (factors | {"CMRMTSPLx": 0.975, "CLAIMSx": 1.15}).items():
            frame.loc[frame.index[-1], name] *= factor

    cliots.run(*US, "--source", write_vintage(tmp_path, "1989-08"))
    alone = reading(cliots)
    cliots.ok("ingest", write_vintage(tmp_path, "1989-07", worse))
    cliots.run(*US)
    assert (alone["state"], reading(cliots)["state"]) == ("expansion", "recession")
    cliots.ok("unload", 2)
    assert "Nothing has changed" not in cliots.run(*US).err
    assert [reading(cliots)[key] for key in KEYS] == [alone[key] for key in KEYS]
    assert [alert["kind"] for alert in crossings(cliots)] == ["start", "end"]


def test_a_state_is_carried_for_five_years_at_most():
    def day(months, values):
        return state.Day((np.datetime64("2000-01") + months).item(), np.array(values))

    now = state.next_state(shipped("us"), None, day(0, [0.0, 0.95]))
    carried = []
    for months in range(1, 63):
        now = state.next_state(shipped("us"), now, day(months, [0.0] + [0.5] * (months + 1)))
        carried.append(now.in_recession)
    assert carried == [True] * 60 + [False] * 2


def test_a_splice_from_a_discontinued_series_changes_no_backtest(cliots, tmp_path):
    frame = pd.DataFrame({name: bundled().levels[name] for name in ("INDPRO", "PAYEMS")})
    frame.index = pd.Index(bundled().periods.astype(str), name="date")
    frame["OLD"], frame["NEW"] = frame["INDPRO"][:"2011-06"], frame["INDPRO"]["2011-01":]
    frame.to_csv(tmp_path / "data.csv")
    cliots.ok("ingest", tmp_path / "data.csv")
    cards = []
    for keys in ('series = "INDPRO"', 'series = "OLD"\nsplice = ["NEW"]'):
        (index := tmp_path / "mine.toml").write_text(
            f'method = "joint"\nchronology = "nber"\n[[components]]\n{keys}\n'
        )
        window = ("--from", "2007-10", "--to", "2010-03")
        cards.append(cliots("backtest", "--index", index, *window, "--json").json())
    assert [signal["kind"] for signal in cards[0]["signals"]] == ["start", "end"]
    assert (cards[1]["signals"], cards[1]["qps"]) == (cards[0]["signals"], cards[0]["qps"])


def test_any_history_of_loads_gives_the_state_of_a_fresh_home(cliots, tmp_path):
    """A seeded walk through loads in any order, typos, corrections, unloads and runs."""
    rng, month = np.random.default_rng(2), np.datetime64("1990-06")
    index = tmp_path / "walk.toml"
    components = [("IPMANSICS", 1), ("UNRATE", -1), ("USCONS", 1)]
    index.write_text(
        'method = "joint"\nchronology = "nber"\ntraining.start = "1978-01"\n'
        + "".join(f'[[components]]\nseries = "{s}"\nsign = {sign}\n' for s, sign in components)
    )
    active, seen, ids = {}, set(), iter(range(1, 100))

    def load(of, edit=None):
        load_id = next(ids)
        active[load_id] = write_vintage(tmp_path / str(load_id), str(of), edit)
        cliots.ok("ingest", "--force", active[load_id])

    def run(home):
        home.run("--index", index)
        return home("status", "--json", "--index", index).json()

    for back in (3, 2, 0):
        load(month - back)
    for turn in range(7):
        actions = ["next", "next", "typo", "typo", "correct", "older", "unload", "unload"]
        for action in rng.choice(actions, 2):
            if action == "unload" and len(active) > 3:
                load_id = int(rng.choice(list(active)[3:]))
                cliots.ok("unload", load_id)
                del active[load_id]
            elif action in ("correct", "older"):
                load(month - (action == "older"), slip if rng.random() < 0.3 else None)
            else:
                month += 1
                load(month, slip if action == "typo" else None)
        now = run(cliots)
        fresh = Cliots(tmp_path / f"fresh-{turn}", cliots.capsys)
        fresh.ok("ingest", "--force", *active.values())
        expected = run(fresh)
        assert [now[key] for key in KEYS] == [expected[key] for key in KEYS]
        cliots.ok("backtest", "--index", index, "--every-vintage")
        (last,) = cliots.query("FROM backtests ORDER BY as_of DESC LIMIT 1")
        assert [last[key] for key in KEYS[:3]] == [now[key] for key in KEYS[:3]]
        seen.add((now["state"], now["unconfirmed"]))
    kinds = [alert["kind"] for alert in crossings(cliots)]
    assert len(kinds) > 1 and all(a != b for a, b in pairwise(kinds))
    assert len(seen) > 1
