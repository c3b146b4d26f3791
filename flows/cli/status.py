"""`cliots status`."""

from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import Home, Index, Json
from flows.cli.output import print_json
from flows.cli.reading import print_reading
from tasks.console import warn
from tasks.errors import TaskError
from tasks.home import find_home

if TYPE_CHECKING:
    from tasks.settings import Settings
    from warehouse.connection import Warehouse


def status(
    index: Index = None,
    as_json: Json = False,
    max_age: Annotated[
        float | None,
        typer.Option(
            metavar="DAYS",
            min=0,
            help="For a monitor: exit 1 if the last good run of a watched index is older than "
            "this, or an alert has been undelivered for a day.",
        ),
    ] = None,
    home: Home = None,
) -> None:
    """Show the latest reading, or a table if several are watched."""
    from tasks.reading.query import choose_index, read_reading
    from tasks.settings import load_settings
    from warehouse.reader import open_reader

    folder = find_home(home)
    settings = load_settings(folder)
    indexes = settings.watched(index)
    with open_reader(folder, warn) as warehouse:
        if len(indexes) > 1:
            _print_watched(warehouse, settings, as_json)
        else:
            # Only a default that nobody relies on may give way to the index that was run last.
            is_meant = max_age is not None or {"index", "watch"} & settings.model_fields_set
            name = choose_index(warehouse, folder, indexes[0] if is_meant else index, indexes[0])
            (print_json if as_json else print_reading)(read_reading(warehouse, name))
        if max_age is not None:
            from tasks.alerts.monitor import check_health

            check_health(warehouse, folder, indexes, max_age)


def _print_watched(warehouse: "Warehouse", settings: "Settings", as_json: bool) -> None:
    from flows.cli.summaries import print_summaries
    from tasks.reading.summary import read_summaries
    from tasks.reading.watched import read_watched
    from tasks.settings import index_name

    if as_json:
        watched = read_watched(warehouse, settings)
        print_json([each.for_json() for each in watched])
        for each in watched:
            for warning in each.warnings:
                warn(f"{each.name}: {warning}")
        has_reading = any(each.reading for each in watched)
    else:
        summaries = read_summaries(warehouse, list(map(index_name, settings.watched())))
        print_summaries(summaries)
        has_reading = any(each.brief for each in summaries)
    if not has_reading:
        raise TaskError("No watched index has a reading yet. Start with `cliots run`.")
