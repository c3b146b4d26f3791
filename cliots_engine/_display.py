"""How results print."""

from collections.abc import Iterable, Sequence


def text_table(title: str, rows: Iterable[Sequence[object]]) -> str:
    """Lay out rows under a title: the first column to the left, the others to the right."""
    cells = [[f"{c:.4g}" if isinstance(c, float) else str(c) for c in row] for row in rows]
    columns = max(map(len, cells), default=0)
    widths = [max(len(row[i]) for row in cells if i < len(row)) for i in range(columns)]
    lines = [
        "  ".join(c.rjust(widths[i]) if i else c.ljust(widths[i]) for i, c in enumerate(row))
        for row in cells
    ]
    return "\n".join([title, "-" * len(title), *(line.rstrip() for line in lines)])
