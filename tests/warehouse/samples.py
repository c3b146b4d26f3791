from datetime import date

import numpy as np
import pytest

from warehouse import schema
from warehouse.files import published_path
from warehouse.load import Load, Vintage
from warehouse.vintages import Loader
from warehouse.writer import open_writer


def vintage(day, values, *, whole=True, name="X", start="2000-01", frequency="monthly"):
    periods = np.datetime64(start) + np.arange(len(values))
    column = np.array(values, float)[:, None]
    return Vintage(date.fromisoformat(day), (name,), periods, column, whole, frequency)


def load(*vintages, source="file"):
    return Load(source, "sample.csv", "0" * 64, vintages)


def store_loads(warehouse, loads):
    loader = Loader(warehouse)
    for each in loads:
        loader.store(each)
    return loader.finish()


def store(home, *vintages, source="file"):
    with open_writer(home) as warehouse, warehouse.transaction():
        return store_loads(warehouse, [load(v, source=source) for v in vintages])


def known(warehouse, day, name="X"):
    sql = "SELECT period, value FROM observations_as_of(?) WHERE series_id = ?"
    return {f"{row['period']:%Y-%m}": row["value"] for row in warehouse.rows(sql, day, name)}


def copy_in_format(version, home, old_home):
    """Write a home's loads as formats 1 to 5 did, with no row for a vintage that told nothing."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:version])
        with open_writer(old_home) as warehouse:
            warehouse.execute(
                f"""
                ATTACH '{published_path(home)}' AS newer (READ_ONLY);
                INSERT INTO store.loads
                    SELECT * EXCLUDE (fingerprint, unloaded_at) FROM newer.store.loads;
                INSERT INTO store.changes SELECT * EXCLUDE (load_id) FROM newer.store.changes;
                INSERT INTO store.vintages FROM newer.store.vintages v
                WHERE (series_id, load_id) IN (SELECT (series_id, load_id) FROM newer.store.changes)
                    OR NOT EXISTS (
                        FROM newer.store.vintages e
                        WHERE e.series_id = v.series_id AND e.vintage_date = v.vintage_date
                        AND e.load_id < v.load_id AND (e.held IS NULL OR e.held @> v.held)
                    );
                DETACH newer
                """
            )
