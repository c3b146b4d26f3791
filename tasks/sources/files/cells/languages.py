"""The names of months and quarters, from Babel's locale data."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from typing import Literal

from tasks.sources.files.cells.text import Cell, fold
from tasks.sources.options import ReadError

# Not all of Babel's: each takes time to load, and makes more labels pass for months.
_LANGUAGES = (
    "en fr de de_AT es es_PE it pt nl ca sv nb da fi et lv lt pl cs sk hu ro sl hr sr sr_Latn bg "
    "ru uk el tr id vi ja zh zh_Hant ko"
)
# Abbreviations that spreadsheets and agencies write, and Babel lacks.
_ALSO = {"de": {"mrz": 3, "maerz": 3, "febr": 2}, "fr": {"fev": 2, "juill": 7, "aou": 8}}
_ALSO_QUARTER = {"qtr", "qr", "quart", "cq", "vj"}
_NOT_ALONE = {"kw", "c", "ev"}  # Out of their own phrases: a German week, a code, a Hungarian year.
_AVERAGE = "avg"  # August in Slovene, but a year's average in far more files.
_ORDINAL = re.compile(fold("第|제|(?<=[1-4])/4(?=분기)"))
_NUMERAL = re.compile(r"[一二三四](?=季|四半)")


def words(cell: Cell) -> tuple[str, ...]:
    """Split a cell into its words and numbers, without letter case or accents."""
    plain = _NUMERAL.sub(
        lambda found: str("一二三四".index(found[0]) + 1), _ORDINAL.sub("", fold(cell))
    )
    return tuple(re.findall(r"[^\W\d_]+|[0-9]+", plain))


def names_in(language: str, part: Literal["months", "quarters"]) -> Iterator[tuple[str, int]]:
    """Yield each full or short name with its number."""
    from babel import Locale, UnknownLocaleError

    try:
        names = getattr(Locale.parse(language), part)
    except (UnknownLocaleError, ValueError):
        message = f"--language {language} is unknown. Give a code such as hr or pt_BR."
        raise ReadError(message, "language") from None
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            yield from ((name, number) for number, name in names[context][width].items())
    if part == "months":
        yield from _ALSO.get(language, {}).items()


@cache
def months() -> dict[str, dict[str, int]]:
    """Map each one-word name to its month in each language that has it."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for language in _LANGUAGES.split():
        for name, month in names_in(language, "months"):
            word, *more = words(name)
            if not more and word != _AVERAGE and (len(word) > 2 or not word.isascii()):
                found[word][language] = month
    return dict(found)


@cache
def english_months() -> dict[int, str]:
    """Return names that mean the same month in every language that has them."""
    return {month: name.lower() for name, month in names_in("en", "months")}


def usual_month(word: str) -> int | None:
    """Return a word's month in the first language that has it. Its column has the last word."""
    return next(iter(months().get(word, {}).values()), None)


def meanings(names: Collection[str], stated: str | None = None) -> dict[str, dict[int, str]]:
    """Give each name its months, each with a language, in the languages that know most of them."""
    known = Counter(language for name in set(names) for language in months()[name])
    best = [stated] if stated in known else [k for k in known if known[k] == max(known.values())]
    return {
        name: {month: language for language, month in months()[name].items() if language in best}
        or {month: language for language, month in months()[name].items()}
        for name in names
    }


@cache
def phrases() -> dict[tuple[str, ...], str]:
    """Map the names of several words, such as `1er trimestre` or `3月`, to Q1 or M3."""
    parts: tuple[Literal["months", "quarters"], ...] = ("months", "quarters")
    return {
        words(name): f"{part[0].upper()}{number}"
        for language in _LANGUAGES.split()
        for part in parts
        for name, number in names_in(language, part)
        if len(words(name)) > 1
    }


@cache
def quarter_words() -> frozenset[str]:
    """Return the words for a quarter: the longest beside the number in each first one's name."""
    firsts = (name for name, part in phrases().items() if part == "Q1" and {"1", "i"} & set(name))
    longest = (max((word for word in name if word not in ("1", "i")), key=len) for name in firsts)
    return frozenset({*longest, *_ALSO_QUARTER} - _NOT_ALONE)
