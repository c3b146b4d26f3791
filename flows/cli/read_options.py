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
    "name": Annotated[
        str | None,
        _flag("A name for the file's only series, or 'SA.{}' to put SA. before each name."),
    ],
    "layout": Annotated[
        Literal["wide", "long", "across", "years-by-months", "vintages", "vintages-across"] | None,
        _flag(
            "wide: a column for each series. long: a row for each series and date. across: a "
            "column for each date. years-by-months: a row for each year. vintages: a column for "
            "each vintage. vintages-across: a row for each.",
            metavar="LAYOUT",
        ),
    ],
    "cells": Annotated[
        str | None,
        _flag("The table with its headings: A5:F200, A5:F down to the end, or A5:A,D5:F."),
    ],
    "date_format": Annotated[
        str | None,
        _flag(
            "How dates are spelled, such as '%d/%m/%y' or 'Q%q %Y'. %b is a month's name, "
            "%(one,two,three,four) your names of the quarters or months, %V an ISO week, and * any "
            "text. A space may join two cells, and | parts two spellings."
        ),
    ],
    "missing": Annotated[
        list[str] | None, _flag("A mark that means no value, such as -999. May be repeated.")
    ],
    "language": Annotated[str | None, _flag("The language of months' names, such as hr.")],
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

            stated = {flag.name: arguments.pop(flag.name) for flag in flags}
            stated["missing"] = tuple(stated.get("missing") or ()) or None
            command(options=ReadOptions(**stated), **arguments)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
        run.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + flags}
        return run

    return decorate
