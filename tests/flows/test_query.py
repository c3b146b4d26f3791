import pytest


@pytest.fixture
def held(cliots, bundled_home):
    return cliots.copy_from(bundled_home)


def test_json_is_strict_with_iso_dates(held):
    sql = "SELECT DATE '2020-04-01' AS day, 'NaN'::DOUBLE AS nan, 1.5 AS decimal, [1, NULL] AS list"
    assert held.query(sql) == [
        {"day": "2020-04-01", "nan": None, "decimal": 1.5, "list": [1, None]}
    ]


def test_a_time_with_a_zone_can_be_printed(held):
    (row,) = held.query("SELECT TIMESTAMPTZ '2020-04-01 12:00:00+00' AS moment")
    assert row["moment"].startswith("2020-04-0")


def test_csv_keeps_text_from_running_as_a_formula(held):
    sql = """SELECT '=1+1' AS "@a", -2.5 AS b, ' +x' AS c, 'a,b' AS d"""
    assert held.ok("query", sql, "--format", "csv").out == "'@a,b,c,d\n'=1+1,-2.5,' +x,\"a,b\"\n"


def test_a_table_shows_text_as_it_is_but_for_control_characters(held):
    text = held.ok("query", "SELECT '[red]x[/red]' || chr(27) AS name, 12 AS n").out
    assert text.splitlines()[2] == "[red]x[/red]\N{REPLACEMENT CHARACTER}  12"


def test_an_empty_result_still_has_its_columns(held):
    assert held.ok("query", "SELECT period FROM seri LIMIT 0").out.split() == ["period", "------"]


def test_bad_sql_is_one_line(held):
    result = held("query", "SELECT valeu FROM seri")
    assert result.code == 1
    assert len(result.err.splitlines()) == 1
    assert "valeu" in result.err
