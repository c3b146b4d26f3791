"""Which part of the index's move a crossing is blamed on."""

from dataclasses import replace
from datetime import date

import pytest

from benchmarks.toy_economy import write_index, write_vintage
from tasks.alerts.message import Crossing
from tasks.reading.model import Move
from tasks.run.assess import assess
from tasks.run.context import Context
from tasks.run.fetch import load_for_index
from tasks.run.inputs import read_inputs
from warehouse.writer import open_writer


@pytest.fixture(scope="module")
def assessment(tmp_path_factory):
    """In recession from April 2007, which an earlier reading had as expansion."""
    home = tmp_path_factory.mktemp("home")
    write_index(home)
    context = Context.load(home, None)
    with open_writer(home) as warehouse:
        load_for_index(warehouse, context, str(write_vintage(home, "+++--")))
        inputs = read_inputs(warehouse, context.definition, None)
        return assess(warehouse, inputs)


@pytest.mark.parametrize(
    ("new_months", "revisions", "refit", "cause"),
    [
        (0.4, 0.15, 0.05, "a revision of earlier data"),
        (0.4, 0.05, 0.15, "the refit of the models"),
        (0.51, 0.05, 0.04, "new data"),
        (0.7, 0.2, -0.3, "new data"),
    ],
)
def test_revisions_and_refit_are_the_cause_only_if_they_cross_unaided(
    assessment, new_months, revisions, refit, cause
):
    nowcast = assessment.nowcast
    baseline = {
        "as_of": date(2007, 5, 31),
        "period": date(2007, 4, 1),
        "since": date(2002, 2, 1),
        "run_id": 1,
        "doubt": None,
        "value": 0.4,
        "definition_hash": nowcast.definition.fingerprint,
    }
    moves = [Move("Output", new_months, revisions, refit)]
    assessment = replace(assessment, moves={1: moves})
    crossing = Crossing(assessment, len(nowcast.periods) - 1, baseline, is_first=True, is_last=True)
    assert f"Cause: {cause}." in crossing.body("a file", [])
