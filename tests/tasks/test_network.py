"""An office's proxy and certificates. tests/flows/test_deployment.py adds Prefect to the proxy."""

import os
import shutil
from unittest import mock

import certifi
import pytest
from pydantic import SecretStr

from tasks import network
from tasks.alerts.delivery.destinations import read_destinations
from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.http import Web
from tests.tasks.alerts.receivers import open_site, reply
from tests.tasks.tls import tls  # noqa: F401  (a fixture)

LOOPBACK = "127.0.0.1,localhost,::1"


@pytest.fixture(autouse=True)
def no_proxy_variables():
    kept = {name: text for name, text in os.environ.items() if "_proxy" not in name.lower()}
    with mock.patch.dict(os.environ, kept, clear=True):
        yield


def fetch(url):
    with Web(Settings()) as web:
        return web.get(url)


def alert(url):
    (destination,) = read_destinations(SecretStr(url))
    return destination.send("start", "Title", "Text")


def test_only_the_outside_goes_through_the_proxy():
    with open_site() as proxy, open_site() as local:
        os.environ["HTTP_PROXY"] = f"http://{proxy.host}"
        network.bypass_proxy_for_loopback()
        for host in ("outside.invalid", local.host, f"localhost:{local.server_port}"):
            fetch(f"http://{host}/data")
            assert alert(f"json://{host}/hook") is None
    paths = [request.path for request in proxy.requests]
    assert paths == ["http://outside.invalid/data", "http://outside.invalid/hook"]
    assert len(local.requests) == 4


@pytest.mark.parametrize(
    ("given", "bypassed"),
    [
        ({}, None),
        ({"https_proxy": "http://p:1", "NO_PROXY": ".corp, db"}, f".corp,db,{LOOPBACK}"),
        ({"ALL_PROXY": "http://p:1", "no_proxy": LOOPBACK}, LOOPBACK),
        ({"HTTP_PROXY": "http://p:1", "no_proxy": "*"}, "*"),
    ],
)
def test_the_users_own_exceptions_stay(given, bypassed):
    os.environ.update(given)
    network.bypass_proxy_for_loopback()
    assert os.environ.get("no_proxy") == bypassed


def test_the_systems_proxy_is_not_lost(monkeypatch):
    read_variables = network.getproxies
    monkeypatch.setattr(network, "getproxies", lambda: {"https": "http://p:1"})
    network.bypass_proxy_for_loopback()
    assert read_variables() == {"https": "http://p:1", "no": LOOPBACK}


def test_a_proxy_that_wants_a_login_is_named():
    with open_site(lambda request: reply(request, 407)) as proxy:
        os.environ["HTTP_PROXY"] = f"http://{proxy.host}"
        with pytest.raises(TaskError, match="proxy needs a login"):
            fetch("http://outside.invalid/data")


def test_sources_and_alerts_trust_the_systems_authorities(tls, tmp_path):  # noqa: F811
    store = tmp_path / "store"
    store.mkdir()
    # OpenSSL's folder is the system's store on Linux. With a file named, httpx alone ignores it.
    os.environ.update(SSL_CERT_DIR=str(store), SSL_CERT_FILE=certifi.where())
    with open_site(tls=tls) as site:
        with pytest.raises(TaskError, match=r"cannot be verified.*SSL_CERT_FILE"):
            fetch(f"https://{site.host}")
        assert alert(f"jsons://{site.host}") == "its certificate is not trusted"
        assert not site.requests
        # `openssl x509 -hash` gives this name to the subject CN=127.0.0.1.
        shutil.copy(tmp_path / "server.pem", store / "88d0bdcb.0")
        assert fetch(f"https://{site.host}") == b""
        assert alert(f"jsons://{site.host}") is None
