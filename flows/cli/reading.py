"""A reading on the terminal, for `run` and `status`."""

from textwrap import fill, indent

from flows.cli.output import print_table, print_text
from tasks.console import warn
from tasks.reading.model import MOVE_PARTS, Reading
from tasks.reading.text import (
    component_table,
    describe_next_month,
    next_month_table,
    reading_headline,
    reading_summary,
)


def print_reading(reading: Reading) -> None:
    """Print a reading for an economist: the answer first, then what lies behind it."""
    print_text(f"{reading_headline(reading)}\n")
    for label, text in reading_summary(reading):
        print_text(f"  {label:<16}{text}")
    print_text()
    print_table(*component_table(reading), indent=2)
    print_text(indent(fill(reading.labels.points_note, 88), "  "))
    if change := reading.change:
        print_text(
            f"\n  Why it moved {_points(change.total)} points since the reading of "
            f"{change.previous_as_of} ({change.previous_value:.1%}):\n"
        )
        moves = [*((move.component, move) for move in change.components), ("Total", change)]
        rows = [[name, *(_points(getattr(move, p)) for p in MOVE_PARTS)] for name, move in moves]
        print_table(["Component", "New months", "Revisions", "Refit"], rows, indent=2)
    if needed := reading.what_it_would_take:
        print_text(f"\n  What it would take. {describe_next_month(needed)}")
        if needed.figures:
            print_text()
            print_table(*next_month_table(needed), indent=2)
    for warning in reading.warnings:
        warn(warning)


def _points(change: float) -> str:
    return f"{100 * change:+z.1f}"
