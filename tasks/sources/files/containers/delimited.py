"""Text files: CSV, TSV and aligned columns, in any encoding."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from tasks.sources import limits
from tasks.sources.document import Document
from tasks.sources.files.cells.formats import DateFormat
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.stamps import is_date
from tasks.sources.files.cells.text import tidy
from tasks.sources.files.grid import Grid, NoTableError, Row, make_grid
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError, ReadOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
# In the wrong one of these, the sign for a year is another character.
_EAST_ASIAN = ("gb18030", "cp932", "cp949", "cp950", "euc_jp")
_CHECK = "If its names or dates look wrong, give its --encoding."
_NOT_TABLES = {"<": "a web page or XML", "{": "JSON", "[{": "JSON"}


def read_grid(document: Document, options: ReadOptions) -> Grid:
    """Decode a text file and split it into cells."""
    origin = document.origin
    limits.ROWS.check(origin, document.content.count(b"\n"))
    content = _decode(document, options.encoding).lstrip("\ufeff").rstrip("\x1a")
    for start, kind in _NOT_TABLES.items():
        if content[:1000].lstrip().startswith(start):
            raise NoTableError(
                f"{origin} is {kind}, not a table. Download the data as CSV or Excel."
            )
    if "\0" in content:
        raise NoTableError(
            f"{origin} is not text, a workbook or Parquet. Save it as CSV, or give its --encoding.",
            "encoding",
        )
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', content, re.I):
        delimiter, content = declared[1], content[declared.end() :]
    else:
        delimiter = _find_delimiter(content, options)
    limits.CELLS.check(origin, content.count(delimiter))
    rows = _aligned_rows(content) if delimiter == " " else _rows(content, delimiter, origin)
    return make_grid(origin, rows, delimiter)


def is_guessed(document: Document, options: ReadOptions) -> bool:
    """Tell whether a text file's encoding had to be guessed."""
    content = document.content
    is_marked = content.startswith(tuple(mark for mark, _ in _MARKS)) or b"\0" in content
    return (
        not (options.encoding or is_marked) and content.decode(errors="ignore").encode() != content
    )


def _decode(document: Document, stated: str | None) -> str:
    content = document.content
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), stated)
    if not encoding and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise ReadError(
            f"--encoding {stated} is unknown. Use a name such as utf-8, cp1252 or cp1250.",
            "encoding",
        ) from None
    except UnicodeError:
        if encoding:
            raise (ReadError if stated else NoTableError)(
                f"{document.origin} is not valid {encoding}. Give its true --encoding, or save it "
                "again as UTF-8.",
                "encoding",
            ) from None
    for guess in _EAST_ASIAN:
        with suppress(UnicodeError):
            if re.search(r"\d ?[年년]", decoded := content.decode(guess)):
                note(
                    "encoding", f"{document.origin} is not UTF-8, and is read as {guess}. {_CHECK}"
                )
                return decoded
    if b"\0" not in content:
        note(
            "encoding",
            f"{document.origin} is not UTF-8, and is read as Western Windows text (cp1252). "
            f"{_CHECK}",
        )
    # Byte by byte, so that UTF-8 with one pasted character keeps the rest.
    return content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)


def _find_delimiter(content: str, options: ReadOptions) -> str:
    """Choose the separator that splits the most lines into dates and numbers.

    The comma and the space come last, because they also occur inside numbers and dates.
    """
    lines = re.sub(r'"[^"\r\n]*"', "0", content[:500_000]).splitlines()
    sample = lines[:: len(lines) // 100 + 1]
    spelling = (
        DateFormat.parse(options.date_format, options.language) if options.date_format else None
    )

    def is_data(word: str) -> bool:
        is_stated = word in (options.missing or ()) or bool(
            spelling and spelling.read((word,), "2000")
        )
        # Eurostat puts flags after its values.
        word = re.sub(r" [a-z]+$", "", word)
        return is_stated or is_missing(word) or is_number(word) or is_date(word)

    def has_data(cells: list[str]) -> bool:
        return sum(is_data(word) for word in map(_clean, cells) if word) >= 2

    scores = {
        delimiter: sum(has_data(line.split(delimiter, 100)) for line in sample)
        for delimiter in "\t;|, "
    }
    best = max(scores.values())
    if not best:
        return next((delimiter for delimiter in "\t;|" if delimiter in content[:200]), ",")
    found = next(delimiter for delimiter, score in scores.items() if score > best / 2)
    # Under a header such as `week,X`, the spaces in `KW 1 2024,5` part no cells.
    header = found == " " and re.search(r"(?:^|\D)([,;|])[^\W\d]", sample[0])
    if header and len({line.count(header[1]) for line in sample if line.strip()}) == 1:
        return header[1]
    return found


def _rows(content: str, delimiter: str, origin: str) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(content, newline=None), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    try:
        for cells in reader:
            # A stray quote would swallow the rows below it without a word.
            if reader.line_num > line and any(
                re.search(rf"\n.*\d ?{re.escape(delimiter)} ?[-\d]", cell) for cell in cells
            ):
                raise csv.Error("a quote is not closed")
            yield Row(line, [_clean(cell) for cell in cells])
            line = reader.line_num + 1
    except csv.Error as error:
        raise ReadError(f"{origin}, line {line}: {error}. Correct that line.") from None


def _clean(cell: str) -> str:
    cell = tidy(cell)
    # ="2020-01" is how a CSV stops a spreadsheet from converting a cell.
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell


def _aligned_rows(content: str) -> Iterator[Row]:
    for line, words in enumerate(io.StringIO(content, newline=None), 1):
        yield Row(line, [tidy(word.strip('"')) for word in re.findall(r'"[^"]*"|[^ \t\n]+', words)])
