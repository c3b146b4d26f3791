"""Which crossings are raised, and what their message says."""

import pytest

from benchmarks.toy_economy import write_index


def test_a_first_run_raises_nothing(cliots, bundled_home):
    assert cliots.copy_from(bundled_home).ok("alerts", "list").out == "No alerts.\n"


def test_each_crossing_is_raised_once_and_can_be_acted_on(toy):
    printed = toy.feed("+++", "+++-").out
    toy.feed("+++-", "+++--", "+++--++")
    assert toy.alerts("kind", "period") == [("start", "2007-04-01"), ("end", "2007-06-01")]
    (alert_id, title, body, value), (_, _, end, _) = toy.alerts(
        "alert_id", "title", "body", "value"
    )
    assert title == "toy signals the start of a recession in April 2007"
    for fact in [
        f"{value:.1%} in April 2007; a recession starts above 50%",
        "a peak in March 2007",
        "Cause: new data.",
        "- Output: 100.0%",
        "FRED-MD, vintage 2007-05-31",
        alert_id,
    ]:
        assert fact in body
    assert body in printed
    assert "ends below 50%" in end and "a trough in May 2007" in end


def test_a_whole_episode_between_two_runs_gives_a_start_and_an_end(toy, webhook):
    toy.feed("+++", "++++---+++")
    assert toy.alerts("kind", "period") == [("start", "2007-05-01"), ("end", "2007-08-01")]
    assert webhook.titles == toy.alerts("title")
    assert "Its latest month, October 2007" in webhook.received[0]["message"]


@pytest.mark.parametrize(
    ("vintages", "title", "words"),
    [
        (["++++", "+++--"], "signals the start of a recession in April", "a peak in March"),
        (["+++-", "+++++"], "withdraws its recession signal", "no new turning point"),
        (["+--+", "+----"], "withdraws its recovery signal", "no new turning point"),
    ],
)
def test_a_revision_that_crosses_is_named_as_the_cause(toy, vintages, title, words):
    toy.feed(*vintages)
    ((raised, body),) = toy.alerts("title", "body")
    assert title in raised and words in body
    assert "Cause: a revision" in body


def test_crossing_back_and_forth_on_one_day_loses_nothing(toy, webhook):
    toy.feed("++++", "+++-", "++++", "+++-")
    assert toy.alerts("kind") == ["start", "end", "start"]
    assert len(webhook.received) == 3


def test_a_late_component_that_catches_up_is_new_data(toy):
    write_index(toy.home, names=("Output", "Jobs"), extra="rule = {entry = 0.7}")
    toy.feed("+++-", S1="+++.")
    toy.feed("+++-", S1="+++-")
    assert ["Cause: new data." in body for body in toy.alerts("body")] == [True]


def test_a_start_in_a_revised_month_gives_the_value_that_passed(toy):
    write_index(toy.home, names=("Output", "Jobs"), extra="rule = {entry = 0.7, exit = 0.3}")
    toy.feed("+++", S1="+++")
    toy.feed("++--", S1="++-+")
    (body,) = (body for kind, body in toy.alerts("kind", "body") if kind == "start")
    assert "is at 100.0% in March 2007; a recession starts above 70%" in body
    assert "Its latest month, April 2007, is at 5" in body and "March has 2 of 2" in body


def test_a_changed_definition_is_named_as_the_cause(toy):
    toy.feed("+++-")
    write_index(toy.home, extra="rule = {entry_months = 3}")
    toy.cliots.run()
    ((kind, body),) = toy.alerts("kind", "body")
    assert kind == "end" and "Cause: a changed definition" in body


def test_a_look_at_the_past_sends_nothing_and_hides_nothing(toy, webhook):
    toy.feed("+++")
    toy.cliots.ok("ingest", toy.vintage("+++-"), toy.vintage("+++--"))
    toy.cliots.run("--as-of", "2007-05-31")
    assert toy.alerts("kind", "to_send") == [("start", False)]
    assert not webhook.requests
    toy.cliots.run()
    assert webhook.titles == ["toy signals the start of a recession in April 2007"]


def test_a_look_between_two_runs_does_not_repeat_their_crossing(toy):
    toy.feed("+++", "+++---")
    toy.cliots.ok("ingest", toy.vintage("+++-"))
    toy.cliots.run("--as-of", "2007-05-31")
    assert toy.alerts("kind") == ["start"]


def test_a_first_current_run_does_not_send_the_history_since_a_look_at_the_past(toy, webhook):
    toy.cliots.ok("ingest", toy.vintage("+++"), toy.vintage("+++----" + "+" * 30 + "--"))
    toy.cliots.run("--as-of", "2007-04-30")
    toy.cliots.run()
    assert toy.alerts("kind") == ["start", "end", "start"]
    assert webhook.titles == ["toy signals the start of a recession in February 2010"]
