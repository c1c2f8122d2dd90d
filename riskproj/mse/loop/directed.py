"""A fishery with one season a year, and with one TAC or several against one component or several.

            one component                          several
one TAC     it is taken from the stock             each gives h B / Σ h B of it, or all are fished at one rate
several     the survey is split; TACs are added    each has its own survey and its own TAC
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.fishing.fleet import fleet_table
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.fishing.pattern import Pattern
from riskproj.analysis.model.history import history as past_values
from riskproj.analysis.model.management import Claim
from riskproj.analysis.model.quantity import not_negative
from riskproj.analysis.model.rule import HarvestRule, kind_set_by
from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.loop.history import History
from riskproj.mse.loop.rules import WHOLE, GivenRule
from riskproj.mse.spec import ModelSpec
from riskproj.recruitment.variation import resampled

Part = tuple[list[int] | None, Callable[[int, Run], Floats]]
"""Components that are fished at one rate, and the multiple of a decision that the fleet tries for in each year.

None stands for those that the file or its fleets name.
"""


class Directed(Fishery):
    spec: ModelSpec

    def set_up(self) -> None:
        spec, scope, place = self.spec, self.scope, self.place
        self.season = spec.season or self.season
        self._rates = {
            name: past_values(scope, past, f"{place}.harvest_rates.{name}", not_negative("a harvest rate"))
            for name, past in spec.harvest_rates.items()
        }
        fleets = scope.spec.allocations.get(spec.fleets, {}) if isinstance(spec.fleets, str) else spec.fleets
        tables = [fleet_table(self.model.stock, name, f"{place}.fleet")[1] for name in fleets or [spec.fleet]]
        self._names_components = bool(spec.components) or (all(each.components for each in tables) and not self._rates)
        surveyed = [scope.components[each] for each in self.survey.components]
        lengths = {len(past.years) for past in self._rates.values()}
        spans = {past.years for past in spec.harvest_rates.values() if past.years}
        if self._rates and len(surveyed) == 1:
            scope.complain(f"{place}.harvest_rates", "share a TAC among components, but the survey covers only one")
        elif self._rates and (set(self._rates) != set(surveyed) or len(lengths) > 1 or len(spans) > 1):
            scope.complain(f"{place}.harvest_rates", f"needs the same years for each of {', '.join(surveyed)}")

    def manage(self, history: History, rule: GivenRule) -> None:
        for area in rule.areas:
            harvest = self.harvest_rule(rule, area)
            kind = self._checked_kind(rule, harvest)
            parts = [(self._in_season(kind, components), times) for components, times in self.parts(area, kind)]
            claims = [
                Claim(
                    harvest.name,
                    self.place,
                    self.season[0] + 12 * n,
                    pattern,
                    None,
                    self.spec.counts,
                    partial(times, n),
                )
                for n in self.years
                for pattern, times in parts
            ]
            self.decide(history, harvest, area, claims, rule.share(area) if self.spec.survey.split else 1)
        if rule.spec.areas and self.spec.survey.split:
            history.catches = [[_added(orders)] for orders in history.catches]

    def parts(self, area: str, kind: str) -> list[Part]:
        surveyed = self.survey.components
        if area != WHOLE and not self.spec.survey.split:
            return [([surveyed[self.survey.areas.index(area)]], self.effort)]
        if self._names_components:
            return [(None, self.effort)]
        if len(surveyed) == 1 or kind != "tonnes":
            return [(surveyed, self.effort)]
        return [([each], partial(self._share, index)) for index, each in enumerate(surveyed)]

    def fleet_keys(self) -> dict[str, Any]:
        return self.spec.model_dump(include={"fleets", "split", "components"}, exclude_unset=True, warnings=False)

    def warnings(self, rule: GivenRule) -> Iterator[str]:
        together = (o.place for o in self.model.orders if any(len(each.gears) > 1 for each in o.pattern.portions))
        if not (self._names_components or self._rates or rule.spec.areas) and (place := next(together, None)):
            yield (
                f"its {place} fishes several components at one rate, but the loop takes its catch from those that "
                'the survey counts. Set components = "all", or list them'
            )

    def assumptions(self) -> Iterator[str]:
        surveyed, how = [self.scope.components[each] for each in self.survey.components], "their surveyed biomass"
        if len(self.scope.components) > 1 and not self._names_components:
            how += " times one past year's harvest rates" * bool(self._rates)
            shared = (
                f"shared among {' and '.join(surveyed)} by {how}" if surveyed[1:] else f"taken from {surveyed[0]} alone"
            )
            yield f"A single TAC is {shared}."

    def _in_season(self, kind: str, components: list[int] | None) -> Pattern:
        timing = self.spec.timing if "timing" in self.spec.model_fields_set else None
        pattern = self.pattern(
            self.season, kind, components, timing=timing, shares=self.spec.shares, **self.fleet_keys()
        )
        if kind == "harvest_rate" and pattern.timing == "continuous":
            self.scope.complain(f"{self.place}.timing", "cannot be continuous under a rule that sets a harvest rate")
        if pattern not in self.patterns:
            self.patterns.append(pattern)
        return pattern

    def _checked_kind(self, rule: GivenRule, harvest: HarvestRule) -> str:
        kind, spec = kind_set_by(harvest.spec), self.spec
        place = f"{rule.origin}, rules.{rule.name}"
        if rule.spec.areas and spec.components and not spec.survey.split:
            raise InputError(f"{place}.areas: give each a TAC, but {self.place}.components fishes them at one rate")
        if kind != "tonnes" and (spec.survey.split if rule.spec.areas else self._rates):
            key = "survey.split" if rule.spec.areas else "harvest_rates"
            raise InputError(f"{place}: sets F, which {self.place}.{key} cannot share out as it does a TAC")
        return kind

    def harvest_rule(self, rule: GivenRule, area: str) -> HarvestRule:
        if rule.spec.areas and set(rule.spec.areas) != set(areas := self.survey.areas):
            how = "; give its survey a split" if len(areas) == 1 else ""
            cause = f"must be those that {self.place} surveys: {', '.join(areas)}{how}"
            raise InputError(f"{rule.origin}, rules.{rule.name}.areas: {cause}")
        return super().harvest_rule(rule, area)

    def _share(self, index: int, number: int, run: Run) -> Floats:
        """h B / Σ h B, with B the true surveyed biomass. Without past rates, h is the same everywhere."""
        pull = biomass = self.survey.truth(number, run)
        if self._rates:
            uniform = run.inputs.uniform("closed loop", "harvest rates", number)
            pull = biomass * [resampled(self._rates[name].of(run.inputs), uniform) for name in self.survey.areas]
            pull = np.where(pull.any(axis=0), pull, biomass)
        pull = np.where(pull.any(axis=0), pull, 1.0)
        return self.effort(number, run) * pull[index] / sum(pull)


def _added(orders: list[Order]) -> Order:
    """TACs on the same fish are one catch, under one cap on F."""
    return replace(orders[0], asked=lambda run: sum((each.amount(run) for each in orders), np.zeros(1)))
