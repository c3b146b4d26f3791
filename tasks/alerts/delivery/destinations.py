"""Where alerts go. URLs and addresses are secret, so only names are stored or shown.

Apprise is slow to import, so it is imported only once there is a URL to read.
"""

import hashlib
import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import SecretStr

NO_DESTINATION = "Alerts have no destination. Set CLIOTS_ALERT_URLS to one or more Apprise URLs."

_SEPARATOR = re.compile(r"[,;|]+(?=[a-z0-9]+://|$)", re.IGNORECASE)
_ADDRESS_INSIDE_URL = re.compile(r"[=/](?:https?|file)://", re.IGNORECASE)


@dataclass(frozen=True)
class Destination:
    """One recipient: a webhook, or one address, channel or number of a URL.

    Its name is a scheme and a hash, such as `slack-3fa9c1d2`. `former_names` are those that its
    URLs had in format 5. `place` tells it from its URL's other recipients, if there are any.
    """

    name: str
    former_names: set[str]
    url_number: int
    place: str | None
    options: dict[str, Any] | None = field(repr=False)

    @property
    def position(self) -> str:
        """Its place in CLIOTS_ALERT_URLS, such as `URL 2, cc address 1`."""
        return ", ".join(filter(None, [f"URL {self.url_number}", self.place]))

    def send(self, kind: str, title: str, body: str) -> str | None:
        """Send plain text. Return None once the service has accepted it, or else the reason."""
        from tasks.alerts.delivery.services import open_service, send_message

        service = open_service(self.options) if self.options else None
        if service is None:
            error: str | None = "not a URL that Apprise accepts, or two with no space between"
        else:
            error = send_message(service, kind, title, body)
        return f"{error}, for {self.position}" if error and self.place else error


def read_destinations(alert_urls: SecretStr | None) -> list[Destination]:
    """Return each recipient once, in order. A wrong URL fails only its own deliveries."""
    found: dict[str, Destination] = {}
    text = alert_urls.get_secret_value() if alert_urls else ""
    urls = [(url, word) for word in text.split() for url in _SEPARATOR.split(word) if url]
    for number, (url, word) in enumerate(urls, start=1):
        for identity, place, options in _read_url(url):
            name = _name(url, identity)
            destination = found.setdefault(name, Destination(name, set(), number, place, options))
            # In format 5, URLs joined by a comma were one, and only the first host was sent to.
            if word.startswith(url):
                destination.former_names.add(_name(word, word))
    return list(found.values())


def hash_urls(alert_urls: SecretStr) -> str:
    """Hash the whole setting, which needs no Apprise."""
    return _name("urls://", alert_urls.get_secret_value())


def _read_url(url: str) -> list[tuple[str, str | None, dict[str, Any] | None]]:
    """Return the identity, place and options of each recipient."""
    from tasks.alerts.delivery.recipients import split_recipients
    from tasks.alerts.delivery.services import parse_url

    # Refuse two URLs with no space between: the first host would be sent the second's secret.
    is_single = _ADDRESS_INSIDE_URL.sub("", url).count("://") == 1
    options = parse_url(url) if is_single else None
    if not (recipients := split_recipients(options) if options else []):
        return [(url, None, options)]
    return [(r.identity, r.place if len(recipients) > 1 else None, r.options) for r in recipients]


def _name(url: str, identity: str) -> str:
    scheme = re.match(r"([a-z0-9]{2,16})://", url.lower())
    # A slow hash, because analysts see the name and what it hides may be guessable.
    digest = hashlib.pbkdf2_hmac("sha256", identity.encode(errors="replace"), b"cliots", 20_000)
    return f"{scheme[1] if scheme else 'invalid'}-{digest.hex()[:8]}"
