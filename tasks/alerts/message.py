"""A crossing in words that a person can act on."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from cliots_engine.cycle.signals import Kind
from tasks.findings import Finding
from tasks.index.methods import Move
from tasks.index.nowcast import LateStart, Nowcast, state_name
from tasks.ingest.store import name_loads
from tasks.reading.model import MOVE_PARTS, Rule
from tasks.reading.text import describe_opinion, describe_rule
from tasks.run.assess import Assessment
from warehouse.connection import Row

_NEWS_DAYS = 366


@dataclass(frozen=True)
class Crossing:
    """A change of state in one month of a nowcast.

    `baseline` is the reading that it is compared with, and `undone` lists the loads unloaded since.
    A run may find several crossings. If `late` data started a recession, `released` names the
    components that brought them.
    """

    assessment: Assessment
    position: int
    baseline: Row
    is_first: bool
    is_last: bool
    undone: Sequence[int] = ()
    late: LateStart | None = None
    released: Sequence[str] = ()

    @property
    def nowcast(self) -> Nowcast:
        """The nowcast that crossed."""
        return self.assessment.nowcast

    @property
    def is_old(self) -> bool:
        """Whether the data have moved on by more than a year since."""
        return (self.nowcast.period - self.period).days > _NEWS_DAYS

    @property
    def kind(self) -> Kind:
        """Which way the state changed."""
        return "start" if self.nowcast.in_recession[self.position] else "end"

    @property
    def period(self) -> date:
        """The first month in the new state that no earlier reading had."""
        return self.nowcast.period_at(self.position)

    @property
    def value(self) -> float:
        """The index in that month."""
        return float(self.nowcast.values[self.position])

    def title(self) -> str:
        """Say in one line which index went which way."""
        return self._event() + " (unconfirmed)" * bool(self._unconfirmed)

    def _event(self) -> str:
        name = self.nowcast.definition.name
        if self.is_old:
            state = state_name(self.kind == "start")
            return f"{name}, catching up: it returned to {state} in {self._since:%B %Y}"
        if not self._undoes_a_signal:
            return f"{name} signals the {self.kind} of a recession in {self._since:%B %Y}"
        if self.kind == "end":
            return f"{name} withdraws its recession signal: back to expansion"
        return f"{name} withdraws its recovery signal: back to recession"

    def body(self, source: str, findings: Sequence[Finding]) -> str:
        """Give the value, the turning point, the cause and the components."""
        nowcast, definition = self.nowcast, self.nowcast.definition
        name = f"{definition.title} ({definition.name})" if definition.title else definition.name
        # A signal withdrawn between the thresholds has crossed neither: it fails its own again.
        is_between = definition.rule.exit < self.value < definition.rule.entry
        at = self._deciding_position
        ends = (self.kind == "end") != (self._undoes_a_signal and is_between)
        rule = describe_rule(Rule(**vars(definition.rule)), in_recession=ends)
        reading = f"{name} is at {nowcast.values[at]:.1%} in {nowcast.period_at(at):%B %Y}; {rule}."
        if self.late:
            reading = f"{name}: {self._late_data(self.late)}"
        if nowcast.period_at(at) != nowcast.period:
            reading += (
                f" Its latest month, {nowcast.period:%B %Y}, is at {nowcast.value:.1%}: "
                f"{'provisional' if nowcast.is_provisional else nowcast.state}."
            )
        return "\n\n".join(
            [
                *([f"Unconfirmed. {self._unconfirmed}"] if self._unconfirmed else []),
                f"{reading} {self._turning_point()}",
                f"Second opinion. {describe_opinion(self.assessment.second_opinion)}",
                *dict.fromkeys(f"Warning. {f.text}" for f in findings if f.kind != "unconfirmed"),
                *([f"Cause: {self._cause()}. {self._split()}"] if self._moves else []),
                self._components(at),
                f"Data: {source}. As of {nowcast.as_of}.",
            ]
        )

    @property
    def _unconfirmed(self) -> str | None:
        why = self.assessment.why_unconfirmed
        return why(self.position) or (why(-1) if self.is_last else None)

    @property
    def _moves(self) -> Sequence[Move]:
        return self.assessment.moves.get(self.baseline["run_id"], ())

    @property
    def _since(self) -> date:
        return self.nowcast.period_at(self.nowcast.spell_start(self.position))

    @property
    def _deciding_position(self) -> int:
        """The last month up to this one that passed the threshold: a revised one may have."""
        nowcast, first = self.nowcast, self.nowcast.spell_start(self.position)
        if self.late or self._undoes_a_signal:
            return self.position
        calls = nowcast.definition.rule.calls(nowcast.values)[first : self.position + 1]
        return first + int(np.flatnonzero(calls)[-1]) if calls.any() else self.position

    @property
    def _undoes_a_signal(self) -> bool:
        """Whether the spell that was published has vanished, or was only an outlying value's."""
        if not self.is_first or self._since <= self.baseline["since"]:
            return self.is_first
        began = self.nowcast.spell_start(max(self.position - 1, 0))
        return bool(self.baseline["doubt"] and self.assessment.unconfirmed[began])

    def _late_data(self, late: LateStart) -> str:
        rule = self.nowcast.definition.rule
        return (
            f"the release of {late.as_of} ({', '.join(self.released) or 'revisions'}) took "
            f"{late.period:%B %Y} to {late.value:.1%}. One of the two months before the newest "
            f"starts a recession above {100 * max(rule.late_entry or 0, rule.entry):g}%."
        )

    def _turning_point(self) -> str:
        if self._undoes_a_signal:
            return (
                f"The {self.baseline['state']} signalled from {self.baseline['since']:%B %Y} no "
                "longer stands, so there is no new turning point."
            )
        point = self.nowcast.turning_point(self.kind, self._since)
        return f"This implies a {'peak' if self.kind == 'start' else 'trough'} in {point:%B %Y}."

    def _moved(self, part: str) -> float:
        return float(sum(getattr(move, part) for move in self._moves))

    def _cause(self) -> str:
        """Blame revisions or the refit only if they take the earlier reading across, unaided."""
        definition, baseline = self.nowcast.definition, self.baseline
        is_restated = self.is_first and self._since <= baseline["period"]
        if baseline["definition_hash"] != definition.fingerprint:
            also = "" if is_restated else "new data, under "
            # Definitions that version 0.2 stored lack this key.
            if (
                definition.is_adaptive
                and "adaptive" not in json.loads(baseline["definition"])["training"]
                and baseline["method"] == definition.method
            ):
                return (
                    f"{also}the upgrade of cliots, which changed the model and its default rule "
                    "(`training.adaptive = false` keeps the old ones)"
                )
            return f"{also}a changed definition of the index"
        if self.undone:
            return f"the unloading of {name_loads(self.undone)}"
        if self._undoes_a_signal and baseline["doubt"]:
            return "the outlying value that the signal rested on was corrected, or not borne out"
        if self.late:
            return f"late data for {self.late.period:%B %Y}"
        rule = definition.rule
        sign, threshold = (1, rule.entry) if self.kind == "start" else (-1, rule.exit)
        revisions, refit = (sign * self._moved(part) for part in ("revisions", "refit"))
        falls_short = revisions + refit <= max(sign * (threshold - baseline["value"]), 0)
        # A correction can withdraw a held signal short of the threshold, with nothing new at all.
        has_news = self.nowcast.period > baseline["period"] or abs(self._moved("new_months")) > 1e-9
        if not is_restated or (falls_short and has_news):
            return "new data"
        if max(abs(revisions), abs(refit)) < 1e-9:
            return "older vintages or an upgrade of cliots, which change how the state is carried"
        return "a revision of earlier data" if revisions >= refit else "the refit of the models"

    def _split(self) -> str:
        new, revised, refit = (f"{100 * self._moved(part):+z.1f}" for part in MOVE_PARTS)
        return (
            f"Since the reading of {self.baseline['as_of']} ({self.baseline['value']:.1%}), new "
            f"months moved the index by {new} points, revisions by {revised} and the refit by "
            f"{refit}."
        )

    def _components(self, at: int) -> str:
        nowcast, lines = self.nowcast, []
        labels = nowcast.definition.by.labels
        for used, details in zip(nowcast.components, nowcast.model.details(), strict=True):
            if np.isnan(points := 100 * details.contributions[at]):
                continue
            says = labels.figure.format(
                filtered_probability=details.filtered[at],
                evidence=None if details.evidence is None else details.evidence[at],
            )
            mark = f" ({labels.without_value}: no value for this month)"
            mark *= bool(np.isnan(used.growth.values[at]))
            lines.append((-points, f"- {used.component.name}: {says}, {points:z.1f} points{mark}"))
        present = sum(not np.isnan(used.growth.values[at]) for used in nowcast.components)
        return "\n".join(
            [
                f"{nowcast.period_at(at):%B} has {present} of {len(nowcast.components)} "
                "components.",
                f"Components, with {labels.figure_meaning}:",
                *(line for _, line in sorted(lines)),
                *(
                    f"- {name} (leading): {100 * details.contributions[at]:z.1f} points"
                    for name, details in nowcast.model.leading_details().items()
                ),
                *(f"- {out.component.name}: left out ({out.status})" for out in nowcast.left_out),
            ]
        )
