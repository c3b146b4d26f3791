"""The names of the series in a table whose dates run across the top."""

import re
from collections.abc import Mapping, Sequence

from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.text import without_padding
from tasks.sources.files.grid import Row
from tasks.sources.files.layouts.eurostat import is_corner
from tasks.sources.files.layouts.headings import spread_layers


def name_rows(header: Row, rows: Sequence[Row], labels: Sequence[int]) -> list[tuple[str, str]]:
    """Join each row's labels with dots. Also return the name that version 0.2 gave it."""
    coded = any(is_corner(header.at(column)) for column in labels)
    # NA is Namibia, and ND North Dakota, in the first column or among codes of two letters.
    wordy = [at for at in labels if all(re.fullmatch("[A-Z]{2}|", row.label(at)) for row in rows)]
    wordy = [at for at in (*labels[:1], *wordy) if not all(is_missing(row.at(at)) for row in rows)]
    names = []
    for row in rows:
        old = [at for at in labels if coded or not is_missing(row.at(at))]
        new = [at for at in labels if at in old or (at in wordy and row.label(at).isalpha())]
        new = new or [at for at in labels if len(rows) > 1 or header.at(at) != ""]
        cells = [row.label(at) for at in new]
        name = ".".join(filter(None, cells if coded else map(without_padding, cells)))
        names.append((name, ".".join(filter(None, map(row.label, old)))))
    return names


def find_sections(rows: Sequence[Row], first_label: int) -> dict[int, str]:
    """Give each line what it stands under: a label that it leaves blank, or a row of no values."""
    sections, title, outer = {}, "", ""
    for row in rows:
        first = row.label(first_label)
        if first and row.cells.count("") == len(row.cells) - 1:
            title, outer = first, ""
        else:
            sections[row.line] = title if first else outer or title
            outer = first or outer
    return sections


def told_apart(
    names: Sequence[str], rows: Sequence[Row], dated: Sequence[int], sections: Mapping[int, str]
) -> list[str]:
    """Put its section before each name that rows with different values share."""
    firsts: dict[str, Row] = {}
    shared = set()
    for name, row in zip(names, rows, strict=True):
        if (first := firsts.setdefault(name, row)) is not row:
            pairs = ((first.at(column), row.at(column)) for column in dated)
            if any(a != b and is_number(a) and is_number(b) for a, b in pairs):
                shared.add(name)
    return [
        ".".join(filter(None, (sections.get(row.line), name))) if name in shared else name
        for name, row in zip(names, rows, strict=True)
    ]


def group_columns(
    above: Sequence[Row], header: Row, dated: list[int], *, nested: bool = True
) -> dict[str, list[int]]:
    """Where the dates start again, as for each province, part them by the headings above."""
    if len(set(map(header.at, dated))) > len(dated) / 2:
        return {"": dated}
    layers = spread_layers(above, dated, nested=nested)
    telling = [layer for layer in layers if len(set(layer.values())) > 1]
    groups: dict[str, list[int]] = {}
    for column in dated:
        name = ".".join(layer[column] for layer in telling)
        groups.setdefault(name.rstrip(".") if nested else name, []).append(column)
    is_parted = all(1 < len(own) == len(set(map(header.at, own))) for own in groups.values())
    return groups if is_parted else {"": dated}
