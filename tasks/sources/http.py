"""Fetching over HTTP, with time-outs, back-off, a size limit and no secrets in any message."""

import logging
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from http import HTTPStatus
from time import monotonic, sleep
from typing import Self, cast
from xml.etree import ElementTree

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from tasks.console import inform
from tasks.errors import TaskError
from tasks.network import system_certificates
from tasks.settings import Settings
from tasks.sources import limits
from tasks.time_limit import call_within

ATTEMPTS = 4
_LONGEST_WAIT = 60
_TIMEOUTS_PER_REPLY = 10
_TRY_LATER = "Try again later, or raise http_timeout_seconds if the connection is slow."
_PROXY_REMEDY = "If the proxy needs a login, write it as http://USER:PASSWORD@HOST:PORT."
_SECRET_PARTS = re.compile(r"(?<=://)[^/?#]*@|[?#].*", re.S)


class RefusedError(TaskError):
    """The server's final answer had a status other than 200."""

    def __init__(self, message: str, status: int = 0, body: bytes = b"") -> None:
        super().__init__(message)
        self.status, self.body = status, body

    @property
    def is_challenge(self) -> bool:
        """Whether a firewall answered with a web page, in place of the service."""
        is_page = re.search(rb"<(!doctype html|html|body)\b", self.body[:2000], re.IGNORECASE)
        return self.status == HTTPStatus.FORBIDDEN and bool(is_page)


@dataclass
class _Memory:
    """What each address answered, and why each host is left alone."""

    replies: dict[str, bytes | TaskError] = field(default_factory=dict)
    refusals: dict[str, TaskError] = field(default_factory=dict)


_memory: ContextVar[_Memory] = ContextVar("memory")


@contextmanager
def fetching_once() -> Iterator[None]:
    """Within this block, ask for each address once, and ask no host again once it has refused."""
    token = _memory.set(_Memory())
    try:
        yield
    finally:
        _memory.reset(token)


class _TransientError(Exception):
    """A failure that is worth a retry, with the server's Retry-After header."""

    def __init__(self, cause: str, status: int = 0, retry_after: str = "") -> None:
        super().__init__(cause)
        self.status, self.retry_after = status, retry_after


def _failure(state: RetryCallState) -> _TransientError:
    assert state.outcome
    return cast(_TransientError, state.outcome.exception())


def _pause(state: RetryCallState) -> float:
    failure, retries = _failure(state), state.attempt_number - 1
    # The OECD sends "Retry-After: 0" while it blocks a client for a minute.
    if failure.retry_after.isdecimal() and int(failure.retry_after):
        return min(float(failure.retry_after), _LONGEST_WAIT)
    # A rate limit is counted by the minute, so its three pauses add up to more than one.
    return 2 * 5.0**retries if failure.status == HTTPStatus.TOO_MANY_REQUESTS else 2.0**retries


def public_address(url: str) -> str:
    """Drop the parts of a URL that may hold a secret: user, password, query and fragment."""
    return _SECRET_PARTS.sub("", url)


