"""Awkward receivers on loopback."""

import json
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

from tests.flows.toy import Mailbox


@dataclass
class PostOffice(Mailbox):
    """An SMTP server that refuses the `dead` addresses, and notes who got each message."""

    dead: set = field(default_factory=set)
    copies: list = field(default_factory=list)

    def url_for(self, recipients):
        return f"mailto://127.0.0.1:{self.port}?from=cliots@example.org&{recipients}"

    def inbox(self, address):
        return [title for to, title in self.copies if to == address]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.dead:
            return f"550 {address} is unknown"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        reply = await super().handle_DATA(server, session, envelope)
        self.copies += [(address, self.titles[-1]) for address in envelope.rcpt_tos]
        return reply


def accept(request):
    reply(request, 200)


def reply(request, status, **headers):
    request.send_response_only(status)
    for name, value in {"Content-Length": "0", **headers}.items():
        request.send_header(name, value)
    request.end_headers()


def trickle(request):
    """Send a reply's headers a byte at a time, without end."""
    request.wfile.write(b"HTTP/1.1 200 OK\r\nX-Padding: ")
    while not request.server.closing.wait(0.05):
        request.wfile.write(b".")


@contextmanager
def open_site(answer=accept, tls=None):
    """Keep every request in `requests`, each with its `message`, and let `answer` reply to it."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.message = json.loads(
                self.rfile.read(int(self.headers["Content-Length"] or 0)) or "{}"
            )
            server.requests.append(self)
            with suppress(ConnectionError):
                answer(self)

        do_GET = do_POST

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.requests, server.closing = [], Event()
        server.host = f"127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
