"""A closed-loop file as a whole: which stocks it has, and what each rule and search means for each of them.

A procedure with seasons or surveys of its own extends `Plan` with its tables, and names its own kind of `Fishery`
in `members`. One line of `procedures.py` plugs it in.
"""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from riskproj.analysis.spec.values import MOST_YEARS, Whole, key
from riskproj.files.settings import Settings
from riskproj.mse.loop.directed import Directed
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.spec import (
    ControlSpec,
    FisherySpec,
    ModelSpec,
    RuleSpec,
    RulesSpec,
    SearchSpec,
    TradeOffSpec,
    TuneSpec,
)

Problem = tuple[str, str]
"""A place in the file, and what is wrong there."""

SEEDS_APART = 2**32


@dataclass(frozen=True)
class Member:
    """One stock in one operating model."""

    place: str
    spec: FisherySpec
    fishery: type[Fishery] = Directed
    seed_offset: int = 0
    """Keeps two stocks from sharing their random numbers."""
    follows: str | None = None
    """The stock whose catches and surveys its own depend on. The two are then paired, draw by draw."""

    @property
    def label(self) -> str:
        return self.place.split(".", 1)[-1]


@dataclass(frozen=True)
class Aim:
    """A parameter that a search varies, and the stock and the risk that hold it down."""

    place: str
    model: str
    rule: str
    control: ControlSpec
    stock: str
    fishery: FisherySpec

    @property
    def risk(self) -> str:
        return self.control.risk or self.fishery.risk

    @property
    def accepted_risk(self) -> float | None:
        """As the file states it. The stock's own limit is for the risk that counts most."""
        if self.control.accepted_risk is None and self.risk == self.fishery.risk:
            return self.fishery.accepted_risk
        return self.control.accepted_risk


class Plan(Settings):
    """A closed-loop test of harvest rules."""

    format: Literal[1] = key("The version of this file's layout.")
    title: str = key("A heading.", "Closed-loop test")
    notes: tuple[str, ...] = key("Assumptions to show with the results.", ())
    stock: str = key("What to call the stock of [models].", "stock", min_length=1)
    years: Whole = key("How many years' TACs are set.", ge=1, le=MOST_YEARS)
    seed: Whole | None = key("Fixes every random number; by default the operating model's own.", None, ge=0)
    trajectories_per_draw: Whole | None = key("By default the operating model's own.", None, ge=1, le=1_000_000)
    models: Mapping[str, ModelSpec] = key("Rival operating models of one stock.", {}, max_length=20)
    stocks: dict[str, ModelSpec] = key("Stocks with one operating model each.", {}, max_length=20)
    rules: dict[str, RulesSpec] = key("What to test.", min_length=1, max_length=100)
    tune: tuple[TuneSpec, ...] = key("Parameters to tune.", (), max_length=100)
    trade_off: TradeOffSpec | None = None

    @property
    def model_names(self) -> list[str]:
        return list(self.models) or ["base"]

    def members(self, model: str) -> dict[str, Member]:
        """The stocks of one operating model, by name."""
        found = {self.stock: Member(f"models.{model}", self.models[model])} if self.models else {}
        for name, spec in self.stocks.items():
            found[name] = Member(f"stocks.{name}", spec, seed_offset=SEEDS_APART * (2 + zlib.crc32(name.encode())))
        return found

    def conflicts(self) -> Iterator[Problem]:
        """What a procedure cannot work with."""
        yield from ()

    def assumptions(self) -> Iterator[str]:
        """What a procedure takes for granted."""
        yield from ()

    def rule_for(self, rule: str, stock: str) -> tuple[RuleSpec, str, str]:
        """A stock's table under a rule, its place in `rules`, and the name by which a function is passed for it."""
        if stock in self.stocks:
            return self.rules[rule].stocks[stock], f"{rule}.stocks.{stock}", f"{rule}.{stock}"
        return self.rules[rule], rule, rule

    def owner(self, parameter: str) -> str | None:
        """The one of [stocks] that a parameter's name starts with."""
        return next((name for name in self.stocks if parameter.startswith(f"{name}.")), None)

    def changes_for(self, stock: str, changes: Mapping[str, float]) -> dict[str, float]:
        if stock not in self.stocks:
            return {name: value for name, value in changes.items() if self.owner(name) is None}
        return {name[len(stock) + 1 :]: value for name, value in changes.items() if self.owner(name) == stock}

    def subject(self, search: SearchSpec) -> tuple[str, str]:
        """The operating model and the rule that a search is about."""
        return search.model or self.model_names[0], search.rule or next(iter(self.rules))

    def controls(self) -> Iterator[tuple[str, SearchSpec, ControlSpec]]:
        yield from ((f"tune[{number}]", each, each) for number, each in enumerate(self.tune, 1))
        if grid := self.trade_off:
            yield from ((f"trade_off.{name}", grid, axis) for name, axis in grid.axes.items())

    def aims(self) -> dict[str, Aim]:
        """By place. The stock is the one named, or the one that the axis or parameter is named for, or the first."""
        found = {}
        for place, search, control in self.controls():
            model, rule = self.subject(search)
            members = self.members(model)
            names = control.stock, place.removeprefix("trade_off."), self.owner(control.parameter), *members
            stock = next(name for name in names if name is not None and name in members)
            found[place] = Aim(place, model, rule, control, stock, members[stock].spec)
        return found
