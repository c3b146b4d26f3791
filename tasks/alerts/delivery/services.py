"""Sending one message through Apprise, within a time limit and with no secret in the outcome."""

# mypy: allow-untyped-calls

import logging
import re
from contextlib import suppress
from contextvars import ContextVar
from copy import deepcopy
from typing import Any, TypeAlias

from apprise import LOGGER_NAME, Apprise, AppriseAsset, NotifyBase, NotifyFormat
from apprise.plugins import url_to_dict

from tasks.network import system_certificates
from tasks.time_limit import call_within

# A URL as Apprise has parsed it: the arguments of its service.
Options: TypeAlias = dict[str, Any]

_WAIT_SECONDS = 30
_NO_ANSWER = "no answer in time, though the message may have arrived"

# Apprise escapes a body for each service, but passes a title on as it is, and Teams renders it.
_INERT_MARKUP = str.maketrans({sign: chr(ord(sign) + 0xFEE0) for sign in "<>[]*`~"})
_NOTIFY_TYPES = {"end": "success", "recovery": "success", "failure": "failure", "test": "info"}

_problems: ContextVar[list[str]] = ContextVar("problems")


def _divert(record: logging.LogRecord) -> bool:
    """Collect the current send's problems, and hide them from handlers: they may quote a URL."""
    if record.levelno >= logging.WARNING or str(record.msg).startswith("Socket Exception"):
        _problems.get([]).append(record.getMessage())
    return False


logging.getLogger(LOGGER_NAME).addFilter(_divert)
logging.getLogger(LOGGER_NAME).setLevel(logging.DEBUG)  # It logs the exact cause only at DEBUG.
logging.getLogger("urllib3").propagate = False


def parse_url(url: str) -> Options | None:
    """Read a URL, with our defaults in place of Apprise's. Return None if Apprise cannot."""
    options = None
    with suppress(Exception):  # Each service has its own parser, whose errors may quote the URL.
        options = url_to_dict(_mend_lists(url))
    if not options:
        return None
    # Teams has moved from Logic Apps to Power Automate, but Apprise's short form has not.
    if url.lower().startswith("workflow") and not {"pa", "powerautomate"} & set(options["qsd"]):
        options["power_automate"] = ".logic.azure." not in options["host"].lower()
    # The outbox retries, so Apprise must not retry or hide a failure.
    return {"cto": _WAIT_SECONDS, "rto": _WAIT_SECONDS, **options, "retry": 0, "optional": False}


def _mend_lists(url: str) -> str:
    """Write `to=A;B` and `to=A&to=B` with a comma, as Apprise would drop one of the two."""
    start, mark, query = url.partition("?")
    query = re.sub(r";(?=[^&;=]*@)", ",", query)
    for key in ("to", "cc", "bcc"):
        if len(lists := re.findall(f"(?:^|&){key}=([^&]*)", query)) > 1:
            query += f"&{key}={','.join(lists)}"
    return start + mark + query


def open_service(options: Options) -> NotifyBase | None:
    """Return the service that these options describe, if they are valid."""
    # A redirect may end at a login page, which answers 200. And Apprise's own time limit leaves
    # a thread behind that keeps the process from ending.
    asset = AppriseAsset(http_redirects=False, service_timeout=0)
    return Apprise.instantiate(deepcopy(options), asset)


def send_message(service: NotifyBase, kind: str, title: str, body: str) -> str | None:
    """Send plain text. Return None once the service has accepted it, or else the reason."""
    if service.resolve_format(NotifyFormat.TEXT) == NotifyFormat.MARKDOWN:
        title = title.translate(_INERT_MARKUP)

    def notify() -> str | None:
        _problems.set([])
        notify_type = _NOTIFY_TYPES.get(kind, "warning")
        result = Apprise(service).notify(body, title, notify_type, NotifyFormat.TEXT)
        return None if result else _reason(" ".join(_problems.get()))

    try:
        with system_certificates():
            return call_within(sum(service.request_timeout), notify)
    except TimeoutError:
        return _NO_ANSWER


def _reason(log: str) -> str:
    """Say why in our own words, as Apprise's may hold part of the URL."""
    if status := re.search(r"error=(\d{3})\b", log):
        redirect = ", a redirect: use the final address" if status[1].startswith("3") else ""
        return f"HTTP status {status[1]}{redirect}"
    if status := re.search(r"\((\d{3}), b['\"]", log):
        return f"SMTP status {status[1]}"
    if "CERTIFICATE_VERIFY_FAILED" in log:
        return "its certificate is not trusted"
    if re.search("STARTTLS extension not supported|WRONG_VERSION_NUMBER", log):
        return "the server does not offer TLS in this mode on this port"
    if "timed out" in log:
        return _NO_ANSWER
    if re.search("connection", log, re.IGNORECASE):
        return "no connection, or refused"
    return "not accepted"
