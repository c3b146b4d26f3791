"""An index as data: its TOML file, checked."""

import hashlib
import re
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    field_validator,
    model_validator,
)

from cliots_engine.cycle.chronology import Chronology, Recession, month_end
from cliots_engine.cycle.decision import DecisionRule
from cliots_engine.cycle.defaults import SHARES, STALE_AFTER_MONTHS, YIELD_CURVE
from cliots_engine.switching import SwitchingModel
from tasks.index.methods import Method, find_method, method_names
from tasks.settings import read_toml
from tasks.sources.source import SourceKey

_HERE = Path(__file__).parent
_DEFAULT_METHOD = "seri"
_CHRONOLOGIES = (
    'give "nber", a table with a list of recessions, or { dated_from = "SERIES" } to date them '
    "from a series"
)


def _as_month(value: object) -> date:
    if isinstance(value, date):
        return date(value.year, value.month, 1)
    if match := re.fullmatch(r"(\d{4})-(\d\d?)(-\d\d)?", str(value)):
        return date(int(match[1]), int(match[2]), 1)
    if match := re.fullmatch(r"(\d{4})[- ]?[Qq]([1-4])", str(value)):
        return date(int(match[1]), 3 * int(match[2]) - 1, 1)
    raise ValueError('write a month as "1965-01", or a quarter as "1965Q1"')


Month = Annotated[date, BeforeValidator(_as_month)]
Risk = Annotated[float, Field(ge=0, lt=1)]
Name = Annotated[str, Field(min_length=1)]
Lag = Annotated[int, Field(ge=0, le=24)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Covariate(_Table):
    """What transition probabilities depend on: a series' growth, or its level at span 0."""

    series: Name
    span: int = Field(1, ge=0)
    lag: int = Field(1, ge=1)


class Model(_Table):
    """The switching model of one component. The defaults are the paper's."""

    regimes: Literal[2, 3] = 2
    order: int = 0
    form: Literal["intercept", "mean"] = "intercept"
    variance: Literal["common", "switching"] = "common"
    errors: Literal["normal", "student"] = "normal"
    covariate: Covariate | None = None

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        self.for_engine()
        return self

    def for_engine(self) -> SwitchingModel:
        """Return the model as the engine takes it."""
        return SwitchingModel(self.regimes, self.order, self.form, self.variance, self.errors)


class Component(_Table):
    """One series' growth, turned by `sign` so that it falls in a recession."""

    series: Name
    name: Name
    sign: Literal[1, -1] = 1
    span: int = Field(3, ge=1, le=36)
    transform: Literal["log-growth", "difference", "level"] = "log-growth"
    adjust: bool = False
    splice: tuple[Name, ...] = ()
    optional: bool = False
    # Never stored or hashed: it is no part of the method, and a URL may hold a secret.
    source: SourceKey | None = Field(None, exclude=True, repr=False)
    lag_months: Lag | None = None
    false_signal_risk: Risk | None = None
    missed_signal_risk: Risk | None = None
    model: Model = Model()

    @model_validator(mode="before")
    @classmethod
    def _name_after_series(cls, table: Any) -> Any:
        return {"name": table.get("series", "?")} | table if isinstance(table, dict) else table

    @property
    def is_logged(self) -> bool:
        """Whether the series is a positive level, studied in logarithms."""
        return self.transform == "log-growth"

    @property
    def series_ids(self) -> tuple[str, ...]:
        """Every series that the component reads."""
        covariate = self.model.covariate
        return (self.series, *self.splice, *([covariate.series] if covariate else []))


class Feed(_Table):
    """A series that is no component, given by its name alone or with its source."""

    series: Name
    source: SourceKey | None = Field(None, exclude=True, repr=False)
    lag_months: Lag | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"series": value} if isinstance(value, str) else value


class Leading(_Table):
    """The series that move the chance of entering a recession."""

    long_rate: Feed | None = None
    short_rate: Feed | None = None
    shares: Feed | None = None

    @property
    def feeds(self) -> list[Feed]:
        """Those that are given."""
        return [feed for feed in (self.long_rate, self.short_rate, self.shares) if feed]

    @property
    def terms(self) -> dict[str, list[str]]:
        """The series of each term that has all that it needs, by the name that users see."""
        needs = {YIELD_CURVE: [self.long_rate, self.short_rate], SHARES: [self.shares]}
        return {name: [f.series for f in feeds if f] for name, feeds in needs.items() if all(feeds)}


class Training(_Table):
    """The months that models are estimated on, and risks counted over."""

    start: Month | None = None
    end: Month | None = None
    adaptive: StrictBool = True
    screen: bool = True
    # Deep falls are what the model is for; a steep rebound says nothing about recessions.
    screen_below: float = Field(5, gt=0)
    screen_above: float = Field(3, gt=0)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError("end must come after start")
        return self


class _RecessionTable(_Table):
    peak: Month
    trough: Month | None = None
    peak_announced: date | None = None
    trough_announced: date | None = None

    @model_validator(mode="after")
    def _check_announcements(self) -> Self:
        for point, day in ((self.peak, self.peak_announced), (self.trough, self.trough_announced)):
            if point and day and day < month_end(point):
                raise ValueError(f"{point:%Y-%m} cannot have been announced on {day}")
        return self


