"""`cliots dates`."""

from datetime import date
from textwrap import fill
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flows.cli.options import Column, Home, Index, Json, Page
from flows.cli.output import print_json, print_table, print_text
from flows.cli.read_options import with_read_options
from tasks.console import inform
from tasks.home import find_home

if TYPE_CHECKING:
    from tasks.sources import ReadOptions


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
    trend_filter: Annotated[
        str | None,
        typer.Option(
            "--filter",
            metavar="NAME",
            help="The trend for points A and D: hodrick-prescott (the default) or baxter-king.",
        ),
    ] = None,
    least_depth: Annotated[
        float | None,
        typer.Option(
            min=0,
            metavar="PERCENT",
            help="Drop shallower slowdowns and rebounds. Default: 0, or 0.5 with baxter-king.",
        ),
    ] = None,
    as_json: Json = False,
    as_toml: Annotated[
        bool, typer.Option("--toml", help="Print a chronology to paste into an index.")
    ] = False,
    output: Page = None,
    home: Home = None,
) -> None:
    """Date past peaks and troughs, with hindsight."""
    if not series and (trend_filter or least_depth is not None or output):
        raise typer.BadParameter(
            "--filter, --least-depth and --output are for a series. Name one, such as INDPRO."
        )
    from tasks.reading.query import choose_index
    from tasks.report.turning_points import write_dates_page
    from tasks.settings import load_settings
    from tasks.sources.lookup import find_series
    from tasks.studies.turning_points import date_index, date_series
    from warehouse.reader import open_reader

    folder = find_home(home)
    settings = load_settings(folder)
    show = print_json if as_json else _print_toml if as_toml else _print_dating
    if not series:
        with open_reader(folder) as warehouse:
            show(date_index(warehouse, choose_index(warehouse, folder, index, settings.index)))
        return
    found = find_series(series, folder, settings, options, column)
    dating = date_series(found, trend_filter, least_depth)
    show(dating.record())
    if not (as_json or as_toml):
        print_text("\n" + fill(dating.describe_slowdowns(), 100))
    if output:
        inform(f"Wrote {write_dates_page(dating, output)}")


def _label(dating: dict[str, Any], point: date | None) -> str:
    if point and dating["frequency"] == "quarterly":
        return f"{point.year}Q{(point.month + 2) // 3}"
    return f"{point:%Y-%m}" if point else ""


def _print_dating(dating: dict[str, Any]) -> None:
    from tasks.studies.turning_points import POINTS

    print_text(f"{dating['name']}, dated by {dating['method']}\nData: {dating['source']}\n")
    if not (cycles := dating["cycles"]):
        print_text("No turning point was found.")
        return
    rows = [[_label(dating, point) for point in cycle.values()] for cycle in cycles]
    print_table([POINTS[key] for key in cycles[0]], rows)


def _print_toml(dating: dict[str, Any]) -> None:
    print_text(f"# Dated by {dating['method']}. Data: {' '.join(dating['source'].split())}")
    print_text("[chronology]\nrecessions = [")
    for cycle in dating["cycles"]:
        if cycle["peak"]:
            points = (f'{k} = "{_label(dating, cycle[k])}"' for k in ("peak", "trough") if cycle[k])
            print_text(f"    {{ {', '.join(points)} }},")
    print_text("]")
