"""What a user waits for: the monthly run, `status` and `query`, each beside its yardstick."""

import os
import sys
import tempfile
from functools import partial

from benchmarks.measure import in_turns, show
from benchmarks.processes import CLIOTS, Cost, call, cost_of

# Importing `flows` first turns Prefect's telemetry off.
EMPTY_FLOW = "import flows; from prefect import flow; flow(lambda: None, name='empty')()"


def quickest(costs: list[Cost]) -> Cost:
    """Return the best of the runs after the first, which fills the caches."""
    return min(costs[1:], key=lambda cost: cost.seconds)


def main() -> None:
    # Prefect is installed with its bytecode, and a checkout must be allowed its own.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as scratch:
        env = {k: v for k, v in os.environ.items() if not k.startswith(("CLIOTS_", "PREFECT_"))}
        env["PREFECT_HOME"] = f"{scratch}/prefect"
        # Each run has a new home, because a repeated one would have nothing to compute.
        homes = [f"{scratch}/home-{number}" for number in range(5)]
        run = [*CLIOTS, "run", "--no-prefect", "--home"]
        # In turns, so that a slow spell of the machine does not fall on one side alone.
        turns = [
            (cost_of([sys.executable, "-c", EMPTY_FLOW], env), cost_of([*run, home], env))
            for home in homes[:4]
        ]
        empty, plain = (quickest(list(costs)) for costs in zip(*turns, strict=True))
        orchestrated = cost_of([*CLIOTS, "run", "--home", homes[4]], env)
        compiling = cost_of(
            [*run, f"{scratch}/cold"], env | {"NUMBA_CACHE_DIR": f"{scratch}/numba"}
        )
        imports, status, query = in_turns(
            partial(call, sys.executable, "-c", "import duckdb, pandas"),
            partial(call, *CLIOTS, "status", "--home", homes[0]),
            partial(call, *CLIOTS, "query", "FROM nowcasts", "--home", homes[0]),
            rounds=8,
        )

    show("An empty Prefect flow on its temporary server, s", f"{empty.seconds:.1f}")
    for label, cost in {
        "run --no-prefect, warm": plain,
        "run --no-prefect, compiling": compiling,
        "run": orchestrated,
    }.items():
        show(
            f"{label}: in empty flows", f"{cost.seconds / empty.seconds:.2f} ({cost.seconds:.1f} s)"
        )
        show("  peak MB, largest process and all", f"{cost.largest_mb:.0f}, {cost.total_mb:.0f}")
    show("Peak MB of the empty flow, likewise", f"{empty.largest_mb:.0f}, {empty.total_mb:.0f}")
    show("status, in imports of duckdb and pandas (at most 2)", f"{status / imports:.2f}")
    show("query, in imports of duckdb and pandas (at most 2)", f"{query / imports:.2f}")


if __name__ == "__main__":
    main()
