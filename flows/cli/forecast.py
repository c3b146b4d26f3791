"""`cliots forecast`."""

from textwrap import fill
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flows.cli.options import Column, Home, Json, Page
from flows.cli.output import print_json, print_table, print_text
from flows.cli.read_options import with_read_options
from tasks.console import inform, warn
from tasks.home import find_home

if TYPE_CHECKING:
    from tasks.sources import ReadOptions

_CANDIDATES_SHOWN = 5
_WIDTH = 100


def _as_share(level: float) -> float:
    if not (0 < level < 1 or 50 <= level < 100):
        raise typer.BadParameter(f"{level:g} is not a coverage. Write it as 0.95 or 95.")
    return level if level < 1 else level / 100


@with_read_options(without=("vintage",))
def forecast(
    options: "ReadOptions",
    series: Annotated[
        str, typer.Argument(metavar="FILE|SERIES", help="A file, or a series such as UNRATE.")
    ],
    column: Column = None,
    log: Annotated[
        bool, typer.Option("--log", help="Model the logarithm; forecasts keep the series' units.")
    ] = False,
    steps: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="N", help="Periods ahead. Default: 12 months, 8 quarters or 5 years."
        ),
    ] = None,
    level: Annotated[
        float,
        typer.Option(metavar="P", callback=_as_share, help="The intervals' coverage: 0.8 or 80."),
    ] = 0.95,
    alone: Annotated[
        bool, typer.Option("--alone", help="Use the diagnosed model alone, not an average.")
    ] = False,
    model: Annotated[
        str | None,
        typer.Option(
            "--model",
            metavar="MODEL",
            help="Use arfima, garma, semifar or an ARIMA order such as 0,1,1 or 1,1,0+drift, "
            "and print its estimates.",
        ),
    ] = None,
    cycles: Annotated[
        int | None,
        typer.Option(min=1, max=7, metavar="N", help="The cycles of --model garma. Default: 1."),
    ] = None,
    as_json: Json = False,
    output: Page = None,
    home: Home = None,
) -> None:
    """Forecast a series, with intervals, by an average of models or by one that you state."""
    if alone and model is not None:
        raise typer.BadParameter("--alone takes the diagnosed model, and --model yours. Give one.")
    if cycles and "garma" not in (model or "").lower():
        raise typer.BadParameter("--cycles counts the cycles of GARMA. Add --model garma.")
    from cliots_engine import arima
    from tasks.diagnostics.forecast import describe_forecast, number_format
    from tasks.diagnostics.stated_model import forecast_stated
    from tasks.report.forecast import write_forecast_page
    from tasks.settings import load_settings
    from tasks.sources.lookup import find_series

    folder = find_home(home)
    found = find_series(series, folder, load_settings(folder), options, column)
    if model is None:
        result = arima.forecast(found.series, steps, level, log=log, combine=not alone)
    else:
        result = forecast_stated(found.series, model, steps, level, log=log, cycles=cycles)
    described = describe_forecast(result, found.source)
    if as_json:
        print_json(described)
    else:
        _print_forecast(described, number_format(result))
    if output:
        inform(f"Wrote {write_forecast_page(result, found.source, output)}")
    for message in result.warnings:
        warn(message)


def _print_forecast(report: dict[str, Any], spec: str) -> None:
    last, rows = report["last"], report["forecast"]
    print_text(f"{report['series']}: {report['method']}{', in logs' * report['log']}")
    print_text(f"Data: {report['source']}")
    print_text(f"Last value: {last['value']:{spec}} ({last['label']})\n")
    level = f"{100 * report['level']:g}%"
    print_table(
        ["Period", "Forecast", f"Lower {level}", f"Upper {level}"],
        [[r["label"], *(f"{r[key]:{spec}}" for key in ("value", "lower", "upper"))] for r in rows],
    )
    if len(members := report["members"]) > 1:
        print_text("\nThe forecasts that are averaged.")
        print_table(
            ["Model", "Weight", rows[-1]["label"]],
            [[m["model"], f"{m['weight']:.0%}", f"{m['values'][-1]:{spec}}"] for m in members],
            indent=2,
        )
    if report["estimates"]:
        _print_estimates(report)
        return
    if report["diagnosis"]:
        heading = "Diagnosis, without the outliers" if report["outliers"] else "Diagnosis"
        print_text("\n" + fill(f"{heading}: {report['diagnosis']}", _WIDTH))
    if comparison := report["comparison"]:
        _print_comparison(comparison)
    _print_candidates(report["candidates"])


def _print_estimates(report: dict[str, Any]) -> None:
    from tasks.diagnostics.forecast import estimates_table

    table = estimates_table(report)
    print_text(f"\n{table.title}")
    print_table(table.header, table.rows, indent=2)
    for note in table.notes:
        print_text(fill(note, _WIDTH, initial_indent="  ", subsequent_indent="  "))


def _print_comparison(comparison: dict[str, Any]) -> None:
    print_text(
        f"\nRival models, chosen and fitted without the last {comparison['held_out']} periods and "
        "scored on them.\nThe chosen model has the first one's kind of trend."
    )
    rows = [
        [s["model"], f"{s['rmse']:.4g}", "" if s["mape"] is None else f"{s['mape']:.2f}%"]
        for s in comparison["scores"]
    ]
    print_table(["Model", "RMSE", "MAPE"], rows, indent=2)


def _print_candidates(candidates: list[dict[str, Any]]) -> None:
    print_text(f"\nThe best by BIC of {len(candidates)} models, fitted to the whole series.")
    rows = [
        [
            c["model"],
            f"{c['bic']:.1f}",
            f"{c['ljung_box_p_value']:.3f}",
            ("pass" if c["passes"] else "fail") + " (chosen)" * c["chosen"],
        ]
        for place, c in enumerate(candidates)
        if place < _CANDIDATES_SHOWN or c["chosen"]
    ]
    print_table(["Model", "BIC", "Ljung-Box p", "Residuals"], rows, indent=2)
