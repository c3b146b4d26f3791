"""Finding an index by its name: a user's file, a shipped one, or an economy of the OECD's."""

import tomllib
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from string import Template

from pydantic import ValidationError

from tasks.economies import ECONOMY_NAMES, Economy, find_economy
from tasks.errors import TaskError
from tasks.index.definition import Definition
from tasks.settings import describe_invalid, read_text, read_toml

_HERE = Path(__file__).parent
SHIPPED = _HERE / "shipped"
# Users may have had files of their own under the names that shipped later, and theirs win.
_RESERVED = ("seri", "seri-2002")
_KEY_INDICATORS = "oecd:OECD.SDD.STES,DSD_KEI@DF_KEI,4.0"


def named_indexes(home: Path) -> dict[str, Path]:
    """Find the shipped files, and those of `indexes/` in the home folder, which win."""
    folders = SHIPPED, home / "indexes"
    return {path.stem: path for folder in folders for path in folder.glob("*.[tT][oO][mM][lL]")}


def find_index(name: str, home: Path) -> Path | Economy:
    """Return the file or the economy that a name, a code or a path stands for."""
    if name.lower().endswith(".toml"):
        return Path(name).expanduser()
    named = named_indexes(home)
    if name in named:
        return named[name]
    if economy := find_economy(name):
        return named.get(economy.name, economy)
    known = {alias: economy.name for alias, economy in ECONOMY_NAMES.items() if len(alias) > 3}
    known |= {other: other for other in named}
    near = "".join(f"Did you mean {known[n]}? " for n in get_close_matches(name.lower(), known, 1))
    raise TaskError(
        f"There is no index named {name}. {near}Choose from "
        f"{', '.join(sorted(named))}, or an economy that `cliots indexes` lists. For one of your "
        f"own, edit what `cliots indexes us` prints and save it as {home / 'indexes' / name}.toml."
    )


def index_text(found: Path | Economy) -> str:
    """Return an index as TOML."""
    if isinstance(found, Path):
        return read_text(found)
    listed = read_text(_HERE / f"{found.committee}.toml") if found.committee else ""
    template = Template(read_text(_HERE / "economy.toml"))
    return template.substitute(found._asdict(), flow=_KEY_INDICATORS, recessions=listed)


def load_definition(name: str, home: Path) -> Definition:
    """Read an index by its name, or from a TOML file."""
    path = find_index(name, home)
    if isinstance(path, Economy):
        return _economy_definition(path)
    if path.stem in _RESERVED and path.resolve() != (SHIPPED / f"{path.stem}.toml").resolve():
        raise TaskError(f"{path} has the name of a shipped index. Rename the file.")
    table = read_toml(path)
    if table.get("name", path.stem) != path.stem:
        raise TaskError(f"{path} sets a name, but an index is named by its file. Remove that key.")
    try:
        return Definition.model_validate(
            table | {"name": path.stem}, context={"folder": path.parent}
        )
    except ValidationError as error:
        raise TaskError(f"Bad index: {describe_invalid(error)}. Correct {path}.") from None


@cache
def _economy_definition(economy: Economy) -> Definition:
    return Definition.model_validate(tomllib.loads(index_text(economy)) | {"name": economy.name})
