"""The two methods from the command line: their records, their alerts and their doubts."""

from pathlib import Path

import pytest

from benchmarks.economies import GERMANY
from benchmarks.toy_economy import write_index
from flows.cli import main
from tasks.index.catalogue import SHIPPED
from tests.flows.snapshot_files import write_vintage

READING = "SELECT as_of, period, value, state FROM"


@pytest.fixture
def release_days(cliots, reference_data, build_once):
    def ingest(folder):
        with pytest.raises(SystemExit) as exit_:
            main(
                [
                    "--home",
                    str(folder),
                    "ingest",
                    str(reference_data / "real-time/us_release_days.csv.gz"),
                    str(reference_data / "real-time/us_rates_release_days.csv.gz"),
                ]
            )
        assert not exit_.value.code

    return cliots.copy_from(build_once("release-days", ingest))


def test_the_record_of_us_on_every_release_day(release_days):
    cliots = release_days
    card = cliots("backtest", "--index", "us", "--every-vintage", "--json").json()
    assert (card["vintages"], card["skipped"], len(card["signals"])) == (2326, [], 12)
    assert card["false_signals"] == card["missed_signals"] == 0
    assert card["mean_lag_days"]["start"] <= 80 and card["mean_lag_days"]["end"] <= 92
    assert card["qps"] <= 0.024
    assert card["margin"]["clean_from"] <= 0.75 and card["margin"]["clean_to"] >= 0.85

    # In mid-1982 the state is held from earlier vintages, against the day's own history.
    replayed = cliots.query(f"{READING} backtests")
    for day in ("1982-06-04", "2008-05-31"):
        cliots.run("--index", "us", "--as-of", day)
    published = cliots.query(f"{READING} nowcasts")
    assert [row["state"] for row in published] == ["recession"] * 2
    assert all(row in replayed for row in published)
    cliots.ok("backtest", "--index", "us", "--from", "1982-06", "--to", "1982-09")
    assert all(row in replayed for row in cliots.query(f"{READING} backtests"))
    page = cliots.ok("report", "--index", "us").out.strip()
    assert "refitted on 2326 vintages" in Path(page).read_text()


def test_seri_has_no_false_signal_on_release_days_since_1999(release_days):
    card = release_days("backtest", "--every-vintage", "--from", "1999-08", "--json").json()
    assert (card["false_signals"], card["missed_signals"], len(card["signals"])) == (0, 0, 6)


def test_the_record_of_germany_with_default_settings(cliots, reference_data, tmp_path):
    (index := tmp_path / "germany.toml").write_text(GERMANY)
    cliots.ok("ingest", reference_data / "real-time/germany_release_days.csv.gz")
    card = cliots("backtest", "--index", index, "--from", "2005-12", "--json").json()
    assert (card["vintages"], card["skipped"], len(card["signals"])) == (241, [], 4)
    assert card["false_signals"] == card["missed_signals"] == 0
    assert card["qps"] <= 0.07


def test_a_slipped_decimal_gives_an_unconfirmed_alert(cliots, vintage_folder, webhook, tmp_path):
    header, *rows = next(vintage_folder.rglob("*2024*09*")).read_text().strip().splitlines()
    while not rows[-1].strip(","):
        rows.pop()
    cells, at = rows[-1].split(","), header.split(",").index("IPMANSICS")
    cells[at] = slipped = f"{float(cells[at]) / 10:.6g}"
    (damaged := tmp_path / "2024-09.csv").write_text(
        "\n".join([header, *rows[:-1], ",".join(cells)])
    )
    cliots.run("--source", next(vintage_folder.rglob("*2024*08*")))
    cliots.run("--source", damaged)
    start = webhook.received[0]
    assert start["title"] == "seri signals the start of a recession in August 2024 (unconfirmed)"
    value = f"Manufacturing (IPMANSICS) is {slipped} in August 2024"
    assert value in start["message"] and "The two methods disagree" in start["message"]
    status = cliots.ok("status")
    assert "RECESSION (unconfirmed)" in status.out and value in status.err
    page = (cliots.home / "reports/seri.html").read_text()
    assert "(unconfirmed)" in page and value in page


def test_a_wrong_value_that_hides_a_start_is_told_once(cliots, webhook, tmp_path):
    def slip(value):
        def edit(frame):
            frame.loc["2001-04-01", "UNRATE"] = value

        return edit

    # The adaptive estimates find this start in March, before the wrong value can hide it.
    (cliots.home / "indexes").mkdir(parents=True)
    plain = (SHIPPED / "us.toml").read_text().replace("[training]", "[training]\nadaptive = false")
    (cliots.home / "indexes/us.toml").write_text(plain)
    for month, edit in [("2001-03", None), ("2001-05", slip(0.44)), ("2001-05", slip(0.45))]:
        cliots.run("--index", "us", "--source", write_vintage(tmp_path, month, edit))
    doubt, outlier = webhook.received
    assert doubt["title"] == "us: an outlying value may hide a recession"
    assert "(UNRATE) is 0.44 in April 2001" in doubt["message"]
    assert "check the data of UNRATE" in outlier["title"]


