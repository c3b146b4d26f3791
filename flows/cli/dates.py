"""`cliots dates`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from flows.cli.options import Column, Home, Index, Json
from flows.cli.output import formatted, print_json, print_table, print_text
from flows.cli.read_options import with_read_options
from tasks.home import find_home

if TYPE_CHECKING:
    from tasks.sources import ReadOptions

_HEADINGS = {
    "growth_peak": "A: slowdown",
    "peak": "B: peak",
    "trough": "C: trough",
    "growth_trough": "D: rebound",
}


@with_read_options(without=("vintage",))
def dates(
    options: "ReadOptions",
    series: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE|SERIES]",
            help="A level to date by Bry-Boschan. Default: the index's smoothed probabilities.",
        ),
    ] = None,
    column: Column = None,
    index: Index = None,
    as_json: Json = False,
    as_toml: Annotated[
        bool, typer.Option("--toml", help="Print a chronology to paste into an index.")
    ] = False,
    home: Home = None,
) -> None:
    """Date past peaks and troughs, with hindsight."""
    from tasks.reading.query import choose_index
    from tasks.settings import load_settings
    from tasks.sources.lookup import find_series
    from tasks.studies.turning_points import date_index, date_series
    from warehouse.reader import open_reader

    folder = find_home(home)
    settings = load_settings(folder)
    if series:
        dating = date_series(find_series(series, folder, settings, options, column))
    else:
        with open_reader(folder) as warehouse:
            dating = date_index(warehouse, choose_index(warehouse, folder, index, settings.index))
    (print_json if as_json else _print_toml if as_toml else _print_dating)(dating)


def _print_dating(dating: dict[str, Any]) -> None:
    print_text(f"{dating['name']}, dated by {dating['method']}\nData: {dating['source']}\n")
    if not (cycles := dating["cycles"]):
        print_text("No turning point was found.")
        return
    rows = [[formatted(point, "%Y-%m") for point in cycle.values()] for cycle in cycles]
    print_table([_HEADINGS[key] for key in cycles[0]], rows)


def _print_toml(dating: dict[str, Any]) -> None:
    print_text(f"# Dated by {dating['method']}. Data: {' '.join(dating['source'].split())}")
    print_text("[chronology]\nrecessions = [")
    for cycle in dating["cycles"]:
        if cycle["peak"]:
            points = (f'{key} = "{cycle[key]:%Y-%m}"' for key in ("peak", "trough") if cycle[key])
            print_text(f"    {{ {', '.join(points)} }},")
    print_text("]")
