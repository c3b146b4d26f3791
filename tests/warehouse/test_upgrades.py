"""Older formats, damaged files and older clients."""

import json
import os
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from tests.flows.conftest import bundled_home  # noqa: F401  (a fixture)
from tests.warehouse.samples import copy_in_format, known, store, vintage
from warehouse import schema
from warehouse.connection import Warehouse
from warehouse.errors import WarehouseError
from warehouse.files import private_path, published_path
from warehouse.reader import open_reader
from warehouse.writer import open_writer

SMALL = vintage("2000-04-30", [1, 2])
VALUES = {"2000-01": 1, "2000-02": 2}
LARGE = vintage("2000-04-30", np.random.default_rng(0).random(1000), start="1900-01")


def describe(path):
    with closing(Warehouse(path, read_only=True)) as warehouse:
        sql = "SELECT table_name, column_name, data_type, comment FROM duckdb_columns()"
        columns = warehouse.rows(f"{sql} WHERE NOT internal ORDER BY ALL")
        return schema.format_version(warehouse), known(warehouse, "2001-01-01"), columns


@pytest.mark.parametrize("version", range(1, len(schema.MIGRATIONS)))
def test_an_older_format_is_backed_up_and_migrated(tmp_path, monkeypatch, version):
    old, new = tmp_path / "old", tmp_path / "new"
    store(new, SMALL)
    copy_in_format(min(version, 5), new, old)
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:version])
        with open_writer(old):
            pass
    before = describe(private_path(old))
    with open_reader(old) as warehouse:
        assert known(warehouse, "2001-01-01") == VALUES
    assert describe(published_path(old)) == describe(published_path(new))
    assert describe(old / "private" / f"backup-format-{version}.duckdb") == before


def test_a_failing_migration_is_rolled_back_with_those_before_it(tmp_path, monkeypatch):
    store(tmp_path, SMALL)
    before = describe(private_path(tmp_path))
    good, bad = tmp_path / "good.sql", tmp_path / "bad.sql"
    good.write_text("CREATE TABLE store.extra (n INTEGER)")
    bad.write_text("DELETE FROM store.changes; DROP TABLE store.no_such_table")
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, good, bad])
    with pytest.raises(WarehouseError, match="It is unchanged"), open_writer(tmp_path):
        pass
    assert describe(private_path(tmp_path)) == describe(published_path(tmp_path)) == before


def damage_the_values(path):
    """Flip one bit among the stored values, which opening the file does not read."""
    with closing(Warehouse(path, read_only=True)) as warehouse:
        block = warehouse.value(
            "SELECT max(block_id) FROM pragma_storage_info('store.changes') "
            "WHERE column_name = 'value'"
        )
    content = bytearray(path.read_bytes())
    content[3 * 4096 + block * 262_144 + 1000] ^= 1
    path.write_bytes(content)
    Warehouse(path, read_only=True).close()


def cut_short(path):
    os.truncate(path, path.stat().st_size // 2)


@pytest.mark.parametrize("damage", [damage_the_values, cut_short])
@pytest.mark.parametrize("opened", [open_reader, open_writer])
def test_damage_inside_the_published_copy_is_mended(tmp_path, damage, opened):
    store(tmp_path, LARGE)
    before = describe(published_path(tmp_path))
    damage(published_path(tmp_path))
    with opened(tmp_path):
        pass
    assert describe(published_path(tmp_path)) == before


def test_damage_inside_the_private_file_is_not_published(tmp_path):
    store(tmp_path, LARGE)
    before = describe(published_path(tmp_path))
    damage_the_values(private_path(tmp_path))
    with pytest.raises(WarehouseError, match="move it aside"), open_writer(tmp_path):
        pass
    private_path(tmp_path).unlink()
    store(tmp_path)
    assert describe(private_path(tmp_path)) == before


def test_a_writer_that_changes_nothing_leaves_the_published_file_in_place(tmp_path):
    store(tmp_path, SMALL)
    before = published_path(tmp_path).stat().st_mtime_ns
    store(tmp_path)
    assert published_path(tmp_path).stat().st_mtime_ns == before


READ_EVERYTHING = """
import duckdb, hashlib, json, sys
db = duckdb.connect(sys.argv[1], read_only=True)
names = [name for name, in db.execute("SHOW TABLES").fetchall()]
names.append("observations_as_of(DATE '2100-01-01')")
rows = {name: sorted(map(repr, db.execute(f"FROM {name}").fetchall())) for name in names}
views = {name: [len(r), hashlib.sha256(repr(r).encode()).hexdigest()] for name, r in rows.items()}
print(json.dumps([duckdb.__version__, views]))
"""


def test_a_1x_client_reads_every_view_and_the_macro(bundled_home):  # noqa: F811
    folder = os.environ.get("TEST_DUCKDB_1X")
    if not folder:
        pytest.skip("set TEST_DUCKDB_1X to the folder of `pip install --target` duckdb==1.2.*")

    def read(**env):
        command = [sys.executable, "-c", READ_EVERYTHING, published_path(bundled_home)]
        result = subprocess.run(command, env=os.environ | env, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    (old_version, old), (_, new) = read(PYTHONPATH=folder), read()
    assert old_version.startswith("1.")
    assert old == new
    assert old["seri"][0] > 700
