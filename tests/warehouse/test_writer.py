import duckdb
import pytest

from tests.warehouse.samples import known, load, store, store_loads, vintage
from warehouse import schema
from warehouse.errors import WarehouseError
from warehouse.files import private_path, published_path
from warehouse.reader import open_reader, run_query
from warehouse.writer import open_writer

FIRST = vintage("2000-04-30", [1, 2])
SECOND = vintage("2000-05-31", [1, 2, 3])


def months_held(home):
    with open_reader(home) as warehouse:
        return len(known(warehouse, "2001-01-01"))


def test_a_failed_transaction_leaves_the_published_file_untouched(tmp_path):
    store(tmp_path, FIRST)
    before = published_path(tmp_path).read_bytes()
    with pytest.raises(KeyboardInterrupt), open_writer(tmp_path) as w, w.transaction():
        store_loads(w, [load(SECOND)])
        raise KeyboardInterrupt
    assert published_path(tmp_path).read_bytes() == before
    store(tmp_path)
    assert months_held(tmp_path) == 2


def test_a_second_writer_is_told_to_wait(tmp_path):
    refusal = pytest.raises(WarehouseError, match="still writing")
    with open_writer(tmp_path), refusal, open_writer(tmp_path, lock_timeout_seconds=0.1):
        pass


def test_an_analyst_keeps_the_old_data_while_the_writer_goes_on(tmp_path):
    store(tmp_path, FIRST)
    with duckdb.connect(published_path(tmp_path), read_only=True) as analyst:
        store(tmp_path, SECOND)
        assert analyst.execute("SELECT count(*) FROM observations").fetchall() == [(2,)]
    assert months_held(tmp_path) == 3


@pytest.mark.parametrize("content", [None, b"", b"not a database" * 1000])
def test_a_lost_or_damaged_published_copy_is_rebuilt(tmp_path, content):
    store(tmp_path, FIRST)
    published_path(tmp_path).unlink()
    if content is not None:
        published_path(tmp_path).write_bytes(content)
    assert months_held(tmp_path) == 2


def test_a_lost_private_file_is_restored_from_the_published_copy(tmp_path):
    store(tmp_path, FIRST)
    private_path(tmp_path).unlink()
    assert store(tmp_path, SECOND).added == 1


def test_a_newer_format_is_refused(tmp_path):
    with open_writer(tmp_path) as warehouse:
        warehouse.execute("INSERT INTO store.migrations VALUES (?)", len(schema.MIGRATIONS) + 1)
    for opened in (open_writer(tmp_path), open_reader(tmp_path)):
        with pytest.raises(WarehouseError, match="Upgrade cliots"), opened:
            pass


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM store.changes",
        "SELECT 1; SELECT 2",
        "COPY (SELECT 1) TO '{}'",
        "EXPLAIN ANALYZE COPY (SELECT 1) TO '{}'",
        "SELECT * FROM no_such_view",
    ],
)
def test_a_query_only_reads(tmp_path, sql):
    store(tmp_path, FIRST)
    with open_reader(tmp_path) as warehouse, pytest.raises(WarehouseError):
        run_query(warehouse, sql.format(tmp_path / "out.csv"))
    assert not (tmp_path / "out.csv").exists()


def test_every_view_and_column_has_a_comment(tmp_path):
    store(tmp_path, FIRST)
    with open_reader(tmp_path) as warehouse:
        assert not warehouse.rows(
            """
            SELECT view_name FROM duckdb_views() WHERE NOT internal AND comment IS NULL
                AND schema_name = 'main'
            UNION SELECT table_name || '.' || column_name FROM duckdb_columns()
            WHERE NOT internal AND schema_name = 'main' AND comment IS NULL
            """
        )