def service_root(settings: Settings, key: str) -> str:
    """Return the address in a setting such as `fred_url`, ready to have a path added."""
    address: str = getattr(settings, key)
    if "?" in address or "#" in address:
        raise TaskError(
            f"The setting {key} has a query string or a fragment after {public_address(address)}, "
            f"so no path can be added to it. Remove that from cliots.toml or CLIOTS_{key.upper()}."
        )
    return address.rstrip("/")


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
    it asks for a short wait. With `is_service`, a 503 or a firewall's page speaks for the whole
    host, as it does not on a site with files. No reply may take longer than `patience`, in seconds.
    """

    def __init__(
        self,
        settings: Settings,
        per_minute: int = 120,
        *,
        hourly_limit: bool = False,
        is_service: bool = False,
    ) -> None:
        self._timeout, self._per_minute = settings.http_timeout_seconds, per_minute
        self._hourly_limit, self._is_service = hourly_limit, is_service
        self.patience = _TIMEOUTS_PER_REPLY * self._timeout
        try:
            with system_certificates():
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

    def get(self, url: str, *, fresh: bool = False) -> bytes:
        """Return a complete body, trying again after 423, 429, 5xx, a time-out or a cut reply.

        `fresh` asks again even within `fetching_once`.
        """
        memory, host = _memory.get(_Memory()), "/".join(url.split("/")[:3])
        if fresh or url not in memory.replies:
            if host in memory.refusals:
                raise memory.refusals[host]
            try:
                memory.replies[url] = self._get_with_retries(url)
            except TaskError as error:
                memory.replies[url] = error
                if self._refuses_all(error):
                    memory.refusals[host] = error
        if isinstance(reply := memory.replies[url], TaskError):
            raise reply
        return reply

    def _refuses_all(self, error: TaskError) -> bool:
        if not isinstance(error, RefusedError):
            return False
        is_closed = error.is_challenge or error.status == HTTPStatus.SERVICE_UNAVAILABLE
        return error.status == HTTPStatus.TOO_MANY_REQUESTS or (is_closed and self._is_service)

    def _get_with_retries(self, url: str) -> bytes:
        address = public_address(url)
        retrying = Retrying(
            retry=retry_if_exception_type(_TransientError),
            stop=stop_after_attempt(ATTEMPTS),
            wait=_pause,
            before_sleep=lambda state: inform(
                f"{address} {_failure(state)}; trying again in {state.upcoming_sleep:g} s"
            ),
            sleep=sleep,
            reraise=True,
        )
        try:
            return retrying(self._get_once, url, address)
        except _TransientError as error:
            message, status = f"{address} {error}, {ATTEMPTS} times. {_TRY_LATER}", error.status
            raise (RefusedError(message, status) if status else TaskError(message)) from None

    def _get_once(self, url: str, address: str) -> bytes:
        self._keep_pace()
        failure: Exception
        try:
            # A download that is given up ends when the client closes its connection.
            return call_within(self.patience, lambda: self._download(url, address))
        except TimeoutError:
            failure = TaskError(
                f"{address} did not finish its reply within {self.patience:g} s. {_TRY_LATER}"
            )
        except httpx.TimeoutException:
            failure = _TransientError(f"did not answer within {self._timeout:g} s")
        except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError):
            failure = _TransientError("sent a reply that was cut short")
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            failure = TaskError(_explain(error, address))
        # Raised outside `except`, or it would carry the full URL as its context.
        raise failure

    def _download(self, url: str, address: str) -> bytes:
        with self._client.stream("GET", url) as reply:
            status, retry_after = reply.status_code, reply.headers.get("Retry-After", "")
            if self._is_transient(status, retry_after):
                raise _TransientError(f"answered {_describe(status)}", status, retry_after)
            limits.FILE_BYTES.check(address, int(reply.headers.get("Content-Length", 0)))
            body = bytearray()
            for chunk in reply.iter_bytes():
                body += chunk
                limits.FILE_BYTES.check(address, len(body))
        if status != HTTPStatus.OK:
            by_proxy = status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED
            remedy = _PROXY_REMEDY if by_proxy else "Check the address."
            message = f"{address} answered {_describe(status)}. {remedy}"
            raise RefusedError(message, status, bytes(body))
        return bytes(body)

    def _is_transient(self, status: int, retry_after: str) -> bool:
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
                "your network inspects traffic, add its authority to the system's certificates, "
                "or name its file in SSL_CERT_FILE."
            )
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, httpx.ProxyError):
        return f"The proxy refused to connect to {address} ({error}). {_PROXY_REMEDY}"
    reason = str(error) if isinstance(error, httpx.ConnectError) else type(error).__name__
    return f"Cannot reach {address} ({reason}). Check the address, the network and any proxy."
