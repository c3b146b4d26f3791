"""The work that fans out, as Prefect flows. With `dask_scheduler` set, a cluster computes it."""

from datetime import date

from prefect import flow

from flows import studies
from flows.prefect_steps import ClusterSteps, PrefectSteps
from tasks.home import find_home
from tasks.rank import RankRequest
from tasks.run import Context
from warehouse.connection import Row


def prepare_study(home: str | None, index: str | None) -> tuple[PrefectSteps, Context]:
    """Load the context, and choose between this machine and a Dask cluster."""
    context = Context.load(find_home(home), index)
    address = context.settings.dask_scheduler
    return ClusterSteps(address) if address else PrefectSteps(), context


@flow(name="cliots-backtest", persist_result=False)
def backtest_flow(
    index: str | None = None,
    start: date | None = None,
    end: date | None = None,
    pseudo_real_time: bool = False,
    home: str | None = None,
) -> Row:
    """Replay the vintages held, and store the real-time record."""
    return studies.backtest(*prepare_study(home, index), start, end, pseudo_real_time)


@flow(name="cliots-rank", persist_result=False)
def rank_flow(
    request: RankRequest | None = None, index: str | None = None, home: str | None = None
) -> Row:
    """Score series as components of an index."""
    return studies.rank(*prepare_study(home, index), request or RankRequest())
