"""A method is one module: this one is run, reported and backtested with no other change."""

import sys

from benchmarks.toy_economy import write_index
from tasks.index import methods

VOTE = """
from dataclasses import dataclass, replace

import numpy as np

from cliots_engine.cycle import DecisionRule
from tasks.findings import Finding
from tasks.index.methods import Details, Method, find_method


@dataclass
class Vote:
    components: list
    provisional_months = 0
    estimated_by = "counting"
    leading, leading_details = (), dict

    def __post_init__(self):
        self.falls = [1.0 * (used.growth.values < -0.004) for used in self.components]
        self.values = np.mean(self.falls, axis=0)

    def smoothed(self):
        return self.values

    def details(self):
        share = np.full(len(self.values), 1 / len(self.falls))
        return [Details(f, f, share, f * share, None, f < 0, {}, {}, {}, {}) for f in self.falls]

    def months_ahead(self):
        return np.full(6, self.values[-1])

    def draws(self, rng):
        return self.values[-1:]

    def months_to_signal(self, nowcast, kind, position):
        return 0

    def explain(self, nowcast, earlier):
        return earlier.moves_by_points(self, {})

    def findings(self):
        return [Finding("poor_index", "vote", "note", "A vote is no probability.")]


METHOD = Method(
    fit=lambda definition, data, usable, left_out, chronology: (Vote(usable), left_out),
    rule=DecisionRule(entry=0.6, exit=0.4),
    second_opinion="joint",
    labels=replace(
        find_method("seri").labels,
        name="the vote",
        figure_heading="Falls",
        how_it_works="It counts the series that fall.",
        health_columns={"Weight": "{weight:.2f}"},
    ),
)
"""


def test_a_method_is_one_module(toy, cliots, tmp_path, monkeypatch):
    (tmp_path / "vote.py").write_text(VOTE)
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(tmp_path)])
    write_index(toy.home, extra='method = "vote"')
    try:
        result = toy.feed("+++", "++++", "++++-")
        assert "Falls" in result.out and "starts above 60%" in result.out
        assert "The joint model" in result.out or "the joint model" in result.out
        assert "A vote is no probability." in result.err
        assert toy.alerts("kind") == ["start"]
        assert "It counts the series that fall." in (toy.home / "reports/toy.html").read_text()
        card = cliots("backtest", "--json").json()
        assert (card["method"], [s["kind"] for s in card["signals"]]) == ("vote", ["start"])
    finally:
        sys.modules.pop("tasks.index.methods.vote", None)


def test_an_unknown_method_lists_the_choices(toy, cliots):
    write_index(toy.home, extra='method = "vote"')
    assert "method: choose from joint, seri" in cliots("run", "--no-prefect").err
