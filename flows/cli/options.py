"""Options that several commands share."""

import os
import re
from datetime import date
from pathlib import Path
from typing import Annotated

import typer


def _inherit_home(context: typer.Context, home: Path | None) -> Path | None:
    # `--home` is accepted before the command's name and after it.
    return home or context.obj


def parse_day(text: str) -> date:
    """Read YYYY-MM-DD."""
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text} is not a date. Write it as 2008-06-30.") from None


def parse_month(text: str) -> date:
    """Read YYYY-MM, or a date in that month, as the month's first day."""
    try:
        return date.fromisoformat(
            f"{text}-01" if re.fullmatch(r"\d{4}-\d\d", text) else text
        ).replace(day=1)
    except ValueError:
        raise typer.BadParameter(f"{text} is not a month. Write it as 2008-06.") from None


def _index_names(context: typer.Context) -> list[str]:
    from tasks.economies import ECONOMIES
    from tasks.home import find_home
    from tasks.index.catalogue import named_indexes

    home = context.params.get("home") or context.find_root().params.get("home")
    return sorted({*named_indexes(find_home(home)), *(economy.name for economy in ECONOMIES)})


Home = Annotated[
    Path | None,
    typer.Option(
        "--home",
        help="Folder of the warehouse, settings and reports. Default: CLIOTS_HOME, "
        "or your user data folder.",
        show_default=False,
        callback=_inherit_home,
    ),
]
Index = Annotated[
    str | None,
    typer.Option(
        "--index",
        metavar="NAME",
        help="An index, an economy or a TOML file. Default: as the settings say, else seri.",
        autocompletion=_index_names,
    ),
]
Column = Annotated[
    str | None, typer.Option("--column", help="Which series, in a file that holds several.")
]
Page = Annotated[
    Path | None, typer.Option("--output", metavar="FILE", help="Also write an HTML page.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
NoPrefect = Annotated[
    bool, typer.Option("--no-prefect", help="Run the same steps as plain calls, with no server.")
]
UsePrefect = Annotated[
    bool | None,
    typer.Option(
        "--prefect/--no-prefect",
        help="Run as a Prefect flow, or as plain calls. Default: a flow if a Dask scheduler or "
        "PREFECT_API_URL is set.",
        show_default=False,
    ),
]
From = Annotated[
    date | None, typer.Option("--from", parser=parse_month, metavar="MONTH", help="First month.")
]
To = Annotated[
    date | None, typer.Option("--to", parser=parse_month, metavar="MONTH", help="Last month.")
]
AsOf = Annotated[
    date | None,
    typer.Option(
        "--as-of",
        parser=parse_day,
        metavar="DATE",
        help="Use only what was known on this day. Default: the newest vintage held.",
    ),
]


def wants_prefect(flag: bool | None, dask_scheduler: str | None) -> bool:
    """Settle `UsePrefect`. A temporary server that no cluster needs would only add a wait."""
    return bool(dask_scheduler or os.environ.get("PREFECT_API_URL")) if flag is None else flag
