"""A real webhook receiver on loopback."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from typing import Any

TOKEN = "s3cr3t-t0ken"


@dataclass
class Webhook:
    """Answers with `status`, and keeps the JSON of each request that it accepted."""

    port: int = 0
    status: int = 200
    requests: int = 0
    received: list[dict[str, Any]] = field(default_factory=list)

    @property
    def url(self) -> str:
        """Its Apprise URL, with a secret in it."""
        return f"json://robot:{TOKEN}@127.0.0.1:{self.port}/{TOKEN}"

    @property
    def titles(self) -> list[str]:
        """The titles of the messages accepted, in order."""
        return [message["title"] for message in self.received]


@contextmanager
def open_webhook() -> Iterator[Webhook]:
    """Listen on a free port until the block ends."""
    webhook = Webhook()

    class Handler(BaseHTTPRequestHandler):
        def handle(self) -> None:
            # The sender may be killed at any point of a request.
            with suppress(ConnectionError, ValueError):
                super().handle()

        def do_POST(self) -> None:
            message = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))))
            webhook.requests += 1
            if webhook.status == 200:
                webhook.received.append(message)
            self.send_response_only(webhook.status)
            self.end_headers()
            self.wfile.write(b"ok")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        webhook.port = server.server_port
        Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield webhook
        finally:
            server.shutdown()
