"""Names that existing deployments use. The flows are in `flows.orchestration`."""

from flows.orchestration import backtest_flow, rank_flow
from tasks.studies.rank import RankRequest

__all__ = ["RankRequest", "backtest_flow", "rank_flow"]
