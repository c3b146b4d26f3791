"""`cliots diagnose`."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flows.cli.options import Column, Home, Json, Page, UsePrefect, wants_prefect
from flows.cli.output import print_json, print_table, print_text
from flows.cli.quiet import quiet_prefect
from flows.cli.read_options import with_read_options
from tasks.console import inform
from tasks.errors import TaskError
from tasks.home import find_home

if TYPE_CHECKING:
    from tasks.diagnostics.batches import DiagnoseRequest
    from tasks.diagnostics.diagnosis import Diagnosis
    from tasks.sources import ReadOptions

_WIDTH = 100
_MARGIN = 11


@with_read_options(without=("vintage",))
def diagnose(
    options: "ReadOptions",
    series: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE|SERIES", help="One, in full; or several, a line each."),
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every series held, a line each.")] = False,
    column: Column = None,
    log: Annotated[bool, typer.Option("--log", help="Study the logarithm.")] = False,
    critical_value: Annotated[
        float | None,
        typer.Option(min=2, help="The |t| that makes an outlier. Default: about 4, by length."),
    ] = None,
    cycles: Annotated[
        int, typer.Option(min=0, max=7, metavar="N", help="Look for N long cycles, by GARMA.")
    ] = 0,
    as_json: Json = False,
    output: Page = None,
    prefect: UsePrefect = None,
    home: Home = None,
) -> None:
    """Find a series' trend, unit roots, outliers and memory, with a verdict in words."""
    if every == bool(series):
        raise typer.BadParameter("Give a file, a series such as UNRATE, or else --all.")
    if output and len(series or ()) != 1:
        raise typer.BadParameter("--output draws one series. Name only one.")
    from tasks.diagnostics.batches import DiagnoseRequest
    from tasks.diagnostics.diagnosis import Method, diagnose_series
    from tasks.diagnostics.record import full_record
    from tasks.report.diagnosis import write_diagnosis_page
    from tasks.settings import load_settings
    from tasks.sources.lookup import find_series

    folder, method = find_home(home), Method(log, critical_value, cycles)
    if not series or len(series) > 1:
        rows = _diagnose_many(
            DiagnoseRequest(series or (), method, options, column), folder, prefect
        )
        (print_json if as_json else _print_summaries)(rows)
        return
    found = find_series(series[0], folder, load_settings(folder), options, column)
    diagnosis = diagnose_series(found, method)
    if as_json:
        print_json(full_record(diagnosis))
    else:
        _print_diagnosis(diagnosis)
    if output:
        inform(f"Wrote {write_diagnosis_page(diagnosis, output)}")


def _diagnose_many(
    request: "DiagnoseRequest", home: Path, prefect: bool | None
) -> list[dict[str, Any]]:
    from flows.diagnose import diagnose as sequence
    from flows.runtime.steps import Steps
    from tasks.run.context import Context

    context = Context.load(home, None)
    if wants_prefect(prefect, context.settings.dask_scheduler):
        if any("://" in name for name in request.names):
            raise TaskError(
                "A URL may hold a secret, and Prefect stores its parameters. Add --no-prefect."
            )
        quiet_prefect()
        from flows.orchestration import diagnose_flow

        rows = diagnose_flow(request, str(home))
    else:
        rows = sequence(Steps(), context, request)
    if all(row["error"] for row in rows):
        raise TaskError(f"No series could be diagnosed. {rows[0]['error']}")
    return rows


def _print_diagnosis(diagnosis: "Diagnosis") -> None:
    from tasks.diagnostics.tables import diagnosis_tables
    from tasks.diagnostics.verdict import describe_series, verdict_by_topic

    print_text(f"{describe_series(diagnosis)}\nData: {diagnosis.source}\n")
    for topic, text in verdict_by_topic(diagnosis).items():
        _print_paragraph(topic.ljust(_MARGIN), text)
    for table in diagnosis_tables(diagnosis):
        print_text(f"\n{table.title}")
        print_table(table.header, table.rows, indent=2)
        for note in table.notes:
            _print_paragraph("  ", note)


def _print_paragraph(label: str, text: str) -> None:
    wrapper = textwrap.TextWrapper(_WIDTH, label, " " * len(label), break_on_hyphens=False)
    print_text(wrapper.fill(text))


def _print_summaries(rows: list[dict[str, Any]]) -> None:
    sources = dict.fromkeys(row["source"] for row in rows if row["source"])
    print_text(f"Data: {'; '.join(sources)}\n")
    header = ["Series", "Values", "Missing", "Outliers", "d", "Memory", "Trend"]
    lines = [_summary_line(row) for row in rows]
    if any(row.get("long_cycles") for row in rows):
        header.insert(-1, "Cycles")
        for line, row in zip(lines, rows, strict=True):
            periods = [c["period"] for c in row.get("long_cycles") or [] if c["significant"]]
            line.insert(-1, ", ".join(f"{period:.4g}" for period in periods))
    print_table(header, lines)
    print_text("\nDiagnose one series on its own for the evidence; --json has each verdict.")


def _summary_line(row: dict[str, Any]) -> list[object]:
    if row["error"]:
        return [row["series"], *[None] * 5, row["error"]]
    memory, outliers = row["memory"], row["outliers"]
    return [
        f"log {row['series']}" if row["log"] else row["series"],
        row["observations"],
        len(row["missing"]),
        "not run" if outliers is None else len(outliers),
        *((f"{memory['d']:.2f}", memory["kind"]) if memory else (None, "not run")),
        _trend(row),
    ]


def _trend(row: dict[str, Any]) -> str:
    if row["trend"]:
        return str(row["trend"]["description"])
    if first := row["trend_by_strategy"].get("dickey_fuller"):
        return f"disputed; Dickey-Fuller finds {first['description']}"
    return str(row["skipped"].get("raw_stationarity", "no verdict"))
