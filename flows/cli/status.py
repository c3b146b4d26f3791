"""`cliots status`."""

from typing import Annotated

import typer

from flows.cli.options import Home, Index, Json
from flows.cli.output import print_json
from flows.cli.reading import print_reading
from tasks.home import find_home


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
    from tasks.index.published import choose_index, read_reading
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
            check_health(warehouse, reading.index, max_age)
