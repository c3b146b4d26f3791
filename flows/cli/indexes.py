"""`cliots indexes`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import Home
from flows.cli.output import print_table, print_text, use_utf8
from tasks.economies import ECONOMIES
from tasks.errors import TaskError
from tasks.home import find_home


def indexes(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="An index to print as a TOML file.")
    ] = None,
    home: Home = None,
) -> None:
    """List the indexes that can be run, or print one as a TOML file to edit."""
    from tasks.index.catalogue import find_index, index_text, named_indexes

    folder = find_home(home)
    if name:
        use_utf8()
        print_text("\n".join(index_text(find_index(name, folder)).splitlines()))
        return
    files = named_indexes(folder)
    rows = [_describe(path, folder) for _, path in sorted(files.items())]
    rows += [
        [economy.name, economy.title, "joint", f"OECD, {economy.code}"]
        for economy in sorted(ECONOMIES, key=lambda economy: economy.name)
        if economy.name not in files
    ]
    print_table(["Index", "Title", "Method", "From"], rows)
    print_text("\nRun one with `cliots run --index NAME`. An economy's ISO code works too.")


def _describe(path: Path, home: Path) -> list[str]:
    from tasks.index.catalogue import SHIPPED, load_definition

    try:
        index = load_definition(path.stem, home)
    except TaskError as error:
        return [path.stem, "", "", str(error)]
    return [
        index.name,
        index.title,
        index.method,
        "cliots" if path.parent == SHIPPED else str(path),
    ]
