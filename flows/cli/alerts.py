"""`cliots alerts`."""

from datetime import datetime
from typing import Annotated, Any

import typer

from flows.cli.options import Home, Json
from flows.cli.output import formatted, print_json, print_table, print_text
from tasks.console import warn
from tasks.errors import TaskError
from tasks.home import find_home

app = typer.Typer(help="List, show, test and resend alerts.", no_args_is_help=True)


@app.command("list")
def list_alerts(as_json: Json = False, home: Home = None) -> None:
    """Show every alert, and whether it was delivered."""
    from warehouse.alerts import all_alerts
    from warehouse.reader import open_reader

    with open_reader(find_home(home), warn) as warehouse:
        alerts = all_alerts(warehouse)
    if as_json:
        print_json(alerts)
    elif alerts:
        print_table(["Id", "Raised (UTC)", "Kind", "Alert", "Delivery"], map(_alert_row, alerts))
    else:
        print_text("No alerts.")


@app.command()
def show(
    alert_id: Annotated[
        str, typer.Argument(metavar="ID", help="The alert's id, or its first characters.")
    ],
    as_json: Json = False,
    home: Home = None,
) -> None:
    """Show one alert's whole message, and how it stands with each recipient."""
    from warehouse.alerts import all_alerts, deliveries_of
    from warehouse.reader import open_reader

    with open_reader(find_home(home), warn) as warehouse:
        alert = _find_alert(all_alerts(warehouse), alert_id)
        deliveries = deliveries_of(warehouse, alert["alert_id"])
    if as_json:
        print_json(alert | {"deliveries": deliveries})
        return
    print_text(f"{alert['title']}\n\n{alert['body']}")
    print_text(f"Raised {_minute(alert['raised_at'])} UTC, of kind {alert['kind']}.\n")
    if deliveries:
        _print_deliveries(deliveries)
    else:
        print_text(f"Delivery: {_describe_delivery(alert)}.")


@app.command()
def test(home: Home = None) -> None:
    """Send a test message to each recipient."""
    from tasks.alerts.delivery.destinations import NO_DESTINATION, read_destinations
    from tasks.settings import load_settings

    destinations = read_destinations(load_settings(find_home(home)).alert_urls)
    if not destinations:
        raise TaskError(NO_DESTINATION)
    body = "This is a test. Alerts from cliots will arrive here."
    errors = []
    for destination in destinations:
        errors.append(destination.send("test", "Test alert from cliots", body))
        place = f" ({destination.place})" if destination.place else ""
        print_text(f"{destination.url_number}. {destination.name}{place}: {_outcome(errors[-1])}")
    _require_success(errors)


@app.command()
def retry(
    due: Annotated[
        bool, typer.Option("--due", help="For a schedule: skip those that are still backing off.")
    ] = False,
    home: Home = None,
) -> None:
    """Send the alerts that have not been delivered."""
    from tasks.alerts.delivery.destinations import NO_DESTINATION
    from tasks.alerts.delivery.send import retry_alerts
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


def _find_alert(alerts: list[dict[str, Any]], start: str) -> dict[str, Any]:
    matches = [alert for alert in alerts if alert["alert_id"].startswith(start.strip().lower())]
    if not matches:
        raise TaskError(f"No alert has the id {start!r}. `cliots alerts list` shows the ids.")
    if len(matches) > 1:
        ids = ", ".join(alert["alert_id"] for alert in matches)
        raise TaskError(f"{len(matches)} ids begin with {start!r}: {ids}. Give one of them.")
    return matches[0]


def _print_deliveries(deliveries: list[dict[str, Any]]) -> None:
    from tasks.alerts.delivery.destinations import read_destinations
    from tasks.settings import read_alert_urls

    positions = {each.name: each.position for each in read_destinations(read_alert_urls())}
    print_table(
        ["Destination", "Position", "Status", "Attempts", "Last (UTC)", "Error"],
        [
            [
                row["destination"],
                positions.get(row["destination"]),
                row["status"],
                row["attempts"],
                _minute(row["last_attempt_at"]),
                row["error"],
            ]
            for row in deliveries
        ],
    )


def _alert_row(alert: dict[str, Any]) -> list[str]:
    raised = _minute(alert["raised_at"])
    return [alert["alert_id"], raised, alert["kind"], alert["title"], _describe_delivery(alert)]


def _describe_delivery(alert: dict[str, Any]) -> str:
    states = [f"sent to {name}" for name in alert["sent_to"]]
    states += [f"PENDING for {name}" for name in alert["pending_for"]]
    return ", ".join(states) or ("not sent" if alert["to_send"] else "on record only")


def _minute(time: datetime | None) -> str:
    return formatted(time, "%Y-%m-%d %H:%M")
