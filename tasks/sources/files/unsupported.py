"""Forms of files and of dates that cliots does not read, so that an error can name them."""

import re

from tasks.sources.files.cells.text import Cell, fold, quote

_FILES = {
    "a Stata file": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\0",
    "an SPSS file": rb"\$FL[23]",
    "a SAS file": rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}",
    "an R data file": rb"RD[AX][23]\n|X\n\0\0\0",
    "an EViews workfile": rb"New MicroTSP Workfile|EViews File",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "an HDF5 file": rb"\x89HDF",
    "an Arrow or Feather file": rb"ARROW1|FEA1",
    "a Python pickle": rb"\x80[\x04\x05]\x95",
    "an SQLite database": rb"SQLite format 3",
    "a DuckDB database": rb".{8}DUCK.\0",
    "a PC-Axis file": rb'(\xef\xbb\xbf)?(CHARSET|AXIS-VERSION)="',
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "a PDF": rb"%PDF",
}
_DATES = {
    "half-years": r"\d{4}\W?(s|h|b|hj|half|sem) ?0?[12]|(s|h|hj)[12]\W?\d{4}"
    r"|.*\b(half|halbjahr|semest(er|re))\b.*\d{4}|\d{4}.*\b(half|halbjahr|semest(er|re))\b.*",
    "week numbers": r"(19|20)\d\d(1[3-9]|[2-4]\d|5[0-3])|\d{4}\W?(week|wk|kw|s) ?\d\d?"
    r"|(week|wk|kw|w) ?\d\d?\W+\d{4}",
    "spans of several months or years": r"(\d{4} )?[a-z]{3}( ?- ?| to )[a-z]{3}( \d{4})?"
    r"|\d{4} ?[-/] ?(\d{4}|1[3-9]|[2-9]\d)",
}
WEEK_REMEDY = "For ISO weeks, state --date-format, such as '%Y%V' or '%Y %V'."
_OTHER_REMEDY = "To date each by one of its months or years, state --date-format, as in '*-%b %Y'."


def unsupported_file(content: bytes) -> str | None:
    """Name the program or format that a file's first bytes show."""
    return next((form for form, start in _FILES.items() if re.match(start, content, re.S)), None)


def unsupported_date(cell: Cell) -> str | None:
    """Say in two sentences which kind of period a cell names, and what to write instead."""
    for form, pattern in _DATES.items():
        if re.fullmatch(pattern, fold(cell)[:40]):
            remedy = WEEK_REMEDY if "week" in form else _OTHER_REMEDY
            return f"cliots does not read {form}, such as {quote(cell)}. {remedy}"
    return None
