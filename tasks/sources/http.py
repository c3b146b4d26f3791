"""Fetching over HTTP, with time-outs, back-off, a size limit and no secrets in any message."""

import logging
import re
import ssl
from concurrent.futures import Future
from http import HTTPStatus
from threading import Thread
from time import monotonic, sleep
from typing import Self
from xml.etree import ElementTree

import httpx

from tasks.console import inform
from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import limits

ATTEMPTS = 4
_LONGEST_WAIT = 60
# A reply that trickles never trips the time-out between bytes.
_TIMEOUTS_PER_REPLY = 10
_SECRET_PARTS = re.compile(r"(?<=://)[^/?#]*@|[?#].*", re.S)


class RefusedError(TaskError):
    """The server's last word was a status other than 200."""

    def __init__(self, message: str, status: int = 0, body: bytes = b"") -> None:
        super().__init__(message)
        self.status, self.body = status, body


class _Passing(Exception):
    """A failure that may pass, with the seconds that the server asked us to wait."""

    def __init__(self, cause: str, status: int = 0, retry_after: str = "") -> None:
        super().__init__(cause)
        self.status, self.retry_after = status, retry_after

    def pause(self, attempt: int) -> float:
        if self.retry_after.isdecimal():
            return min(float(self.retry_after), _LONGEST_WAIT)
        # A rate limit is counted by the minute, so it needs longer.
        return 2 * 4.0**attempt if self.status == HTTPStatus.TOO_MANY_REQUESTS else 2.0**attempt


def public_address(url: str) -> str:
    """Drop the parts of a URL that may hold a secret: user, password, query and fragment."""
    return _SECRET_PARTS.sub("", url)


def parse_xml(body: bytes) -> ElementTree.Element:
    """Read a reply that may be XML. Any other gives an empty element."""
    try:
        return ElementTree.fromstring(body.lstrip())
    except (ElementTree.ParseError, LookupError, ValueError):
        return ElementTree.Element("unreadable")


def _redact(record: logging.LogRecord) -> bool:
    message = re.sub(r"\S*[?@]\S*", lambda word: public_address(word[0]), record.getMessage())
    record.msg, record.args = message, ()
    return True


# These log whole URLs, and Prefect can copy any log to its database.
for _name in ("httpx", "httpcore.http11"):
    logging.getLogger(_name).addFilter(_redact)


class Web:
    """An HTTP client for one source. It never makes more than `per_minute` requests a minute.

    `hourly_limit` says that the server counts requests by the hour: a 429 is then final, unless
    it asks for a short wait. No reply may take longer than `patience`, in seconds.
    """

    def __init__(
        self, settings: Settings, per_minute: int = 120, *, hourly_limit: bool = False
    ) -> None:
        self._timeout, self._per_minute = settings.http_timeout_seconds, per_minute
        self._hourly_limit = hourly_limit
        self.patience = _TIMEOUTS_PER_REPLY * self._timeout
        try:
            self._client = httpx.Client(timeout=self._timeout, follow_redirects=True)
        except (OSError, ImportError, ValueError):
            raise TaskError(
                "Cannot use the network settings. Check that SSL_CERT_FILE names a file of "
                "certificates, and that any proxy variable holds an http:// address."
            ) from None
        self._sent: list[float] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def get(self, url: str) -> bytes:
        """Return a complete body, trying again after 423, 429, 5xx, a time-out or a cut reply."""
        address = public_address(url)
        # Errors are raised outside `except`, or they would carry the full URL as their context.
        for attempt in range(ATTEMPTS):
            try:
                return self._get_once(url, address)
            except _Passing as error:
                failure = error
            except httpx.TimeoutException:
                failure = _Passing(f"did not answer within {self._timeout:g} s")
            except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError):
                failure = _Passing("sent a reply that was cut short")
            except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
                final = TaskError(_explain(error, address))
                break
            explanation = (
                f"{address} {failure}, {ATTEMPTS} times. Try again later, "
                "or raise http_timeout_seconds if the connection is slow."
            )
            final = (
                RefusedError(explanation, failure.status)
                if failure.status
                else TaskError(explanation)
            )
            if attempt + 1 < ATTEMPTS:
                inform(f"{address} {failure}; trying again in {failure.pause(attempt):g} s")
                sleep(failure.pause(attempt))
        raise final

    def _get_once(self, url: str, address: str) -> bytes:
        """Download in a thread, since httpx cannot limit a look-up or headers that trickle.

        A thread that is given up ends when the client closes its connection.
        """
        body: Future[bytes] = Future()

        def download() -> None:
            try:
                body.set_result(self._download(url, address))
            except Exception as error:
                body.set_exception(error)

        self._keep_pace()
        thread = Thread(target=download, daemon=True)
        thread.start()
        thread.join(self.patience)
        if not body.done():
            raise TaskError(
                f"{address} did not finish its reply within {self.patience:g} s. Try again "
                "later, or raise http_timeout_seconds if the connection is slow."
            )
        return body.result()

    def _download(self, url: str, address: str) -> bytes:
        with self._client.stream("GET", url) as reply:
            status, retry_after = reply.status_code, reply.headers.get("Retry-After", "")
            if self._may_pass(status, retry_after):
                raise _Passing(f"answered {_describe(status)}", status, retry_after)
            limits.FILE_BYTES.check(address, int(reply.headers.get("Content-Length", 0)))
            body = bytearray()
            for chunk in reply.iter_bytes():
                body += chunk
                limits.FILE_BYTES.check(address, len(body))
        if status != HTTPStatus.OK:
            message = f"{address} answered {_describe(status)}. Check the address."
            raise RefusedError(message, status, bytes(body))
        return bytes(body)

    def _may_pass(self, status: int, retry_after: str) -> bool:
        if status == HTTPStatus.TOO_MANY_REQUESTS and self._hourly_limit:
            return retry_after.isdecimal() and float(retry_after) <= _LONGEST_WAIT
        return status in (HTTPStatus.LOCKED, HTTPStatus.TOO_MANY_REQUESTS) or status >= 500

    def _keep_pace(self) -> None:
        if len(self._sent) >= self._per_minute:
            wait = self._sent[-self._per_minute] + 60 - monotonic()
            if wait > 0:
                sleep(wait)
        self._sent.append(monotonic())


def _describe(status: int) -> str:
    return f"{status} {httpx.codes.get_reason_phrase(status)}".strip()


def _explain(error: BaseException, address: str) -> str:
    cause: BaseException | None = error
    while cause:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"The certificate of {address} cannot be verified ({cause.verify_message}). If "
                "your network inspects traffic, set SSL_CERT_FILE to its authority's certificate."
            )
        cause = cause.__cause__ or cause.__context__
    reason = str(error) if isinstance(error, httpx.ConnectError) else type(error).__name__
    return f"Cannot reach {address} ({reason}). Check the address, the network and any proxy."
