"""The outbox, with a real webhook receiver and a real SMTP server."""

import io
import logging

from benchmarks.webhook import TOKEN, open_webhook


def test_the_vintages_of_2007_to_2010_deliver_one_start_and_one_end(
    cliots, vintage_folder, webhook, mailbox, send_to
):
    send_to(webhook.url, mailbox.url)
    paths = [p for year in range(2007, 2011) for p in sorted(vintage_folder.glob(f"{year}-*"))]
    assert len(paths) == 48
    for path in paths:
        cliots.run("--source", path)
    alerts = start, outlier, end = cliots.query("SELECT * FROM alerts")
    assert outlier["kind"] == "data_quality" and "Manufacturing" in outlier["body"]
    assert (start["kind"], start["period"][:4]) == ("start", "2008")
    assert (end["kind"], end["period"][:4]) == ("end", "2009")
    assert webhook.titles == mailbox.titles == [alert["title"] for alert in alerts]
    assert [message["message"] for message in webhook.received] == [a["body"] for a in alerts]
    assert start["alert_id"] in mailbox.received[0].get_body().get_content()


def test_a_receiver_that_was_down_gets_its_alerts_later_and_the_other_no_repeat(
    toy, cliots, webhook, mailbox, send_to
):
    send_to(webhook.url, mailbox.url)
    mailbox.stop()
    assert "is not delivered to mailto-" in toy.feed("+++", "+++-", "+++-++").err
    assert cliots("status", "--json").json()["undelivered_alerts"] == 2
    assert "PENDING for mailto-" in cliots.ok("alerts", "list").out
    assert cliots("alerts", "retry").code == 1
    # The end waits behind the start, so that they cannot arrive out of order.
    assert cliots.query(
        "SELECT kind, attempts FROM deliveries WHERE status = 'pending' ORDER BY 2"
    ) == [
        {"kind": "end", "attempts": 0},
        {"kind": "start", "attempts": 3},
    ]
    toy.let_pass("2 years")
    mailbox.start()
    cliots.ok("alerts", "retry")
    assert cliots.ok("alerts", "retry").out == "Nothing to send.\n"
    assert mailbox.titles == webhook.titles == toy.alerts("title")
    assert [len(names) for names in toy.alerts("sent_to")] == [2, 2]
    assert "not delivered" not in cliots.ok("status").err


def test_the_scheduled_retry_backs_off(toy, cliots, webhook):
    webhook.status = 503
    toy.feed("+++", "+++-")
    requests = []
    for wait in ["4 minutes", "2 minutes", "9 minutes", "2 minutes"]:
        toy.let_pass(wait)
        cliots("alerts", "retry", "--due")
        requests.append(webhook.requests)
    assert requests == [1, 2, 2, 3]
    assert cliots.query("SELECT error FROM deliveries") == [{"error": "HTTP status 503"}]


def test_a_failed_run_delivers_too_but_a_look_at_the_past_does_not(toy, cliots, webhook):
    webhook.status = 503
    toy.feed("+++", "+++-")
    webhook.status = 200
    cliots.run("--as-of", "2007-04-30")
    assert not webhook.received
    toy.fail()
    assert [message["type"] for message in webhook.received] == ["warning", "failure"]


def test_a_new_destination_gets_the_news_and_not_the_archive(toy, cliots, webhook, send_to):
    toy.feed("+++", "+++--++")
    toy.let_pass("40 days")
    send_to()
    toy.feed("+++--++-")
    with open_webhook() as newcomer:
        send_to(webhook.url, newcomer.url)
        cliots.ok("alerts", "retry")
    assert newcomer.titles == ["toy signals the start of a recession in August 2007"]
    assert webhook.titles == toy.alerts("title")


def test_a_replay_of_old_years_is_not_sent_to_a_later_destination(toy, cliots, webhook, send_to):
    send_to()
    toy.feed("+++", "+++--+", "+++--" + "+" * 20)
    send_to(webhook.url)
    cliots.ok("alerts", "retry")
    assert toy.alerts("kind") == ["start", "end"]
    assert not webhook.requests


def test_a_corrected_url_gets_the_crossing_that_reached_nobody(toy, cliots, webhook, send_to):
    send_to("jsn://127.0.0.1/")
    assert "not a URL that Apprise accepts" in toy.feed("+++", "+++-").err
    toy.let_pass("90 days")
    send_to(webhook.url)
    cliots.ok("alerts", "retry")
    assert len(webhook.received) == 1
    statuses = cliots.query("SELECT status FROM deliveries ORDER BY 1")
    assert statuses == [{"status": "dropped"}, {"status": "sent"}]


def test_a_url_is_never_stored_or_printed(toy, cliots, webhook, send_to, monkeypatch):
    log = io.StringIO()
    monkeypatch.setattr(logging.root, "handlers", [logging.StreamHandler(log)])
    monkeypatch.setattr(logging.getLogger("apprise"), "handlers", logging.root.handlers)
    send_to(webhook.url, f"nonsense://{TOKEN}", TOKEN)
    webhook.status = 500
    results = [toy.feed("+++", "+++-"), cliots("status", "--json")]
    results += [cliots("alerts", command) for command in ("list", "test", "retry")]
    assert webhook.requests == 3
    assert TOKEN not in repr(results) + log.getvalue()
    stored = repr([cliots.query(f"FROM {view}") for view in ("alerts", "deliveries", "runs")])
    assert "HTTP status 500" in stored and TOKEN not in stored


def test_the_test_message_reports_each_destination(cliots, webhook, mailbox, send_to):
    send_to(webhook.url, mailbox.url)
    cliots.ok("alerts", "test")
    assert webhook.titles == mailbox.titles == ["Test alert from cliots"]
    webhook.status = 404
    result = cliots("alerts", "test")
    outcomes = [line.partition(": ")[2] for line in result.out.splitlines()]
    assert (result.code, outcomes) == (1, ["FAILED (HTTP status 404)", "sent"])
    send_to()
    assert "Set CLIOTS_ALERT_URLS" in cliots("alerts", "test").err
    assert not cliots.home.exists()


def test_a_destination_that_is_put_back_gets_the_end_of_the_start_that_it_missed(
    toy, cliots, webhook, mailbox, send_to
):
    webhook.status = 500
    toy.feed("+++", "+++-")
    send_to(mailbox.url)
    toy.feed("+++-++")
    toy.let_pass("40 days")
    webhook.status = 200
    send_to(mailbox.url, webhook.url)
    cliots.ok("alerts", "retry")
    assert webhook.titles == mailbox.titles == toy.alerts("title")
    assert toy.alerts("kind") == ["start", "end"]


def test_a_mail_server_without_tls_is_not_called_unreachable(cliots, mailbox, send_to):
    send_to(mailbox.url.replace("mailto://", "mailtos://"))
    result = cliots("alerts", "test")
    assert result.code == 1 and not mailbox.received
    assert "does not offer TLS" in result.out + result.err
