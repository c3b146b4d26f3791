import signal
import subprocess
import sys
import time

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


def test_pivot_finds_its_own_columns(held):
    sql = "PIVOT (SELECT state FROM seri WHERE year(period) = 2005) ON state USING count(*)"
    assert held.query(sql) == [{"expansion": 12}]


def test_a_pivot_cannot_write(held, tmp_path):
    sql = f"COPY (PIVOT seri ON state USING count(*)) TO '{tmp_path / 'out.csv'}'"
    assert held("query", sql).code == 1
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize("count", [0, 5000])
def test_json_is_whole_across_batches(held, count):
    assert held.query(f"FROM range({count})") == [{"range": n} for n in range(count)]


def test_a_huge_table_is_refused(held):
    result = held("query", "SELECT *, 1, 2, 3, 4 FROM range(1e12::BIGINT)")
    assert (result.code, result.out, "--format csv" in result.err) == (1, "", True)


def start(held, *arguments):
    command = [sys.executable, "-m", "flows.cli", "--home", held.home, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize("output", ["csv", "json"])
def test_a_huge_result_is_streamed_until_ctrl_c(held, output):
    with start(held, "query", "FROM range(1e12::BIGINT)", "--format", output) as process:
        assert len(process.stdout.read(100_000)) == 100_000
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=30)[1], process.returncode) == ("", 130)


def test_ctrl_c_ends_a_long_call_and_the_child_processes(held):
    script = """
import subprocess, sys
from pathlib import Path
from flows.cli.interrupts import exit_on_ctrl_c
exit_on_ctrl_c()
from warehouse.reader import open_reader
subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])  # It holds the pipes open.
with open_reader(Path(sys.argv[1])) as warehouse:
    print(flush=True)
    warehouse.value("SELECT max(hash(range)) FROM range(1e15::BIGINT)")
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, held.home], **pipes) as process:
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        try:
            assert (process.communicate(timeout=30)[1], process.returncode) == ("", 130)
        finally:
            process.kill()
