"""`cliots rank`."""

from typing import Annotated, Any

import typer

from flows.cli.options import AsOf, From, Home, Index, Json, To, UsePrefect, wants_prefect
from flows.cli.output import formatted, print_json, print_table, print_text
from flows.cli.quiet import quiet_prefect
from tasks.home import find_home


def rank(
    series: Annotated[
        list[str] | None, typer.Argument(help="Series to score. Default: every monthly one.")
    ] = None,
    span: Annotated[
        list[int] | None,
        typer.Option(min=1, max=36, help="Months of growth; repeat it for more. Default: 3 and 5."),
    ] = None,
    start: From = None,
    end: To = None,
    as_of: AsOf = None,
    index: Index = None,
    top: Annotated[int, typer.Option(min=1, help="Rows to print; JSON has all.")] = 20,
    as_json: Json = False,
    prefect: UsePrefect = None,
    home: Home = None,
) -> None:
    """Score series as components, with both signs, against an index's chronology."""
    from flows.rank import rank as sequence
    from flows.runtime.steps import Steps
    from tasks.run.context import Context
    from tasks.studies.rank import RankRequest

    context = Context.load(find_home(home), index)
    request = RankRequest(series or (), sorted(set(span or RankRequest.spans)), start, end, as_of)
    if wants_prefect(prefect, context.settings.dask_scheduler):
        quiet_prefect()
        from flows.orchestration import rank_flow

        ranking = rank_flow(request, index, str(context.home))
    else:
        ranking = sequence(Steps(), context, request)
    if as_json:
        print_json(ranking)
    else:
        _print_ranking(ranking, top)


def _print_ranking(ranking: dict[str, Any], top: int) -> None:
    candidates, rejected = ranking["candidates"], ranking["rejected"]
    print_text(
        f"Candidates fitted and scored on {ranking['from']:%Y-%m} to {ranking['to']:%Y-%m}\n"
        f"Data: {ranking['source']}\n"
    )
    print_table(
        [
            "Series",
            "Sign",
            "Span",
            "Months",
            "QPS",
            "APS",
            "Start lag",
            "End lag",
            "False",
            "Missed",
        ],
        map(_row, candidates[:top]),
    )
    print_text(
        f"\nLags are mean months. {len(candidates)} candidates were scored; {len(rejected)} had "
        "no usable fit, and --json says why."
    )


def _row(row: dict[str, Any]) -> list[object]:
    return [
        row["series_id"],
        f"{row['sign']:+}",
        row["span"],
        row["months"],
        *(formatted(row[score], ".4f") for score in ("qps", "aps")),
        *(formatted(row[lag], ".1f") for lag in ("start_lag_months", "end_lag_months")),
        row["false_signals"],
        row["missed_signals"],
    ]
