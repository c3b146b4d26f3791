"""Plain words in `--help`, where Typer prints Python's types, such as <bool> and <list[str]>."""

import re
from typing import Any

from typer.core import TyperArgument, TyperOption

_WORDS = {"bool": "", "str": "TEXT", "int": "N", "float": "NUMBER", "path": "PATH"}
_python_type = TyperOption.display_type


def _plain_type(self: Any, ctx: Any) -> str:
    name = re.sub(r"[<>\]]|list\[| range", "", _python_type(self, ctx))
    return _WORDS.get(name, name)


def use_plain_types() -> None:
    """Replace Typer's method: `metavar` reaches neither an argument's type nor its own flags."""
    for kind in (TyperArgument, TyperOption):
        kind.display_type = _plain_type  # type: ignore[method-assign]
