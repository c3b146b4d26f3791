"""Fixtures for unattended operation: a toy economy, and real receivers on loopback."""

from dataclasses import dataclass, field
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from benchmarks.toy_economy import write_index, write_vintage
from benchmarks.webhook import open_webhook
from tests.flows.prefect_server import free_port
from warehouse.writer import open_writer


class Toy:
    """A home whose default index follows the months given, `+` or `-` each, from January 2007."""

    def __init__(self, cliots, folder):
        self.cliots, self.home, self.folder = cliots, cliots.home, folder
        write_index(self.home)

    def vintage(self, months, **others):
        return write_vintage(self.folder, months, others)

    def feed(self, *vintages, **others):
        """Run on each vintage in turn, and return the last run's output."""
        return [self.cliots.run("--source", self.vintage(v, **others)) for v in vintages][-1]

    def fail(self, *arguments):
        result = self.cliots("run", "--no-prefect", "--source", "missing.csv", *arguments)
        assert result.code == 1
        return result

    def alerts(self, *columns):
        alerts = self.cliots("alerts", "list", "--json").json()
        return [tuple(a[c] for c in columns) if columns[1:] else a[columns[0]] for a in alerts]

    def let_pass(self, interval):
        """Move every recorded time back, as if this SQL interval had passed."""
        with open_writer(self.home) as warehouse:
            for table, column in [
                ("alerts", "raised_at"),
                ("deliveries", "next_attempt_at"),
                ("runs", "finished_at"),
            ]:
                warehouse.execute(
                    f"UPDATE store.{table} SET {column} = {column} - ?::INTERVAL", interval
                )


@pytest.fixture
def toy(cliots, tmp_path):
    return Toy(cliots, tmp_path)


@pytest.fixture
def send_to(monkeypatch):
    """Set the destinations: send_to(url, ...)."""
    return lambda *urls: monkeypatch.setenv("CLIOTS_ALERT_URLS", " ".join(urls))


@pytest.fixture
def webhook(send_to):
    """A receiver, already set as the one destination."""
    with open_webhook() as receiver:
        send_to(receiver.url)
        yield receiver


@dataclass
class Mailbox:
    """An SMTP server, which listens between `start` and `stop`."""

    port: int = field(default_factory=free_port)
    received: list = field(default_factory=list)
    controller: Controller | None = None

    @property
    def url(self):
        return f"mailto://127.0.0.1:{self.port}?from=cliots@example.org&to=desk@example.org"

    @property
    def titles(self):
        return [message["Subject"] for message in self.received]

    def start(self):
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=60)
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
        self.controller = None

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def mailbox():
    box = Mailbox()
    box.start()
    yield box
    box.stop()
