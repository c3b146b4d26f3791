import json
import subprocess
import sys

import numpy as np
import pytest

from cliots_engine import EngineError
from cliots_engine.switching import SwitchingModel, SwitchingParameters, fit_switching
from tests.cliots_engine.switching.series import SLOPES, parameters, simulate

STORED = {
    "model": {"regimes": 2, "order": 1, "form": "mean", "variance": "common", "errors": "student"},
    "means": [-2.0, 1.0],
    "sigmas": [1.0, 1.0],
    "transition": [[0.88, 0.12], [0.03, 0.97]],
    "autoregression": [0.5],
    "degrees_of_freedom": 4.0,
    "transition_slopes": [[0.0, 0.4], [-0.5, 0.0]],
    "covariate_mean": 10.0,
}


def test_the_stored_form_does_not_change():
    model = SwitchingModel(order=np.int64(1), form="mean", errors="student")
    built = parameters(model, autoregression=np.array([0.5]), degrees_of_freedom=4, **SLOPES)
    assert json.dumps(built.to_dict()) == json.dumps(STORED)
    assert SwitchingParameters.from_dict(STORED) == built


def test_a_fit_survives_json_exactly():
    found = fit_switching(simulate(parameters())[0]).parameters
    assert SwitchingParameters.from_dict(json.loads(json.dumps(found.to_dict()))) == found


def test_describing_a_model_does_not_load_numba():
    code = (
        "import sys; from cliots_engine.switching import SwitchingModel, SwitchingParameters; "
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"regimes": 4}, "regimes is 4. Use 2 or 3"),
        ({"order": 1.5}, "whole number"),
        ({"order": True}, "whole number"),
        ({"order": -1}, "Use 0 to 24"),
        ({"regimes": 3, "order": 5, "form": "mean"}, "Use 0 to 4"),
        ({"form": "level"}, "'intercept' or 'mean'"),
        ({"variance": None}, "'common' or 'switching'"),
        ({"errors": "t"}, "'normal' or 'student'"),
    ],
)
def test_a_bad_model_is_explained(options, words):
    with pytest.raises(EngineError, match=words):
        SwitchingModel(**options)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"means": [1, -1]}, "lowest first"),
        ({"means": [0, np.nan]}, "2 finite"),
        ({"sigmas": 1}, "2 finite"),
        ({"sigmas": [0, 0]}, "positive"),
        ({"sigmas": [1, 2]}, "variance is common"),
        ({"transition": [[0.9, 0.2], [0.1, 0.8]]}, "sum to one"),
        ({"transition": [[1, 0], [0, 1]]}, "never reach"),
        ({"transition": 0.9}, "2 rows"),
        ({"autoregression": []}, "1 finite"),
        ({"degrees_of_freedom": None}, "positive"),
        ({"model": {"order": 1}}, "errors are normal"),
        ({"transition_slopes": [[1, 0], [0, 0]]}, "diagonal"),
        ({"sigma": 1}, "not switching parameters"),
    ],
)
def test_bad_parameters_are_explained(changes, words):
    with pytest.raises(EngineError, match=words):
        SwitchingParameters.from_dict(STORED | changes)
