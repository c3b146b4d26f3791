"""What each service is sent, and where. A user's names stay text."""

import json
import re
from html.parser import HTMLParser

import pytest
import requests
from pydantic import SecretStr

from tasks.alerts.delivery.destinations import read_destinations
from tasks.alerts.outbox import Alert
from tests.flows.toy import mailbox, send_to, webhook  # noqa: F401  (fixtures)
from tests.tasks.alerts.receivers import open_site
from tests.tasks.tls import tls  # noqa: F401  (a fixture)

NAME = '<!channel> <at>Ann</at> <b>R&D</b> [here](http://example.org) *"x"*'
SLACK = "slack://T1JJ3T3L2/A1BRTD4JD/TIiajkdnlazkcOXrIdevi7FQ"
TEAMS = "workflow://127.0.0.1:9/abcdef123456/signature"
POWER_AUTOMATE = "/powerautomate/automations/direct"


def send(url, title=NAME):
    (destination,) = read_destinations(SecretStr(url))
    row = Alert("start", "key", title, NAME).as_row("index", to_send=True)
    assert destination.send("start", row["title"], row["body"]) is None


@pytest.fixture
def addresses():
    return []


@pytest.fixture
def payloads(monkeypatch, addresses):
    """Catch what would go to a service whose address cannot be made local."""
    caught = []

    def accept(session, request, **options):
        addresses.append(request.url)
        caught.append(json.loads(request.body))
        reply = requests.Response()
        reply.status_code, reply._content = 200, b"ok"
        return reply

    monkeypatch.setattr(requests.Session, "send", accept)
    return caught


@pytest.mark.parametrize("options", ["", "?blocks=yes", "?format=markdown"])
def test_slack_gets_no_mention_and_no_link(payloads, options):
    send(SLACK + options)
    assert "&lt;b&gt;R&amp;D" in str(payloads)
    assert "<" not in str(payloads)


def test_teams_gets_no_mention_and_no_markup(payloads):
    send(TEAMS)
    card = payloads[0]["attachments"][0]["content"]
    assert "entities" not in card["msteams"]
    title, body = (block["text"] for block in card["body"] if "text" in block)
    assert not re.search(r"[<>\[\]*]", title + re.sub(r"\\.", "", body))
    assert re.sub(r"\\(.)", r"\1", body).startswith(NAME)


def test_an_html_email_shows_the_name_as_written(mailbox):  # noqa: F811
    send(f"{mailbox.url}&format=html", title="Line\r\nBcc: other@example.org")
    (message,) = mailbox.received
    assert (message["Subject"], message["Bcc"]) == ("Line Bcc: other@example.org", None)
    parser, text = HTMLParser(), []
    parser.handle_data = text.append
    parser.feed(message.get_body(("html",)).get_content())
    assert text[0].replace("\N{NO-BREAK SPACE}", " ") == NAME


def test_a_webhook_gets_the_name_unchanged(webhook):  # noqa: F811
    send(webhook.url)
    assert webhook.titles == [NAME]
    assert webhook.received[0]["message"].startswith(NAME)


def test_destinations_differ_by_recipient_and_hide_their_url():
    urls = [f"mailto://me:hunter2@127.0.0.1?to={to}@example.org" for to in "aba"]
    first, second = read_destinations(SecretStr(" ".join(urls)))
    assert first.name != second.name
    assert "hunter2" not in repr(first)


def send_to_each(urls):
    return [each.send("start", "Title", "Text") for each in read_destinations(SecretStr(urls))]


@pytest.mark.filterwarnings("ignore:Unverified HTTPS")
@pytest.mark.parametrize(("option", "folder"), [("", POWER_AUTOMATE), ("&pa=no", "")])
def test_the_short_teams_url_builds_the_present_address(tls, option, folder):  # noqa: F811
    with open_site(tls=tls) as site:
        url = f"workflow://{site.host}/abc123/signature"
        assert send_to_each(url) == ["its certificate is not trusted"]
        send(f"{url}?verify=no{option}")
    (request,) = site.requests
    assert request.path.startswith(f"{folder}/workflows/abc123/triggers/manual/paths/invoke?")
    assert request.path.endswith("sig=signature")


def test_the_address_that_teams_shows_is_used_as_it_is(payloads, addresses):
    url = (
        f"https://invented.environment.api.powerplatform.com:443{POWER_AUTOMATE}/workflows/abc123"
        "/triggers/manual/paths/invoke?api-version=1&sp=%2Ftriggers%2Fmanual%2Frun&sv=1.0&sig=S"
    )
    send(url)
    send("workflow://invented.logic.azure.com/abc123/S")
    assert addresses[0] == url
    assert addresses[1].startswith("https://invented.logic.azure.com/workflows/abc123/")


def test_each_slack_channel_is_a_destination(payloads):
    assert send_to_each(f"{SLACK}/#desk/#board") == [None, None]
    assert [payload["channel"] for payload in payloads] == ["#desk", "#board"]


def test_a_mail_service_writes_to_each_address_alone(payloads):
    send_to_each("sendgrid://key:me@example.org/a@example.org/b@example.org?bcc=c@example.org")
    assert [payload["personalizations"] for payload in payloads] == [
        [{"to": [{"email": f"{name}@example.org"}]}] for name in "abc"
    ]


@pytest.mark.parametrize(
    ("urls", "count"),
    [
        ("tgram://123456789:abcdefg/100/200", 2),
        ("tgram://123456789:abcdefg/100?topic=1 tgram://123456789:abcdefg/100?topic=2", 2),
        ("mailto://127.0.0.1:8?from=a@example.org mailto://127.0.0.1:9?from=a@example.org", 2),
        ("mastodon://token@127.0.0.1/@ann/@bob", 1),
        ("signal://127.0.0.1/15550000001/15550000002/15550000003?batch=yes", 1),
    ],
)
def test_recipients_are_neither_merged_nor_invented(urls, count):
    assert len(read_destinations(SecretStr(urls))) == count


def test_no_option_hides_a_failure_or_repeats_a_message(webhook):  # noqa: F811
    webhook.status = 500
    assert send_to_each(f"{webhook.url}?optional=yes&retry=2") == ["HTTP status 500"]
    assert webhook.requests == 1


def test_an_option_may_hold_an_address(webhook):  # noqa: F811
    send(f"{webhook.url}?:link=https://example.org/report")
    assert webhook.received[0]["link"] == "https://example.org/report"


@pytest.mark.parametrize(
    "url", ["://", "json://", "json://[", "mailto://", "ntfy://\udcff", "=https://"]
)
def test_a_broken_url_fails_in_our_own_words(payloads, url):
    (error,) = send_to_each(url)
    assert error.startswith("not ") and not payloads
