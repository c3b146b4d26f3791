import pytest

from cliots_engine.arima import forecast
from tasks.diagnostics.diagnosis import Method, diagnose_series
from tasks.sources.lookup import Found
from tests.tasks.report.pages import TAGGED, bundled_series, desk, diagnosed_report


@pytest.fixture(scope="session")
def diagnosed_home(build_once):
    """A home with the bundled snapshot's reading, its diagnostics and its page."""
    return build_once("diagnosed-home", diagnosed_report)


@pytest.fixture(scope="session")
def desk_home(build_once):
    return build_once("desk-home", desk)


@pytest.fixture(scope="session")
def diagnosis():
    series = bundled_series("IPMANSICS").loc["2010":].rename(TAGGED)
    return diagnose_series(Found(series, TAGGED), Method(), breaks=False)


@pytest.fixture(scope="session")
def quarterly_forecast():
    series = bundled_series("IPMANSICS").loc["1985":"2007"].resample("QS").mean()
    return forecast(series.rename(TAGGED), 8, 0.9, log=True)
