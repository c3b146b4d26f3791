"""The diagnosis of many series as a Prefect flow."""

from prefect import flow

from flows.batch import prepare_study
from flows.survey import survey
from tasks.diagnostics.survey import SurveyRequest
from warehouse.connection import Row


@flow(name="cliots-diagnose", persist_result=False)
def diagnose_flow(request: SurveyRequest | None = None, home: str | None = None) -> list[Row]:
    """Diagnose many series: by default all that are held."""
    return survey(*prepare_study(home, None), request or SurveyRequest())