class Reference(_Table):
    """The chronology: a list of recessions, a series to date them from, or a list and then one."""

    recessions: tuple[_RecessionTable, ...] = ()
    dated_from: Name | None = None
    source: SourceKey | None = Field(None, exclude=True, repr=False)

    @model_validator(mode="after")
    def _check_given(self) -> Self:
        if not (self.recessions or self.dated_from):
            raise ValueError("give recessions, dated_from or both")
        if self.source and not self.dated_from:
            raise ValueError("source is where dated_from is fetched, so give dated_from too")
        self.listed()
        return self

    def listed(self) -> Chronology:
        """Return the listed recessions, whenever they were announced."""
        return self._listed

    @cached_property
    def _listed(self) -> Chronology:
        return Chronology(tuple(Recession(**vars(table)) for table in self.recessions))


class Definition(_Table):
    """A whole index. Its name is its file's."""

    name: Name
    title: str = ""
    method: str = _DEFAULT_METHOD
    components: tuple[Component, ...] = Field(min_length=1)
    chronology: Reference
    leading: Leading = Leading()
    training: Training = Training()
    rule: DecisionRule = DecisionRule()
    min_components: int | None = Field(None, ge=1)
    stale_after_months: int = Field(STALE_AFTER_MONTHS, ge=0)

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, table: Any) -> Any:
        if "chronology" not in table:
            if _has_key(table, "chronology"):
                raise ValueError(
                    "chronology stands below a heading in brackets, so it belongs to that part: "
                    "move it above the first such heading"
                )
            raise ValueError(f"chronology is missing: {_CHRONOLOGIES}")
        rule, method = table.get("rule", {}), table.get("method", _DEFAULT_METHOD)
        if method not in (names := method_names()):
            raise ValueError(f"method: choose from {', '.join(names)}")
        training = table.get("training")
        adaptive = training.get("adaptive", True) if isinstance(training, dict) else True
        default = vars(find_method(method).default_rule(adaptive=adaptive is not False))
        return table | {"rule": default | rule} if isinstance(rule, dict) else table

    @field_validator("chronology", mode="before")
    @classmethod
    def _expand_nber(cls, value: object) -> object:
        if isinstance(value, str) and value.lower() != "nber":
            raise ValueError(_CHRONOLOGIES)
        return read_toml(_HERE / "nber.toml") if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_components(self) -> Self:
        names = [component.name for component in self.components]
        if repeated := [name for name in names if [*names, *self.leading.terms].count(name) > 1]:
            raise ValueError(f"two components are named {repeated[0]}; give each its own name")
        if self.quorum > len(names):
            raise ValueError(f"min_components is {self.quorum}, but there are only {len(names)}")
        return self

    @property
    def by(self) -> Method:
        """The method that `method` names."""
        return find_method(self.method)

    def by_other_method(self) -> Self:
        """Return the index that gives the second opinion, under that method's own rule."""
        other = self.by.second_opinion
        rule = find_method(other).default_rule(adaptive=self.training.adaptive)
        return self.model_copy(update={"method": other, "rule": rule})

    @property
    def is_adaptive(self) -> bool:
        """Whether the method has adaptive estimates, with leading series, and they are on."""
        return self.training.adaptive and self.by.adaptive_rule is not None

    @property
    def feeds(self) -> list[Component | Feed]:
        """All that can name a source: the components, the leading series and the dated series."""
        dated, source = self.chronology.dated_from, self.chronology.source
        for_dates = [Feed(series=dated, source=source)] if dated and source else []
        return [*self.components, *self.leading.feeds, *for_dates]

    @property
    def quorum(self) -> int:
        """How many components SERI needs: more than half, unless the file says otherwise."""
        return self.min_components or len(self.components) // 2 + 1

    @property
    def series_ids(self) -> list[str]:
        """Every series that the index reads."""
        ids = [name for component in self.components for name in component.series_ids]
        ids += [feed.series for feed in self.leading.feeds]
        dated_from = self.chronology.dated_from
        return list(dict.fromkeys([*ids, dated_from] if dated_from else ids))

    @property
    def fingerprint(self) -> str:
        """A hash of the method. A new title, or a newly announced turning point, leaves it."""
        # A key that an earlier release lacked counts only when it is used, so old hashes hold.
        unused = {
            position: {"lag_months"}
            | {
                key
                for key in ("transform", "adjust")
                if getattr(component, key) == Component.model_fields[key].default
            }
            for position, component in enumerate(self.components)
        }
        left_out: Any = {"title": True, "chronology": {"recessions"}, "components": unused}
        if self.rule.late_entry is None:
            left_out["rule"] = {"late_entry"}
        if self.is_adaptive:
            left_out["leading"] = {role: {"lag_months"} for role in Leading.model_fields}
        else:
            left_out |= {"leading": True, "training": {"adaptive"}}
        method = self.model_dump_json(
            exclude=left_out | ({"method": True} if self.method == _DEFAULT_METHOD else {})
        )
        return hashlib.sha256(method.encode()).hexdigest()


def _has_key(value: object, key: str) -> bool:
    if isinstance(value, dict):
        return key in value or _has_key(list(value.values()), key)
    return isinstance(value, list) and any(_has_key(item, key) for item in value)
