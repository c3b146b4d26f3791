"""What an office network needs: its proxy for the outside only, and its own certificates."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.request import getproxies

_LOOPBACK = ["127.0.0.1", "localhost", "::1"]


def bypass_proxy_for_loopback() -> None:
    """Keep calls to Prefect's server off the proxy, in this process and in its children."""
    proxies = getproxies()
    bypassed = proxies.pop("no", "")
    if not proxies or bypassed == "*":
        return
    if not any(name.lower().endswith("_proxy") and os.environ[name] for name in os.environ):
        # They are the system's settings, which Python stops reading once NO_PROXY is set.
        os.environ.update({f"{scheme}_proxy": url for scheme, url in proxies.items()})
        hosts = _windows_exceptions()
    else:
        hosts = re.findall(r"[^,\s]+", bypassed)
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(dict.fromkeys(hosts + _LOOPBACK))


def _windows_exceptions() -> list[str]:
    """Return the hosts that Windows keeps off the proxy, without the patterns NO_PROXY lacks."""
    listed = ""
    if sys.platform == "win32":
        import winreg

        path = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
            listed = winreg.QueryValueEx(key, "ProxyOverride")[0]
    hosts = (host.strip().removeprefix("*") for host in listed.split(";"))
    return [host for host in hosts if re.fullmatch(r"[\w.-]+", host)]


@contextmanager
def system_certificates() -> Iterator[None]:
    """Let the TLS contexts made in this block also trust the system's authorities."""
    import truststore

    # Apprise takes no context as an argument, so the class itself is replaced.
    truststore.inject_into_ssl()
    try:
        yield
    finally:
        truststore.extract_from_ssl()
