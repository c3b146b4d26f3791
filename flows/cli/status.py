"""`cliots status`."""

from typing import Annotated, Any

import typer

from flows.cli.options import Home, Index, Json
from flows.cli.output import print_json, print_table, print_text
from tasks.console import warn
from tasks.home import find_home
from tasks.index.wording import MOVE_PARTS, component_table, reading_headline, reading_summary


def status(
    index: Index = None,
    as_json: Json = False,
    max_age: Annotated[
        float | None,
        typer.Option(
            metavar="DAYS",
            min=0,
            help="For a monitor: exit 1 if the last good run is older than this, or an alert "
            "has been undelivered for a day.",
        ),
    ] = None,
    home: Home = None,
) -> None:
    """Show the latest reading."""
    from tasks.alerts.monitor import check_health
    from tasks.index.reading import choose_index, read_reading
    from tasks.settings import load_settings
    from warehouse.reader import open_reader

    folder = find_home(home)
    default = load_settings(folder).index
    with open_reader(folder) as warehouse:
        reading = read_reading(warehouse, choose_index(warehouse, index, default))
        if as_json:
            print_json(reading)
        else:
            print_reading(reading)
        if max_age is not None:
            check_health(warehouse, reading["index"], max_age)


def print_reading(reading: dict[str, Any]) -> None:
    """Print a reading for an economist: the answer first, then what lies behind it."""
    print_text(f"{reading_headline(reading)}\n")
    for label, text in reading_summary(reading):
        print_text(f"  {label:<14}{text}")
    print_text()
    print_table(*component_table(reading), indent=2)
    if any(_has_floor(row) for row in reading["components"]):
        print_text("  Points add up to the probability. A component that has missed a past turning")
        print_text("  point gives a few even when it sees no recession.")
    if change := reading["change"]:
        print_text(
            f"\n  Why it moved {_points(change['total'])} points since the reading of "
            f"{change['previous_as_of']} ({change['previous_value']:.1%}):\n"
        )
        rows = [
            [move["component"], *(_points(move[p]) for p in MOVE_PARTS)]
            for move in [*change["components"], change | {"component": "Total"}]
        ]
        print_table(["Component", "New months", "Revisions", "Refit"], rows, indent=2)
    for warning in reading["warnings"]:
        warn(warning)


def _has_floor(row: dict[str, Any]) -> bool:
    weight = row["weight"]
    return bool(weight and row["contribution"] - weight * row["filtered_probability"] > 1e-3)


def _points(change: float) -> str:
    return f"{100 * change:+z.1f}"
