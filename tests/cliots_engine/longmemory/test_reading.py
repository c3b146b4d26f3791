import math

import pytest

from cliots_engine.longmemory.reading import MemoryEstimate


def estimate(d, low, high):
    return MemoryEstimate(d, (high - low) / 4, (low, high), 0, 100, ())


@pytest.mark.parametrize(
    ("d", "low", "high", "memory"),
    [
        (-0.3, -0.4, -0.2, "antipersistent"),
        (0.2, -0.1, 0.45, "short memory"),
        (0.3, 0.2, 0.4, "long memory"),
        (0.7, 0.6, 0.8, "mean-reverting"),
        (0.9, 0.7, 1.1, "unit root"),
        (1.4, 1.2, 1.6, "beyond a unit root"),
        (0.5, -0.1, 1.1, "undetermined"),
        (0.499, 0.45, math.inf, "undetermined"),
    ],
)
def test_kind_of_memory(d, low, high, memory):
    assert estimate(d, low, high).memory == memory


def test_names_what_the_interval_does_not_rule_out():
    assert "Not ruled out" not in estimate(0.3, 0.2, 0.4).reading
    assert estimate(0.45, 0.3, 0.6).reading.endswith("Not ruled out: mean-reverting.")
    assert "too uncertain" in estimate(0.5, -0.1, 1.1).reading
    assert "may be much lower" in estimate(-0.499, -math.inf, -0.4).reading
