"""The second promise: a warehouse that a release wrote opens whole."""

import hashlib
import shutil
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from tests.flows.conftest import cliots  # noqa: F401  (a fixture)
from warehouse import schema
from warehouse.connection import Warehouse
from warehouse.files import private_path, published_path

RELEASED = {
    "0001_vintages.sql": "a4fdbc49dee642aaea6af84d5d3ee7afea000039ca57ae3b773a19fa34a5995a",
    "0002_results.sql": "f2165f1207221bccba250c843394a91a42995d51f35d2edaab3c35e2286c84ac",
    "0003_alerts.sql": "b7073564c87d7ba7035b327fba056ee6509af643c50bdc53f5180ebb9c0a6c24",
    "0004_backtests.sql": "d903b3b9f39f71f7c4e700774b90171d545b1cb2c384b6fac88e00a549af7d80",
    "0005_diagnostics.sql": "5f1fb876cac27ddb523b1c0ebfe2f6bdba12dd5e521902fda8f81db4e72b04bf",
    "0006_recipients.sql": "dff95469297b1b9dd6495a38aeceeebf40a145c3428130d2a475f9e1eed20ae9",
    "0007_joint.sql": "822af82c2c287a68aab46d615de9d4b4a26e91caa75187555c16485df158f9fb",
    "0008_unloading.sql": "cd38eaa31119a0d8a229a87ac2f33aaa9f424a5ef412035ea257b16a2a9eff09",
    "0009_load_warnings.sql": "baa866f1470bdc3414074a4541c6534ee183b5d341a4192830873da801bcb1e6",
    "0010_unfetched.sql": "f85d8a782122c28eb1caf37cc450f7f38546469f0e5fe3dac910849639e6e5a5",
}
AS_OF = [f"observations_as_of('{day}')" for day in ("2001-04-30", "2001-05-31")]


def test_the_released_migrations_are_unchanged():
    found = [
        # Read as text, because git may check a file out with Windows line ends.
        (file.name, hashlib.sha256(file.read_text(encoding="utf-8").encode()).hexdigest())
        for file in schema.MIGRATIONS[: len(RELEASED)]
    ]
    assert found == list(RELEASED.items())


def test_no_two_migrations_share_a_number():
    numbers = [int(file.name[:4]) for file in schema.MIGRATIONS]
    assert numbers == list(range(1, len(numbers) + 1))


@pytest.fixture(scope="module")
def format_5(tmp_path_factory):
    """A file as the first release would leave it, built without today's code for migrating."""
    path = tmp_path_factory.mktemp("format-5") / "old.duckdb"
    with closing(Warehouse(path)) as old:
        old.execute("CREATE SCHEMA store; CREATE TABLE store.migrations (version INTEGER)")
        for version, file in enumerate(schema.MIGRATIONS[:5], start=1):
            old.execute(file.read_text(encoding="utf-8"))
            old.execute("INSERT INTO store.migrations VALUES (?)", version)
        old.execute(Path(__file__).with_name("format_5.sql").read_text(encoding="utf-8"))
    return path


def read_rows(warehouse, relation, columns):
    names = ", ".join(f'"{column}"' for column in columns)
    return Counter(map(repr, warehouse.rows(f"SELECT {names} FROM {relation}")))


def differences(old_path, new_path):
    """Name each table that lost a row, and each view that lost or gained one."""
    with (
        closing(Warehouse(old_path, read_only=True)) as old,
        closing(Warehouse(new_path, read_only=True)) as new,
    ):
        listed = old.rows("FROM information_schema.tables")
        relations = [f"{row['table_schema']}.{row['table_name']}" for row in listed] + AS_OF
        found = []
        for relation in relations:
            columns = [row["column_name"] for row in old.rows(f"DESCRIBE FROM {relation}")]
            before, after = (read_rows(each, relation, columns) for each in (old, new))
            assert before, f"format_5.sql leaves {relation} empty"
            if before - after or (after - before and not relation.startswith("store.")):
                found.append(relation)
        return sorted(found)


def install(file, *paths):
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, path)


@pytest.mark.parametrize("places", [[published_path, private_path], [published_path]])
def test_format_5_upgrades_with_nothing_lost(format_5, cliots, places):  # noqa: F811
    install(format_5, *(place(cliots.home) for place in places))
    reading = cliots("status", "--index", "toy", "--json").json()
    assert (reading["value"], reading["state"]) == (0.75, "recession")
    assert reading["undelivered_alerts"] == 1
    for place in (published_path, private_path):
        assert differences(format_5, place(cliots.home)) == []
        with closing(Warehouse(place(cliots.home), read_only=True)) as warehouse:
            assert schema.format_version(warehouse) == len(schema.MIGRATIONS)


def test_an_upgraded_warehouse_takes_new_data(format_5, cliots, tmp_path):  # noqa: F811
    install(format_5, published_path(cliots.home))
    (tmp_path / "new.csv").write_text("date,OUT\n2001-03,100.25\n2001-04,97\n2001-05,96\n")
    cliots.ok("ingest", tmp_path / "new.csv", "--vintage", "2001-06-30")
    changed = differences(format_5, published_path(cliots.home))
    assert changed == ["main.loads", "main.observations", "main.series"]
    rows = cliots.query("FROM observations_as_of('2001-06-30') WHERE series_id = 'OUT' ORDER BY 2")
    assert [row["value"] for row in rows] == [100.5, 100.25, 97, 96]


def test_a_loss_would_be_noticed(format_5, tmp_path):
    install(format_5, damaged := tmp_path / "damaged.duckdb")
    with closing(Warehouse(damaged)) as warehouse:
        warehouse.execute("UPDATE store.moves SET refit = 0; DELETE FROM store.emitted")
    assert differences(format_5, damaged) == ["main.moves", "store.emitted", "store.moves"]
