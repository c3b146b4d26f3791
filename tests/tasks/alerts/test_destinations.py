"""A user's names stay text in what each service is sent."""

import json
import re
from html.parser import HTMLParser

import pytest
import requests
from pydantic import SecretStr

from tasks.alerts.destinations import read_destinations
from tasks.alerts.outbox import Alert
from tests.flows.toy import mailbox, send_to, webhook  # noqa: F401  (fixtures)

NAME = '<!channel> <at>Ann</at> <b>R&D</b> [here](http://example.org) *"x"*'
SLACK = "slack://T1JJ3T3L2/A1BRTD4JD/TIiajkdnlazkcOXrIdevi7FQ"
TEAMS = "workflow://127.0.0.1:9/abcdef123456/signature"


def send(url, title=NAME):
    (destination,) = read_destinations(SecretStr(url))
    row = Alert("start", "key", title, NAME).as_row("index", to_send=True)
    assert destination.send("start", row["title"], row["body"]) is None


@pytest.fixture
def payloads(monkeypatch):
    """Catch what would go to a service whose address cannot be made local."""
    caught = []

    def accept(session, request, **options):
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
