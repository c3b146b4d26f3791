"""`cliots alerts`."""

from typing import Annotated, Any

import typer

from flows.cli.options import Home, Json
from flows.cli.output import print_json, print_table, print_text
from tasks.console import warn
from tasks.errors import TaskError
from tasks.home import find_home

app = typer.Typer(help="List, test and resend alerts.", no_args_is_help=True)


@app.command("list")
def list_alerts(as_json: Json = False, home: Home = None) -> None:
    """Show every alert, and whether it was delivered."""
    from warehouse.alerts import all_alerts
    from warehouse.reader import open_reader

    with open_reader(find_home(home)) as warehouse:
        alerts = all_alerts(warehouse)
    if as_json:
        print_json(alerts)
    elif alerts:
        print_table(["Id", "Raised (UTC)", "Kind", "Alert", "Delivery"], map(_alert_row, alerts))
    else:
        print_text("No alerts.")


@app.command()
def test(home: Home = None) -> None:
    """Send a test message to each destination."""
    from tasks.alerts.destinations import NO_DESTINATION, read_destinations
    from tasks.settings import load_settings

    destinations = read_destinations(load_settings(find_home(home)).alert_urls)
    if not destinations:
        raise TaskError(NO_DESTINATION)
    body = "This is a test. Alerts from cliots will arrive here."
    errors = []
    for number, destination in enumerate(destinations, start=1):
        errors.append(destination.send("test", "Test alert from cliots", body))
        print_text(f"{number}. {destination.name}: {_outcome(errors[-1])}")
    _require_success(errors)


@app.command()
def retry(
    due: Annotated[
        bool, typer.Option("--due", help="For a schedule: skip those that are still backing off.")
    ] = False,
    home: Home = None,
) -> None:
    """Send the alerts that have not been delivered."""
    from tasks.alerts.delivery import retry_alerts
    from tasks.alerts.destinations import NO_DESTINATION
    from tasks.settings import read_alert_urls

    if not read_alert_urls():
        warn(NO_DESTINATION)
    tried = retry_alerts(find_home(home), only_due=due)
    for row in tried:
        print_text(f"{row['alert_id']} to {row['destination']}: {_outcome(row['error'])}")
    if not tried:
        print_text("Nothing to send.")
    _require_success([row["error"] for row in tried])


def _require_success(errors: list[str | None]) -> None:
    if failed := sum(error is not None for error in errors):
        raise TaskError(
            f"{failed} of {len(errors)} messages were not delivered. Check those services, and "
            "their URLs in CLIOTS_ALERT_URLS."
        )


def _outcome(error: str | None) -> str:
    return f"FAILED ({error})" if error else "sent"


def _alert_row(alert: dict[str, Any]) -> list[str]:
    states = [f"sent to {name}" for name in alert["sent_to"]]
    states += [f"PENDING for {name}" for name in alert["pending_for"]]
    delivery = ", ".join(states) or ("not sent" if alert["to_send"] else "on record only")
    raised = f"{alert['raised_at']:%Y-%m-%d %H:%M}"
    return [alert["alert_id"], raised, alert["kind"], alert["title"], delivery]
