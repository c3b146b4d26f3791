"""Text files: CSV, TSV and aligned columns, in any encoding."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources import limits
from tasks.sources.document import Document
from tasks.sources.formats.grid import Grid, Row, make_grid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_NOT_TABLES = {"<": "a web page or XML", "{": "JSON", "[{": "JSON", "%PDF": "a PDF"}


def read_grid(document: Document, encoding: str | None) -> Grid:
    """Decode a text file and split it into cells."""
    origin = document.origin
    limits.ROWS.check(origin, document.content.count(b"\n"))
    content = _INVISIBLE.sub("", _decode(document, encoding))
    for start, kind in _NOT_TABLES.items():
        if content[:1000].lstrip().startswith(start):
            raise TaskError(f"{origin} is {kind}, not a table. Download the data as CSV or Excel.")
    if "\0" in content:
        raise TaskError(
            f"{origin} is not text, a workbook or Parquet. Save it as CSV, or give its --encoding."
        )
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', content, re.I):
        delimiter, content = declared[1], content[declared.end() :]
    else:
        delimiter = _find_delimiter(content)
    limits.CELLS.check(origin, content.count(delimiter) if delimiter != " " else 0)
    rows = _aligned_rows(content) if delimiter == " " else _rows(content, delimiter, origin)
    return make_grid(origin, rows, delimiter)


def _decode(document: Document, stated: str | None) -> str:
    content = document.content
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), stated)
    if not encoding and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise TaskError(
            f"--encoding {stated} is unknown. Use a name such as utf-8, cp1252 or cp1250."
        ) from None
    except UnicodeError:
        if encoding:
            raise TaskError(
                f"{document.origin} is not valid {encoding}. Give its true --encoding, or save it "
                "again as UTF-8."
            ) from None
    if b"\0" not in content:
        warn(
            f"{document.origin} is not UTF-8, and is read as Western Windows text (cp1252). "
            "If its names look wrong, give its --encoding."
        )
    return content.decode("cp1252", errors="replace")


def _find_delimiter(content: str) -> str:
    """Choose the rarest separator that most lines of data have: a comma may be a decimal mark."""
    sample = re.sub(r'"[^"\r\n]*"', "0", content[:500_000]).splitlines()
    lines = [line.strip() for line in sample if re.search(r"\d", line)]
    # Titles and notes may outnumber the lines of a short table, but they are mostly letters.
    lines = [line for line in lines if not re.search(r"[^\W\d]+ [^\W\d]+", line)] or lines
    lines = [line for line in lines if re.match(r"\W*\d", line)] * 3 + lines
    shares = {
        delimiter: sum(delimiter in line for line in lines) / max(len(lines), 1)
        for delimiter in "\t;|,"
    }
    spaced = sum(bool(re.search(r"[^,;|] +[-\d.]", line)) for line in lines) > len(lines) / 2
    for delimiter, share in shares.items():
        if share > 0.5:
            return delimiter
    commonest = max(shares, key=shares.__getitem__)
    return " " if spaced and shares[commonest] < 0.2 else commonest if shares[commonest] else ","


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
        raise TaskError(f"{origin}, line {line}: {error}. Correct that line.") from None


def _clean(cell: str) -> str:
    cell = cell.strip()
    # ="2020-01" is how a CSV stops a spreadsheet from converting a cell.
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell


def _aligned_rows(content: str) -> Iterator[Row]:
    for line, words in enumerate(io.StringIO(content, newline=None), 1):
        yield Row(line, [word.strip('"') for word in re.findall(r'"[^"]*"|[^ \t\n]+', words)])
