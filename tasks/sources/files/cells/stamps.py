"""The spellings of one date. What only the whole column can settle is left to `dates`."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from tasks.sources.files.cells.text import Cell, fold, text

Unit: TypeAlias = Literal["day", "month", "quarter", "year"]

# English, French, German, Spanish, Italian, Portuguese and Dutch, without their accents.
_MONTH_NAMES = (
    "january jan janvier janv januar janner enero ene gennaio gen janeiro januari",
    "february feb febr fevrier fevr fev februar febrero febbraio fevereiro februari",
    "march mar mars marz maerz mrz marzo marco maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag maio mei",
    "june jun juin juni junio giugno giu junho",
    "july jul juillet juil juill juli julio luglio lug julho",
    "august aug aout aou agosto ago augustus",
    "september sep sept septembre septiembre settembre setembro set",
    "october oct octobre oktober okt octubre ottobre outubro ott out",
    "november nov novembre noviembre novembro",
    "december dec decembre dezember dez diciembre dic dicembre dezembro",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_MARKERS = (
    dict.fromkeys(["q", "t", "qtr", "quarter", "trim", "trimestre", "quartal", "vj", "k"], "q")
    | dict.fromkeys(["st", "nd", "rd", "th", "er", "e", "eme", "of", "y", "yr", "cy", "fy"], "")
    | {"m": "m", "mm": "m", "w": "w", "a": "a"}
)
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_MARK = r"(?:[pre]{1,2}|rev|prov|prel|est|revised|provisional|preliminary|estimated?)\.?"
_NOTE = re.compile(
    rf"(?: ?(?:\((?:[a-z\d]|{_MARK})\)|\[[\w ]+\]|[*†‡]+)|(?:(?<=[\d.]) ?| ){_MARK}| \d[)/])+$"
)
_RAISED = re.compile(r"^\*+(?=\w)|[\xaa\xb2\xb3\xb9\u02b0-\u02b8\u1d2c-\u1d61\u2070-\u207e]+\)?$")
_LEGAL = re.compile(r"[a-z0-9][a-z0-9 ./,:_'\N{RIGHT SINGLE QUOTATION MARK}\N{EN DASH}-]{2,39}")
# Chinese and Japanese mark the year, the month and the day.
_EAST_ASIAN = re.compile(r"(\d{4}) ?年(?: ?(\d\d?) ?月(?: ?(\d\d?) ?日)?)?")
_FRACTION = re.compile(r"(\d{4})[.,](1[3-9]|[2-9]\d|(?!0+$)\d{3,})")
_SERIAL = re.compile(r"([3-9]\d{3}|[1-7]\d{4})(\.\d+)?")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_EXCEL_EPOCH = date(1899, 12, 30)

# A shape has a letter a word: Y for a year, n for one or two digits, M for a month's name, R for
# a Roman numeral, or a marker. Each maps to its unit, and to the role of each of its numbers.
_READINGS: tuple[tuple[Unit, str, str], ...] = (
    ("year", "y", "Y Ya"),
    ("year", "y_", "Yan"),
    ("quarter", "ym", "Yqn Ynq YR YqR"),
    ("quarter", "my", "qnY nqY qnn nqn RY RqY"),
    ("month", "ym", "Yn Ymn YM nmn"),
    ("month", "my", "nY MY Mn mnY"),
    ("day", "ymd", "Ynn YMn"),
    ("day", "dmy", "nMY nMn"),
    ("day", "mdy", "MnY Mnn nnY nnn"),
)
_SHAPES = {shape: (unit, roles) for unit, roles, shapes in _READINGS for shape in shapes.split()}


class Stamp(NamedTuple):
    """A date as written. A year below 100 has no century yet.

    In the shapes `nnY` and `nnn`, month and day may be the other way round.
    """

    unit: Unit
    year: int
    month: int = 1
    day: int = 1
    shape: str = ""


@lru_cache(maxsize=65_536)
def stamp(cell: Cell) -> Stamp | None:
    """Read a cell as a date, or return None."""
    spelled = _TIME.sub("", unmarked(cell)).lstrip("'")
    if match := _EAST_ASIAN.fullmatch(spelled):
        spelled = "-".join(filter(None, match.groups()))
    if not _LEGAL.fullmatch(spelled):
        return None
    if serial := _SERIAL.fullmatch(spelled):
        day = _EXCEL_EPOCH + timedelta(int(serial[1]))
        return Stamp("day", day.year, day.month, day.day, "serial")
    if fraction := _FRACTION.fullmatch(spelled):
        return fraction_of_year(int(fraction[1]), fraction[2])
    if compact := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)?(?:[.,]0+)?", spelled):
        spelled = " ".join(filter(None, compact.groups()))
    return _from_words(re.findall(r"[a-z]+|\d+", re.sub(r"^(\d{3,4})[.,]0+$", r"\1", spelled)))


def is_date(cell: Cell) -> bool:
    """Tell whether a cell could be a date."""
    return stamp(cell) is not None


def is_vintage_date(cell: Cell) -> bool:
    """Tell a day, month or quarter that could hardly be a value or a code, such as 1.2.3."""
    found = stamp(cell)
    if not found or found.unit == "year" or found.shape in ("serial", "fraction"):
        return False
    return "/" in text(cell) if found.shape == "nnn" else not _DECIMAL.fullmatch(text(cell))


def unmarked(cell: Cell) -> str:
    """Fold a cell, and drop its marks: provisional, revised, or a footnote's."""
    return _NOTE.sub("", " ".join(fold(_RAISED.sub("", text(cell)[:80])).split()))


def fraction_of_year(year: int, decimals: str) -> Stamp | None:
    """February 1949 is 1949.083 or 1949.08; some write the middle of the month, 1949.125."""
    half_months = float(f"0.{decimals}") * 24
    if abs(half_months - round(half_months)) > 0.13 or half_months > 23.5:
        return None
    return Stamp("month", year, round(half_months) // 2 + 1, shape="fraction")


def _from_words(words: list[str]) -> Stamp | None:
    shape, numbers = "", []
    for word in words:
        if word in _MARKERS:
            shape += _MARKERS[word]
        elif word.isdigit():
            shape += "n" if len(word) <= 2 else "Y" if 100 <= int(word) < 3000 else "?"
            numbers.append(int(word))
        else:
            shape += "M" if word in MONTHS else "R" if word in _ROMAN else "?"
            numbers.append(MONTHS.get(word) or _ROMAN.get(word, 0))
    if shape == "nmn" and len(words[0]) < 2:
        return None
    if shape == "Ywn":
        return _middle_of_week(*numbers)
    if shape not in _SHAPES or (shape != "Y" and any(100 <= n < 1000 for n in numbers)):
        return None
    unit, roles = _SHAPES[shape]
    if shape == "nqn" and len(words[0]) == 2:
        roles = "ym"  # 20Q1, not 1Q20.
    fields = dict(zip(roles, numbers, strict=True))
    year, month, day = fields["y"], fields.get("m", 1), fields.get("d", 1)
    if (shape, month) in (("Ymn", 13), ("Yqn", 5)):
        return Stamp("year", year)  # The BLS's codes for a year's average.
    if unit == "quarter":
        month = 3 * month - 2
    if not (1 <= month <= 12 or shape in ("nnY", "nnn")):
        return None
    return Stamp(unit, year, month, day, shape)


def _middle_of_week(year: int, week: int) -> Stamp | None:
    try:
        day = date.fromisocalendar(year, week, 4)
    except ValueError:
        return None
    return Stamp("day", day.year, day.month, day.day)
