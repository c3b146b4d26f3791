"""Each live recipient has exactly one copy, whatever befalls the others."""

import hashlib
import subprocess
import sys

import pytest

from benchmarks.webhook import TOKEN, open_webhook
from tasks.alerts.delivery import send
from tests.tasks.alerts.receivers import PostOffice, accept, open_site, reply, trickle
from warehouse.clock import utc_now
from warehouse.writer import open_writer

ANN, BOB, CY, DI, GONE = (f"{name}@example.org" for name in ("ann", "bob", "cy", "di", "gone"))


@pytest.fixture
def office():
    server = PostOffice(dead={GONE})
    server.start()
    yield server
    server.stop()


def raise_alerts(home, *kinds):
    """Put alerts in a home, each with its kind and number for an id and a title."""
    names = [f"{kind}{number}" for number, kind in enumerate(kinds, start=1)]
    common = {"run_id": 1, "raised_at": utc_now(), "index_name": "toy", "to_send": True}
    rows = [
        common | {"alert_id": name, "kind": kind, "title": name, "body": "Text"}
        for name, kind in zip(names, kinds, strict=True)
    ]
    with open_writer(home) as warehouse, warehouse.transaction():
        warehouse.append("alerts", rows)


def errors(cliots):
    rows = cliots.query("SELECT DISTINCT error FROM deliveries WHERE error IS NOT NULL ORDER BY 1")
    return [row["error"] for row in rows]


@pytest.mark.parametrize(
    ("recipients", "place"),
    [
        (f"to={ANN},{GONE},{BOB}&cc={CY}&bcc={DI}", "to address 2"),
        (f"to={ANN}&to={BOB}&cc={GONE},{CY},ANN@example.org&bcc={DI}", "cc address 1"),
        (f"to=%22Lee,%20Ann%22%20<{ANN}>;{BOB}&cc={CY}&bcc={DI},{GONE}", "bcc address 2"),
    ],
)
def test_a_dead_address_holds_back_no_other(toy, cliots, office, send_to, recipients, place):
    send_to(office.url_for(recipients))
    outputs = [toy.feed("+++", "+++-", "+++-++"), cliots("alerts", "retry")]
    titles = toy.alerts("title")
    assert len(titles) == 2 and len(office.copies) == 8
    assert [office.inbox(address) for address in (ANN, BOB, CY, DI)] == [titles] * 4
    assert sum(DI in str(message) for message in office.received) == 2

    assert errors(cliots) == [f"SMTP status 550, for URL 1, {place}"]
    outputs += [cliots("status"), cliots("alerts", "show", toy.alerts("alert_id")[0])]
    assert all(place in output.out + output.err for output in outputs)
    assert "example.org" not in repr([outputs, cliots.query("FROM deliveries")])

    office.dead.clear()
    cliots.ok("alerts", "retry")
    assert office.inbox(GONE) == titles and len(office.copies) == 10


def test_editing_the_list_of_addresses_repeats_nothing(toy, cliots, office, send_to):
    send_to(office.url_for(f"to={GONE},{ANN}"))
    toy.feed("+++", "+++-")
    for recipients in (f"to={ANN}", f"to={BOB}&cc={ANN}&format=html"):
        send_to(office.url_for(recipients))
        cliots.ok("alerts", "retry")
    assert [address for address, _ in office.copies] == [ANN, BOB]
    assert cliots("status", "--json").json()["undelivered_alerts"] == 0


def test_the_test_message_names_a_mistyped_address_by_its_place(cliots, office, send_to):
    send_to(office.url_for(f"to={ANN},bob.example.org"), office.url_for(f"cc={ANN},{CY}"))
    result = cliots("alerts", "test")
    assert result.code == 1
    assert "FAILED (not accepted, for URL 1, to address 2)" in result.out.splitlines()[1]
    assert [address for address, _ in office.copies] == [ANN, "cliots@example.org", CY]


@pytest.mark.parametrize(
    ("url", "key"),
    [
        ("ntfy://{host}/{targets}?mode=private", "topic"),
        ("mmost://{host}/t0k?to={targets}", "channel"),
    ],
)
def test_a_dead_channel_holds_back_no_other(cliots, send_to, url, key):
    with open_site(lambda r: reply(r, 404 if r.message[key] == "gone" else 200)) as site:
        send_to(url.format(host=site.host, targets="desk,gone,board"))
        raise_alerts(cliots.home, "start", "end")
        cliots("alerts", "retry")
        assert errors(cliots) == ["HTTP status 404, for URL 1, target 2"]
        send_to(url.format(host=site.host, targets="board"))
        assert cliots.ok("alerts", "retry").out == "Nothing to send.\n"
    live = [request.message[key] for request in site.requests if request.message[key] != "gone"]
    assert sorted(live) == ["board", "board", "desk", "desk"]


def test_a_webhook_that_answers_after_six_seconds_has_one_copy(toy, cliots, send_to):
    with open_site(lambda r: r.server.closing.wait(6) or accept(r)) as site:
        send_to(f"json://{site.host}/hook")
        toy.feed("+++", "+++-")
        assert cliots.ok("alerts", "retry").out == "Nothing to send.\n"
    assert len(site.requests) == 1


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_no_delivery(cliots, send_to, status):
    def to_login(request):
        reply(request, status if request.path == "/hook" else 200, Location="/login")

    with open_site(to_login) as site:
        send_to(f"json://{site.host}/hook")
        raise_alerts(cliots.home, "start")
        assert cliots("alerts", "retry").code == 1
    assert [request.path for request in site.requests] == ["/hook"]
    assert errors(cliots) == [f"HTTP status {status}, a redirect: use the final address"]


