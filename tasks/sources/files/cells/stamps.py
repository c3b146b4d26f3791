"""The spellings of one date. What only the whole column can settle is left to `dates`."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from tasks.sources.files.cells import languages
from tasks.sources.files.cells.text import Cell, fold, text

Unit: TypeAlias = Literal["day", "month", "quarter", "year"]
UNITS = ("day", "month", "quarter", "year")

ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_FILLERS = ("st", "nd", "rd", "th", "er", "e", "eme", "o", "of", "de", "y", "yr", "cy", "fy")
_MARKERS = dict.fromkeys((*_FILLERS, "\N{CYRILLIC SMALL LETTER GHE}"), "") | {
    "m": "m",
    "mm": "m",
    "w": "w",
    "a": "a",
}
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_MARK = fold(
    r"(?:[pre]{1,2}|rev|prov|prel|est|vorl|revised|provis[a-z]+|prelimin[a-z]+|estimated?"
    r"|速報値?|確報値?|暫定値?|初步|잠정|잠정치)\.?"
)
_NOTE = re.compile(
    rf"(?: ?(?:\((?:[a-z\d]|{_MARK})\)|\[[\w ]+\]|[*†‡]+|/[pre]\d?)"
    rf"|(?:(?<=[\d.月]) ?| ){_MARK}[)/]?| \d[)/])+$|^\(?[pr]\) ?"
)
_RAISED = re.compile(r"^\*+(?=\w)|[\xaa\xb2\xb3\xb9\u02b0-\u02b8\u1d2c-\u1d61\u2070-\u207e]+\)?$")
_LEGAL = re.compile(r"[^\W_][\w ./,:'\N{RIGHT SINGLE QUOTATION MARK}\N{EN DASH}-]{2,39}")
# Chinese, Japanese and Korean put a sign after the year, the month and the day.
_EAST_ASIAN_DAY = re.compile(fold(r"(\d{4}) ?(?:年|년) ?(\d\d?) ?(?:月|월) ?(\d\d?) ?(?:日|일)"))
_EAST_ASIAN_YEAR = re.compile(fold(r"^(?:(令和|平成|昭和|民國) ?(\d+|元)|(\d{4})) ?(?:年|년)"))
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911}
_KOREAN_QUARTER = re.compile(r"^(\d{4})(?:\. ?| )([1-4])/4$")
_JAPANESE_QUARTER = re.compile(r"\b(?=1\D3|4\D6|7\D9|10\D12)(\d+)\D\d+月期")
_FRACTION = re.compile(r"(\d{4})[.,](1[3-9]|[2-9]\d|(?!0+$)\d{3,})")
_SERIAL = re.compile(r"([3-9]\d{3}|[1-7]\d{4})(\.\d+)?")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_EXCEL_EPOCH = date(1899, 12, 30)

# A shape has a letter a word: Y for a year, n for one or two digits, M for a month's name, R for
# a Roman numeral, or a marker. Each maps to its unit, and to the role of each of its numbers.
_READINGS: tuple[tuple[Unit, str, str], ...] = (
    ("year", "y", "Y Ya"),
    ("year", "y_", "Yan"),
    ("quarter", "ym", "Yqn Ynq YR YqR YRq"),
    ("quarter", "my", "qnY nqY qnn nqn RY RqY qRY"),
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
    word: str = ""  # The month's name, which languages may read differently.


@lru_cache(maxsize=65_536)
def stamp(cell: Cell) -> Stamp | None:
    """Read a cell as a date, or return None."""
    spelled = _TIME.sub("", unmarked(cell)).lstrip("'")
    spelled = _KOREAN_QUARTER.sub(r"\1q\2", spelled)
    if not spelled.isascii():
        spelled = _EAST_ASIAN_YEAR.sub(_western_year, _EAST_ASIAN_DAY.sub(r"\1-\2-\3", spelled))
        spelled = _JAPANESE_QUARTER.sub(lambda m: f"q{int(m[1]) // 3 + 1}", spelled).strip()
    if not _LEGAL.fullmatch(spelled):
        return None
    if serial := _SERIAL.fullmatch(spelled):
        day = _EXCEL_EPOCH + timedelta(int(serial[1]))
        return Stamp("day", day.year, day.month, day.day, "serial")
    if fraction := _FRACTION.fullmatch(spelled):
        return fraction_of_year(int(fraction[1]), fraction[2])
    if compact := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)?(?:[.,]0+)?", spelled):
        spelled = " ".join(filter(None, compact.groups()))
    words = languages.words(re.sub(r"^(\d{3,4})[.,]0+$", r"\1", spelled))
    return _from_words(words) or _from_phrase(words)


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


def _western_year(match: re.Match[str]) -> str:
    era, count, year = match.groups()
    return f"{year or _ERAS[era] + int(count.replace('元', '1'))} "


def _from_phrase(words: tuple[str, ...]) -> Stamp | None:
    """Read a year beside a name of several words, as in `2022 第4季度` or `I. negyedév 2022`."""
    for year, name in ((words[:1], words[1:]), (words[-1:], words[:-1])):
        unpadded = tuple(word.lstrip("0") for word in name)
        if re.fullmatch(r"[12]\d{3}", "".join(year)) and (
            part := languages.phrases().get(unpadded)
        ):
            return _from_words((*year, *languages.words(part)))
    return None


def _from_words(words: tuple[str, ...]) -> Stamp | None:
    shape, numbers, name = "", [], ""
    for word in words:
        if word in _MARKERS:
            shape += _MARKERS[word]
        elif word.isdigit():
            shape += "n" if len(word) <= 2 else "Y" if 100 <= int(word) < 3000 else "?"
            numbers.append(int(word))
        elif word in ROMAN[:4]:
            shape += "R"
            numbers.append(ROMAN.index(word) + 1)
        elif named := languages.usual_month(word):
            shape, name = shape + "M", word
            numbers.append(named)
        else:
            shape += "q" if word in languages.quarter_words() else "?"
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
    return Stamp(unit, year, month, day, shape, name)


def _middle_of_week(year: int, week: int) -> Stamp | None:
    try:
        day = date.fromisocalendar(year, week, 4)
    except ValueError:
        return None
    return Stamp("day", day.year, day.month, day.day)