def test_a_doubted_start_that_proves_true_is_confirmed(cliots, webhook, tmp_path):
    def slip(frame):
        frame.loc["2008-02-01", "UNRATE"] *= 10

    for month, edit in [("2008-02", None), ("2008-03", slip), ("2008-05", None), ("2008-06", None)]:
        cliots.run("--index", "us", "--source", write_vintage(tmp_path, month, edit))
    start, confirmed = [m["title"] for m in webhook.received if "check the data" not in m["title"]]
    assert "signals the start" in start and start.endswith("(unconfirmed)")
    assert confirmed == "us: the recession signal is now confirmed"


def test_a_correction_that_withdraws_a_held_signal_is_not_called_new_data(
    cliots, webhook, tmp_path
):
    def correct(frame):
        frame.loc["2008-03-01", "UNRATE"] = 4.7

    for month, edit in [("2008-03", None), ("2008-04", None), ("2008-04", correct)]:
        cliots.run("--index", "us", "--source", write_vintage(tmp_path, month, edit))
    assert 0.1 < cliots("status", "--json", "--index", "us").json()["value"] < 0.7
    (alert,) = [m for m in webhook.received if "withdraws" in m["title"]]
    assert "Cause: a revision of earlier data." in alert["message"]
    assert "a recession starts above 80%" in alert["message"]


def test_a_joint_index_explains_its_move_and_alerts_with_a_second_opinion(
    cliots, webhook, tmp_path
):
    def without_sales(frame):
        frame.loc["2008-10-01", "CMRMTSPLx"] = None

    cliots.run("--index", "us", "--source", write_vintage(tmp_path, "2007-06"))
    printed = cliots.run(
        "--index", "us", "--source", write_vintage(tmp_path, "2008-11", without_sales)
    ).out
    assert "Second opinion  SERI agrees: recession" in printed and "Evidence" in printed
    (start,) = [m for m in webhook.received if "signals the start" in m["title"]]
    assert "Second opinion. SERI agrees" in start["message"]
    assert "unconfirmed" not in start["title"]

    def revise(frame):
        without_sales(frame)
        frame.loc["2008-10-01", "IPMANSICS"] *= 1.02

    readings = [cliots("status", "--json", "--index", "us").json()]
    cliots.run("--index", "us", "--source", write_vintage(tmp_path, "2008-11", revise))
    readings.append(cliots("status", "--json", "--index", "us").json())
    for change in (reading["change"] for reading in readings):
        assert change["new_months"] + change["revisions"] + change["refit"] == pytest.approx(
            change["total"]
        )
        assert abs(change["refit"]) < 0.01
    assert readings[0]["change"]["new_months"] > 0.9
    moves = readings[1]["change"]["components"]
    assert [m["component"] for m in moves if m["revisions"] < -1e-12] == ["Manufacturing"]
    assert readings[1]["change"]["new_months"] == pytest.approx(0, abs=1e-12)

    cliots.run()
    first, second = (cliots("status", "--json", "--index", name).json() for name in ("us", "seri"))
    assert first["second_opinion"]["value"] == second["value"]
    assert second["second_opinion"]["value"] == first["value"]
    assert len(cliots.query("FROM second_opinions WHERE agrees")) == 4
    assert cliots("dates", "--index", "us", "--json").json()["cycles"][-1]["peak"].startswith("200")


def test_a_second_opinion_that_cannot_be_had_gives_its_reason(cliots, tmp_path):
    cliots.run("--index", "us", "--source", write_vintage(tmp_path, "1972-01"))
    opinion = cliots("status", "--json").json()["second_opinion"]
    assert (opinion["method"], opinion["value"]) == ("seri", None)
    assert "the model needs 120" in opinion["reason"] and "joint" not in opinion["reason"]
    assert "SERI gives none." in (cliots.home / "reports/us.html").read_text()


def test_an_early_month_is_provisional_and_a_carried_component_is_marked(toy, webhook):
    write_index(
        toy.home, names=("Output", "Jobs", "Sales"), extra="rule = {entry = 0.3, exit = 0.3}"
    )
    toy.feed("+++", S1="+++", S2="+++")
    printed = toy.feed("+++-", S1="+++.", S2="+++.").out
    assert "EXPANSION (provisional month)" in printed and not webhook.received
    toy.feed("+++-", S1="+++-", S2="+++.")
    (start,) = webhook.received
    assert "(carried: no value for this month)" in start["message"].split("- Sales:")[1]


def test_after_a_long_silence_old_crossings_are_not_sent_as_news(toy, webhook):
    toy.feed("+++--", "+++---" + "+" * 9 + "---" + "+" * 20)
    assert toy.alerts("kind", "to_send") == [("end", False), ("start", False), ("end", True)]
    assert webhook.titles == ["toy, catching up: it returned to expansion in July 2008"]


def test_two_vintages_are_not_a_real_time_record(cliots, bundled_home, tmp_path):
    cliots.copy_from(bundled_home)
    cliots.ok("ingest", write_vintage(tmp_path, "2026-07"))
    result = cliots.ok("backtest", "--from", "2026-01")
    assert "pseudo-real-time" in result.out
    assert "too few to be a record" in result.out and "QPS" not in result.out


def test_a_refusal_by_seri_offers_the_joint_method(cliots, tmp_path):
    said = cliots("run", "--no-prefect", "--source", write_vintage(tmp_path, "1972-01")).err
    assert "the model needs 120" in said and '`method = "joint"`' in said
