"""Numbers: missing-value marks, signs, flags, and the decimal mark."""

import math
import re
from collections.abc import Iterable

from tasks.sources.files.cells.text import Cell, Missing
from tasks.sources.options import DecimalMark

_MISSING = {
    *("", ":", "\N{EN DASH}", "\N{EM DASH}"),
    *("na", "n/a", "<na>", "(na)", "nan", "null", "none", "missing"),
    *("nd", "n/d", "#n/d", "#nv", "n.v.", "k.a."),
    *("/", "(d)", "(s)", "(x)", "[c]", "[x]", "[z]"),
}
# Errors of vendors' add-ins, rows of dots or stars, and dotted abbreviations.
_VENDORS = re.compile(
    r"#n/?a\b.*|\$\$er:.*|@na|[.…]+|\*+|-+|n\. ?[acde]\.?"
    r"|s\.[do]\.|n/[ce]"
)
_SIGNS = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-")
    | dict.fromkeys("'\N{RIGHT SINGLE QUOTATION MARK}\xa0\u202f\u2009", " ")
)
_LONGEST = 100
_PLAIN = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")
# Provisional, revised, estimated and the like. Letters that may be units (k, m, b) are not flags.
_FLAG = re.compile(r" ?(\([a-jn-z]\)|\[[a-z]\]|\*+|[per]\))$| [per]$|(?P<decimals>[.,]\d+)[per]$")
_DRESSED = re.compile(
    r"([-+]?) ?[$€£]? ?(-?)([0-9.,](?:[0-9., ]*[0-9.,])?)(e[-+]?\d+)? ?[%$€£]?(-?)"
)
_DIGITS: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}([, ])(?:\d{3}\2)*\d{3})(?:\.(\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}([. ])(?:\d{3}\2)*\d{3})(?:,(\d*))?"),
}


def is_missing(cell: Cell) -> bool:
    """Tell whether a cell says that there is no value."""
    if not isinstance(cell, str):
        return False
    mark = cell.lower()
    return mark in _MISSING or isinstance(cell, Missing) or bool(_VENDORS.fullmatch(mark))


def is_number(cell: Cell) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    if not isinstance(cell, str):
        return math.isfinite(cell)
    return not is_missing(cell) and any(number(cell, mark) is not None for mark in _DIGITS)


def rough_number(cell: Cell) -> float:
    """Read a cell with whichever decimal mark fits, to judge a layout by. It is never stored."""
    return number(cell, "point") or number(cell, "comma") or 0


def number(cell: Cell, mark: DecimalMark) -> float | None:
    """Return the cell's value, NaN if it is missing, or None if it is no finite number."""
    if isinstance(cell, str):
        if mark == "point" and _PLAIN.fullmatch(cell) and not isinstance(cell, Missing):
            cell = float(cell)
        elif is_missing(cell):
            return math.nan
        elif (plain := _undress(cell, mark)) is None:
            return None
        else:
            cell = float(plain)
    return cell if math.isfinite(cell) else None


def marks_shown(cells: Iterable[Cell]) -> tuple[dict[DecimalMark, Cell], Cell | None]:
    """Return a cell that proves each decimal mark, and one that reads differently with each."""
    proofs: dict[DecimalMark, Cell] = {}
    doubtful = None
    for cell in cells:
        if not isinstance(cell, str) or ("." not in cell and "," not in cell) or is_missing(cell):
            continue
        if "point" in proofs and "," not in cell and cell.count(".") == 1:
            continue  # It could only prove the point again.
        point, comma = number(cell, "point"), number(cell, "comma")
        if (point is None) != (comma is None):
            proofs.setdefault("point" if comma is None else "comma", cell)
        elif point != comma and doubtful is None:
            doubtful = cell
    return proofs, doubtful


def _undress(cell: str, mark: DecimalMark) -> str | None:
    if len(cell) > _LONGEST:
        return None
    bare = _FLAG.sub(r"\g<decimals>", cell.lower().translate(_SIGNS)).strip()
    if bare.startswith("(") and bare.endswith(")"):
        bare = f"-{bare[1:-1]}"
    parts = _DRESSED.fullmatch(bare)
    digits = parts and _DIGITS[mark].fullmatch(parts[3])
    if not parts or not digits or not (digits[1] or digits[3]):
        return None
    sign = parts[1] + parts[2] + parts[5]
    whole = re.sub(r"\D", "", digits[1])
    return None if len(sign) > 1 else f"{sign}{whole}.{digits[3] or 0}{parts[4] or ''}"
