"""What cliots uses of other libraries beyond their public interfaces.

pyproject.toml bounds their versions. Run this file, and those that it names, before raising one.
Apprise's log, which alone says why a send failed, is checked by tests/flows/test_delivery.py.
The names of Prefect's loggers are checked by tests/flows/test_deployment.py.
"""

import inspect


def test_fredapi_fetches_through_the_private_method_that_we_replace():
    from fredapi import Fred

    for method in (Fred.get_series, Fred.get_series_vintage_dates):
        assert "_Fred__fetch_data" in method.__code__.co_names


def test_apprise_takes_a_url_apart_and_builds_a_service_from_the_parts():
    from apprise import Apprise
    from apprise.plugins import url_to_dict
    from apprise.plugins.email import NotifyEmail

    options = url_to_dict("mailto://example.org:25/a@example.org?from=me@example.org&cc=b@b.org")
    assert (options["schema"], options["qsd"]["cc"]) == ("mailto", "b@b.org")
    assert {"host", "fullpath", "targets", "cc"} <= set(options)
    service = Apprise.instantiate(options | {"cto": 7, "rto": 9})
    assert isinstance(service, NotifyEmail) and "bcc" in service.template_args
    assert (service.smtp_host, service.port) == ("example.org", 25)
    assert (service.targets[0][1], service.request_timeout) == ("a@example.org", (7, 9))


def test_apprise_splits_lists():
    from apprise.utils.parse import parse_emails, parse_list

    assert parse_list("b, a", ["c"], sort=False) == ["b", "a", "c"]
    assert parse_emails(["a@example.org", "mistyped"]) == ["a@example.org", "mistyped"]


def test_prefects_runner_says_when_it_has_started():
    from prefect.runner import Runner

    assert Runner().started is False
    assert "self.started = True" in inspect.getsource(Runner.__aenter__)


def test_typer_shows_a_type_through_the_method_that_we_replace():
    from typer.core import TyperArgument, TyperOption

    for kind in (TyperArgument, TyperOption):
        assert "display_type" in kind.display_type_rich.__code__.co_names
