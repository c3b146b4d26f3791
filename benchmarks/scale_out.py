"""`cliots rank` on 118 series and on ten times as many: on local cores, and on a Dask cluster."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from distributed import LocalCluster

import flows  # noqa: F401  (turns Prefect's telemetry off, for the workers too)
from benchmarks.measure import show
from benchmarks.processes import CLIOTS, cost_of
from tasks.ingest.store import store_checked
from tasks.sources.services.bundled import read_bundled
from warehouse.writer import open_writer


def fill(home: Path, count: int) -> None:
    """Store this many series: those of the bundled snapshot, repeated under new names."""
    load = read_bundled()
    (vintage,) = load.vintages
    columns = np.arange(count) % len(vintage.series_ids)
    names = tuple(f"{vintage.series_ids[column]}.{i}" for i, column in enumerate(columns))
    many = replace(vintage, series_ids=names, values=vintage.values[:, columns])
    with open_writer(home) as warehouse, warehouse.transaction():
        store_checked(warehouse, [replace(load, vintages=[many])])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PREFECT_HOME"] = f"{scratch}/prefect"
        cluster = LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        )
        with cluster:
            workers = [nanny.pid for nanny in cluster.workers.values()]
            on_dask = dict(os.environ, CLIOTS_DASK_SCHEDULER=cluster.scheduler_address)
            for count in (118, 1180):
                home = Path(scratch, str(count))
                fill(home, count)
                rank = [*CLIOTS, "rank", "--home", str(home)]
                if count == 118:
                    cost_of(rank, on_dask)  # Prefect's database and the workers start cold.
                local = cost_of([*rank, "--no-prefect"])
                dask = cost_of(rank, on_dask, also=workers)
                show(
                    f"{count} series, local cores",
                    f"{local.seconds:.1f} s, {local.total_mb:.0f} MB",
                )
                show(
                    f"{count} series, two Dask workers and Prefect's temporary server",
                    f"{dask.seconds:.1f} s ({dask.seconds / local.seconds:.1f} times local), "
                    f"{dask.total_mb:.0f} MB",
                )


if __name__ == "__main__":
    main()
