import calendar
from datetime import date

import pytest

from tests.tasks.sources.reading import cells, read_vintages

FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
MONTHS = [date(year, month, 1) for year in (1999, 2000) for month in range(1, 13)]


def end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def table(periods):
    return "date;X\n" + "".join(f"{period};{n}.5\n" for n, period in enumerate(periods))


def expected(days):
    return {"X": {f"{day:%Y-%m}": n + 0.5 for n, day in enumerate(days)}}


PATTERNS = [
    *("%Y-%m", "%Y/%m", "%Y%m", "%Y%m%d", "%YM%m", "%Y:%m", "%Y.%m", "%m/%Y", "%m.%Y", "%Y-%m-%d"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%y", "%m/%d/%y", "%b-%y", "%b %Y", "%Y %B"),
    *("%Y%b", "%d%b%Y", "%d-%b-%y", "%B %d, %Y", "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00+01:00"),
    *("%m/%d/%Y 12:00:00 AM", "%b %Y (p)", "%b-%yp", "%Y-%m r", "%YM%m*", "%b %Y¹", "%Y-%m 2/"),
    *("%B %Y (revised)", "%yM%m"),
]
SPELLINGS = {
    pattern: lambda day, pattern=pattern: day.strftime(pattern) for pattern in PATTERNS
} | {
    "month end": lambda day: end(day).isoformat(),
    "month end, day first": lambda day: f"{end(day):%d/%m/%y}",
    "serial": lambda day: (day - date(1899, 12, 30)).days,
    "French": lambda day: f"{FRENCH.split()[day.month - 1]}-{day:%y}",
    "German": lambda day: f"1. {GERMAN.split()[day.month - 1].upper()} {day.year}",
    "Stata": lambda day: f"{day.year}m{day.month}",
    "R": lambda day: f"{day.year + (day.month - 1) / 12:.7g}",
    "two decimals": lambda day: f"{day.year + (day.month - 1) / 12:.2f}",
    "two decimals, through a spreadsheet": lambda day: f"{day.year + (day.month - 1) / 12:g}",
    "mid-month": lambda day: f"{day.year + (day.month - 0.5) / 12:.2f}",
    "the year once": lambda day: f"{day:%Y %b}" if day.month == 1 else f"{day:%b}.",
    "Shiller's, through a spreadsheet": lambda day: f"{day.year + day.month / 100:g}",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_month_gives_the_same_values(read, spelling):
    content = table(map(SPELLINGS[spelling], MONTHS))
    assert read(content) == expected(MONTHS)
    assert read(content.replace("date", "when")) == expected(MONTHS)


@pytest.mark.parametrize(
    "pattern",
    [
        *("{y}Q{q}", "{y}-q{q}", "Q{q} {y}", "T{q} {y}", "{q}Q{yy}", "{yy}Q{q}", "{y}:{roman}"),
        *("{q}. Quartal {y}", "{y}{q}", "{y}-{first:02}-01", "{y}-{last:02}-30", "{y}-{last:02}"),
    ],
)
def test_quarters_start_in_their_first_month(save, pattern):
    days = MONTHS[::3]
    roman = ["I", "II", "III", "IV"]
    periods = [
        pattern.format(
            y=d.year, yy=f"{d:%y}", q=n % 4 + 1, first=d.month, last=d.month + 2, roman=roman[n % 4]
        )
        for n, d in enumerate(days)
    ]
    [vintage] = read_vintages(save(table(periods)))
    assert (vintage.frequency, cells(vintage)) == ("quarterly", expected(days))


@pytest.mark.parametrize("pattern", ["{}", "{}.0", "{}-12-31", "{}A", "FY{}", "01/01/{}"])
def test_years(save, pattern):
    [vintage] = read_vintages(save(table(map(pattern.format, range(1998, 2002)))))
    assert vintage.frequency == "annual"
    assert cells(vintage) == expected(date(year, 1, 1) for year in range(1998, 2002))


def test_day_and_month_that_could_be_either_need_the_flag(read, refusal):
    content = table(["01/02/2024", "01/03/2024"])
    assert "line 2: '01/02/2024'" in refusal(content)
    assert "--date-order" in refusal(content)
    assert list(read(content, date_order="dmy")["X"]) == ["2024-02", "2024-03"]


def test_numbered_quarters_need_the_flag(read, refusal):
    content = table(f"{year}:{quarter}" for year in (1999, 2000) for quarter in range(1, 5))
    assert "--frequency quarterly" in refusal(content)
    assert read(content, frequency="quarterly") == expected(MONTHS[::3])


@pytest.mark.parametrize(
    ("periods", "cause"),
    [
        (["13/01/2024", "02/13/2024"], "Use one order"),
        (["2024-01-01", "2024-02-30"], "line 3: '2024-02-30' is not in the calendar"),
        (["2024-01", "2024-13", "2024-03"], "line 3 has values, but '2024-13' is not a date"),
        (["Janury 2024", "Feb 2024"], "line 2 has values"),
        (["2024-01", "", "2024-03"], "line 3 has values"),
        (["Dec-26", "Jan-27"], "either century"),
        (["19-11-01", "19-12-01", "20-01-01"], "may start or end with its year"),
        (["2023-12-31T23:00:00Z", "2024-01-31T23:00:00Z"], "next month in local time"),
        (["2009-10", "2010-11", "2011-12"], "fiscal year"),
        (["2023.01", "2023.02", "2023.17"], "'2023.01' is not the start of a month"),
        (["2023-S1", "2023-S2"], "does not read half-years"),
        (["2023-12", "H1 2024"], "does not read half-years"),
        ([f"{year}-{half}" for year in (2021, 2022, 2023) for half in (1, 2)], "half-years"),
        ([f"{year}-{n}" for year in (2022, 2023) for n in range(1, 6)], "months or quarters"),
        (["202411", "202412", "202413"], "does not read week numbers"),
        (["Nov-Jan 2024", "Dec-Feb 2024"], "does not read spans"),
        (["2020", "45292"], "a year or a serial date"),
    ],
)
def test_doubtful_dates_are_refused_with_their_cause(refusal, periods, cause):
    assert cause in refusal(table(periods))


@pytest.mark.parametrize(
    "content",
    [
        "year,month,X\n1999,12,0.5\n2000,1,1.5\n",
        "Jahr;Monat;X\n1999;Dez;0,5\n2000;Jan;1,5\n",
        "X,day,month,year\n0.5,31,12,1999\n1.5,31,1,2000\n",
        "Series ID,Year,Period,Value\nX,1999,M12,0.5\nX,1999,M13,9\nX,2000,M01,1.5\n",
    ],
)
def test_a_date_may_be_spread_over_columns(read, content):
    assert read(content) == expected(MONTHS[11:13])


def test_a_year_may_be_written_once_for_its_quarters(read):
    assert read("year,quarter,X\n1999,3,0.5\n,4,1.5\n2000,1,2.5\n") == expected(MONTHS[6:13:3])


def test_a_fifth_quarter_is_the_average_of_its_year(read):
    content = table(f"{year}-{n}" for year in (2022, 2023) for n in range(1, 6))
    assert list(read(content, frequency="quarterly")["X"].values())[3:5] == [3.5, 5.5]


@pytest.mark.parametrize("content", ["week,X\n202401,1\n202402,2\n", "year,week,X\n2024,1,1\n"])
def test_early_weeks_do_not_pass_for_months(refusal, content):
    assert "week numbers" in refusal(content)
