"""Where alerts go. A destination's URL is a secret, so only its name is stored or shown."""

import hashlib
import logging
import re
from dataclasses import dataclass, field

from pydantic import SecretStr

NO_DESTINATION = "Alerts have no destination. Set CLIOTS_ALERT_URLS to one or more Apprise URLs."

# Apprise escapes a body for each service, but passes a title on as it is, and Teams renders it.
_INERT_MARKUP = str.maketrans({sign: chr(ord(sign) + 0xFEE0) for sign in "<>[]*`~"})
_NOTIFY_TYPES = {"start": "warning", "end": "success", "failure": "failure", "test": "info"}


@dataclass(frozen=True)
class Destination:
    """One Apprise URL. Its name is its scheme and a hash, such as `slack-3fa9c1d2`."""

    name: str
    url: str = field(repr=False)

    def send(self, kind: str, title: str, body: str) -> str | None:
        """Send plain text. Return None once the service has accepted it, or else the reason."""
        from apprise import Apprise, NotifyFormat

        # Its log can quote a URL, and Prefect would pick that up.
        logging.getLogger("apprise").propagate = False
        service = Apprise.instantiate(self.url)
        if service is None:
            return "not a URL that Apprise accepts"
        if service.resolve_format(NotifyFormat.TEXT) == NotifyFormat.MARKDOWN:
            title = title.translate(_INERT_MARKUP)
        notify_type = _NOTIFY_TYPES.get(kind, "warning")
        result = Apprise(service).notify(body, title, notify_type, NotifyFormat.TEXT)
        return None if result else _reason(" ".join(entry.message for entry in result.logs()))


def read_destinations(alert_urls: SecretStr | None) -> list[Destination]:
    """Return the configured destinations, in order. A wrong URL fails only its own deliveries."""
    urls = alert_urls.get_secret_value().split() if alert_urls else []
    return [Destination(_name(url), url) for url in dict.fromkeys(urls)]


def _name(url: str) -> str:
    scheme = re.match(r"([a-z0-9]{2,16})://", url.lower())
    # A slow hash, because analysts see the name and the URL may hold a guessable password.
    digest = hashlib.pbkdf2_hmac("sha256", url.encode(errors="replace"), b"cliots", 20_000)
    return f"{scheme[1] if scheme else 'invalid'}-{digest.hex()[:8]}"


def _reason(log: str) -> str:
    """Say why in our own words, as Apprise's may hold part of the URL."""
    if status := re.search(r"error=(\d{3})\b", log):
        return f"HTTP status {status[1]}"
    if re.search(r"connection|time.?out|timed out", log, re.IGNORECASE):
        return "no connection, or refused"
    return "not accepted"