@pytest.mark.parametrize("joint", [",", ", ", " , ", ";", "|", "\n"])
def test_joined_urls_each_keep_their_secret(cliots, send_to, joint):
    with open_site() as first, open_site() as second:
        send_to(f"json://{first.host}/one{joint}json://{second.host}/two,")
        cliots.ok("alerts", "test")
    assert [request.path for request in first.requests + second.requests] == ["/one", "/two"]


@pytest.mark.parametrize("joint", ["", "/", "+", "\\n", '","', "?a=1&"])
def test_urls_that_ran_together_are_sent_nothing(cliots, send_to, joint):
    with open_site() as site:
        send_to(f"json://{site.host}/one{joint}json://{site.host}/two")
        assert "two with no space between" in cliots("alerts", "test").out
    assert not site.requests


def test_a_reply_without_end_holds_up_neither_the_others_nor_the_exit(cliots, webhook, send_to):
    with open_site(trickle) as site:
        send_to(f"json://{site.host}/?cto=0.5&rto=0.5", webhook.url)
        command = [sys.executable, "-m", "flows.cli", "--home", cliots.home, "alerts", "test"]
        result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 1 and "FAILED (no answer in time" in result.stdout
    assert len(webhook.received) == 1


def test_a_silent_destination_is_tried_once_in_a_round(cliots, webhook, send_to, monkeypatch):
    monkeypatch.setattr(send, "_SLOW_SECONDS", 0.2)
    raise_alerts(cliots.home, "stale", "data_quality")
    with open_site(lambda request: request.server.closing.wait()) as site:
        send_to(f"json://{site.host}/?rto=0.5", webhook.url)
        cliots("alerts", "retry")
    assert (len(site.requests), len(webhook.received)) == (1, 2)
    assert errors(cliots) == ["no answer in time, though the message may have arrived"]


def test_what_a_round_has_no_time_for_goes_with_the_next(cliots, webhook, monkeypatch):
    monkeypatch.setattr(send, "_ROUND_SECONDS", 0)
    raise_alerts(cliots.home, "start", "end")
    for expected in (["start1"], ["start1", "end2"]):
        cliots.ok("alerts", "retry", "--due")
        assert webhook.titles == expected


def test_a_recovery_waits_for_its_failure(cliots, webhook):
    webhook.status = 503
    raise_alerts(cliots.home, "failure", "recovery")
    cliots("alerts", "retry")
    assert webhook.requests == 1
    webhook.status = 200
    cliots.ok("alerts", "retry")
    assert [message["type"] for message in webhook.received] == ["failure", "success"]


def record_as_format_5(home, url, **statuses):
    """Record deliveries as the first release did: under a hash of the whole URL."""
    digest = hashlib.pbkdf2_hmac("sha256", url.encode(), b"cliots", 20_000).hex()
    name = f"{url.partition(':')[0]}-{digest[:8]}"
    rows = [{"alert_id": a, "destination": name, "status": s} for a, s in statuses.items()]
    with open_writer(home) as warehouse, warehouse.transaction():
        warehouse.append("deliveries", rows)


def test_an_upgrade_repeats_nothing_and_loses_nothing(cliots, office, webhook, send_to):
    raise_alerts(cliots.home, "stale", "start", "end")
    with open_writer(cliots.home) as warehouse, warehouse.transaction():
        warehouse.execute("UPDATE store.alerts SET raised_at = '2020-01-01' WHERE kind = 'stale'")
    urls = [office.url_for(f"to={ANN},{BOB}&bcc={CY}"), office.url_for(f"to={DI}"), webhook.url]
    for url in urls:
        record_as_format_5(cliots.home, url, stale1="pending", start2="sent", end3="pending")
    was_sent = cliots.query("FROM deliveries WHERE status = 'sent'")

    for now in (urls, [office.url_for(f"to={DI},{CY},{BOB},{ANN}"), webhook.url]):
        send_to(*now)
        cliots.ok("alerts", "retry")
        inboxes = [webhook.titles, *map(office.inbox, (ANN, BOB, CY, DI))]
        assert inboxes == [["stale1", "end3"]] * 5
    assert cliots.query("FROM deliveries WHERE kind = 'start'") == was_sent
    assert not cliots.query("FROM deliveries WHERE status = 'pending'")


def test_after_an_upgrade_only_the_second_of_two_joined_urls_is_owed(cliots, webhook, send_to):
    raise_alerts(cliots.home, "start")
    with open_webhook() as second:
        record_as_format_5(cliots.home, f"{webhook.url},{second.url}", start1="sent")
        send_to(f"{webhook.url},{second.url}")
        cliots.ok("alerts", "retry")
    assert (webhook.titles, second.titles) == ([], ["start1"])


def test_show_gives_the_whole_message_and_each_delivery(cliots, webhook):
    raise_alerts(cliots.home, "start", "stale")
    assert "Delivery: not sent." in cliots.ok("alerts", "show", "start1").out
    webhook.status = 503
    cliots("alerts", "retry")
    shown = cliots.ok("alerts", "show", "STAR").out
    assert shown.startswith("start1\n\nText\n") and TOKEN not in shown
    assert all(text in shown.splitlines()[-1] for text in ("URL 1", "pending", "HTTP status 503"))
    (row,) = cliots("alerts", "show", "start1", "--json").json()["deliveries"]
    assert (row["status"], row["attempts"]) == ("pending", 1)
    for wrong, remedy in [("sta", "start1, stale2"), ("%", "cliots alerts list")]:
        result = cliots("alerts", "show", wrong)
        assert result.code == 1 and remedy in result.err
