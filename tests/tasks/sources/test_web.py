import logging
import socket
import threading

import pytest

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.http import Web
from tests.tasks.sources.servers import Drip, FileServer


@pytest.fixture
def server():
    with FileServer({"a": b"content"}) as server:
        yield server


@pytest.fixture
def web(pauses):
    with Web(Settings(), per_minute=5) as web:
        yield web


@pytest.mark.parametrize(
    ("faults", "expected"),
    [
        ([500, 503, 423], [1, 2, 4]),
        ([429, 429], [2, 10]),
        ([(429, {"Retry-After": 0})] * 3, [2, 10, 50]),
        ([(429, {"Retry-After": 7}), (503, {"Retry-After": 9999})], [7, 60]),
        (["cut"], [1]),
        ([(302, {"Location": "/a"})], []),
    ],
)
def test_passing_faults_are_tried_again_after_growing_pauses(server, web, pauses, faults, expected):
    server.faults = faults
    assert web.get(f"{server.url}/a") == b"content"
    assert pauses == expected


@pytest.mark.parametrize("status", [400, 403, 404, 206])
def test_a_refusal_is_not_tried_again(server, web, status):
    server.faults = [status]
    with pytest.raises(TaskError, match=f"answered {status}"):
        web.get(f"{server.url}/a")
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    "start",
    [
        Drip(b"HTTP/1.0 200 OK\r\nHeader: "),
        Drip(b"HTTP/1.0 200 OK\r\n\r\n"),
        Drip(b"HTTP/1.0 302 Found\r\nLocation: /a\r\n\r\n"),
        # The name of a compressed file, which unpacks to nothing.
        Drip(b"HTTP/1.0 200 OK\r\nContent-Encoding: gzip\r\n\r\n\x1f\x8b\x08\x08" + bytes(6)),
    ],
)
def test_a_reply_that_drips_for_ever_is_given_up(server, start):
    server.faults, before = [start], set(threading.enumerate())
    with Web(Settings(http_timeout_seconds=5)) as web:
        web.patience = 0.3
        with pytest.raises(TaskError, match=r"did not finish its reply within 0\.3 s"):
            web.get(f"{server.url}/a")
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


def test_requests_keep_within_the_rate_limit(server, web, pauses):
    for _ in range(5):
        web.get(f"{server.url}/a")
    assert not pauses
    web.get(f"{server.url}/a")
    assert len(pauses) == 1
    assert 30 < pauses[0] <= 60


def test_an_announced_size_past_the_limit_is_refused(server, web):
    server.faults = [(200, {"Content-Length": 10**10})]
    with pytest.raises(TaskError, match="the limit is"):
        web.get(f"{server.url}/a")


def test_no_log_shows_a_query(server, web, caplog):
    caplog.set_level(logging.DEBUG)
    server.faults = [(302, {"Location": "/a?key=hunter2"})]
    web.get(f"{server.url}/a?key=hunter2")
    assert f"{server.url}/a" in caplog.text
    assert "hunter2" not in caplog.text


def test_a_closed_port_fails_at_once(web, pauses):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(TaskError, match="Cannot reach"):
            web.get(f"http://127.0.0.1:{closed.getsockname()[1]}/")
    assert not pauses


def test_a_missing_file_of_certificates_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "absent.pem"))
    with pytest.raises(TaskError, match="SSL_CERT_FILE"):
        Web(Settings())
