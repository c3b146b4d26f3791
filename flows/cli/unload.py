"""`cliots unload`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import Home
from flows.cli.output import print_table, print_text
from tasks.console import inform, warn
from tasks.home import find_home


def unload(
    load_ids: Annotated[
        list[int] | None,
        typer.Argument(metavar="LOAD_ID...", help="As the load's receipt or --list gives it."),
    ] = None,
    list_loads: Annotated[
        bool, typer.Option("--list", help="List the active loads, and undo none.")
    ] = False,
    home: Home = None,
) -> None:
    """Undo a load, as if it had never been. What runs published stays on record."""
    if bool(load_ids) == list_loads:
        raise typer.BadParameter("Give either a LOAD_ID, or --list to see the loads.")
    if load_ids:
        _undo(find_home(home), load_ids)
    else:
        _print_loads(find_home(home))


def _undo(home: Path, load_ids: list[int]) -> None:
    from tasks.ingest.store import name_loads
    from tasks.settings import load_settings
    from warehouse import unloading
    from warehouse.contents import active_loads
    from warehouse.files import require_warehouse
    from warehouse.writer import open_writer

    require_warehouse(home)
    timeout = load_settings(home).lock_timeout_seconds
    with open_writer(home, timeout, inform) as warehouse, warehouse.transaction():
        # Newest first, because the loads after each one are stored again.
        undone = [unloading.unload(warehouse, n) for n in sorted(set(load_ids), reverse=True)]
        hashes = {load["sha256"] for load in undone}
        twins = [row["load_id"] for row in active_loads(warehouse) if row["sha256"] in hashes]
    for load in reversed(undone):
        print_text(f"Undid load {load['load_id']}: {load['series']:,} series of {load['origin']}.")
    if twins:
        warn(f"The same bytes remain as {name_loads(twins)}. If they are wrong, unload those.")
    inform("Readings stay as published until the next `cliots run` corrects them.")


def _print_loads(home: Path) -> None:
    from warehouse.contents import active_loads
    from warehouse.reader import open_reader
    from warehouse.vintages import KINDS

    with open_reader(home) as warehouse:
        loads = active_loads(warehouse)
    print_table(
        ["Load", "Loaded (UTC)", "Vintage", *map(str.capitalize, KINDS), "From"],
        (
            [
                load["load_id"],
                f"{load['loaded_at']:%Y-%m-%d %H:%M}",
                load["newest_vintage"],
                *(f"{load[kind]:,}" for kind in KINDS),
                load["origin"],
            ]
            for load in loads
        ),
    )
