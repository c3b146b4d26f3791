"""The flags that say how to read a file, defined once for every command that reads one."""

import inspect
from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import Annotated, Any, Literal

import typer

from flows.cli.options import parse_day


def _flag(help_text: str, **details: Any) -> Any:
    return typer.Option(help=help_text, rich_help_panel="Reading files", **details)


# The keys are the fields of `ReadOptions`, whose import would bring pandas to `--help`.
FLAGS: dict[str, Any] = {
    "vintage": Annotated[
        date | None,
        _flag("The day the data became known. Default: today.", parser=parse_day, metavar="DATE"),
    ],
    "encoding": Annotated[str | None, _flag("A text file's encoding, such as cp1250.")],
    "decimal": Annotated[Literal["point", "comma"] | None, _flag("The decimal mark.")],
    "date_order": Annotated[Literal["dmy", "mdy"] | None, _flag("How to read 01/02/2024.")],
    "frequency": Annotated[
        Literal["monthly", "quarterly", "annual"] | None,
        _flag("The frequency, where the dates leave it open."),
    ],
    "aggregate": Annotated[
        Literal["mean", "sum", "last"] | None,
        _flag("How weekly or daily values become monthly. Default: mean."),
    ],
    "sheet": Annotated[str | None, _flag("A workbook's sheet. Default: all that hold a table.")],
    "name": Annotated[str | None, _flag("A name for the file's only series.")],
}


def with_read_options(*, without: tuple[str, ...] = ()) -> Callable[..., Callable[..., None]]:
    """Give a command these flags in place of its parameter `options`, which then receives them.

    Annotate that parameter as the string "ReadOptions", imported under TYPE_CHECKING.
    """
    flags = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
        for name, flag in FLAGS.items()
        if name not in without
    ]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def run(**arguments: Any) -> None:
            from tasks.sources import ReadOptions

            options = ReadOptions(**{flag.name: arguments.pop(flag.name) for flag in flags})
            command(options=options, **arguments)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
        run.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + flags}
        return run

    return decorate
