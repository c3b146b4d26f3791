from datetime import date

import numpy as np

from warehouse.load import Load, Vintage
from warehouse.vintages import store_loads
from warehouse.writer import open_writer


def vintage(day, values, *, whole=True, name="X", start="2000-01", frequency="monthly"):
    periods = np.datetime64(start) + np.arange(len(values))
    column = np.array(values, float)[:, None]
    return Vintage(date.fromisoformat(day), (name,), periods, column, whole, frequency)


def load(*vintages, source="file"):
    return Load(source, "sample.csv", "0" * 64, vintages)


def store(home, *vintages, source="file"):
    with open_writer(home) as warehouse, warehouse.transaction():
        return store_loads(warehouse, [load(v, source=source) for v in vintages])


def known(warehouse, day, name="X"):
    sql = "SELECT period, value FROM observations_as_of(?) WHERE series_id = ?"
    return {f"{row['period']:%Y-%m}": row["value"] for row in warehouse.rows(sql, day, name)}
