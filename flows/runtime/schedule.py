"""The deployments of prefect.yaml, served by this process in place of a work pool."""

from importlib.resources import files

import yaml  # type: ignore[import-untyped]
from prefect.deployments.runner import RunnerDeployment
from prefect.flows import load_flow_from_entrypoint
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from tasks.settings import Settings


def read_deployments(settings: Settings) -> list[RunnerDeployment]:
    """Read the schedule. The package's prefect.yaml is a link to the project's: there is one."""
    schedule = yaml.safe_load((files("flows") / "prefect.yaml").read_text(encoding="utf-8"))
    deployments = []
    for entry in schedule["deployments"]:
        parameters = entry.get("parameters", {})
        if settings.source:
            # Each run then reads the setting itself, and no secret in it reaches Prefect.
            parameters.pop("source", None)
        deployment = RunnerDeployment.from_flow(
            load_flow_from_entrypoint(entry["entrypoint"]),
            entry["name"],
            schedules=[Cron(s["cron"], timezone=s["timezone"]) for s in entry["schedules"]],
            parameters=parameters,
            # Stopping pauses a deployment, and by default it would stay paused after a restart.
            paused=False,
            concurrency_limit=entry["concurrency_limit"],
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        deployments.append(deployment)
    return deployments
