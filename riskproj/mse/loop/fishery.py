"""What every stock in the loop has: an operating model, a survey, fleets that a rule sends out, and risks."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Step
from riskproj.analysis.model import conflicts
from riskproj.analysis.model.events.catch import CatchSpec
from riskproj.analysis.model.fishing import CATCH, LANDINGS, SHORTFALL
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.fishing.pattern import Pattern
from riskproj.analysis.model.fishing.target import Target
from riskproj.analysis.model.level import level
from riskproj.analysis.model.management import EFFORT, TAC, Claim
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.plan import decisions_of, remember
from riskproj.analysis.model.quantity import not_negative
from riskproj.analysis.model.rule import HarvestRule, harvest_rule, kind_set_by
from riskproj.analysis.spec.events import RuleSpec
from riskproj.arrays import Floats
from riskproj.errors import InputError, suggest
from riskproj.files.settings import check
from riskproj.mse.loop.history import History, Tables, by_area
from riskproj.mse.loop.rules import WHOLE, GivenRule
from riskproj.mse.loop.surveys import CV, BiomassSurvey, noise
from riskproj.mse.spec import FisherySpec


class Fishery:
    """Build it before the draws are read. As with a Model, `scope.problems` lists whatever is wrong."""

    def __init__(self, model: Model, spec: FisherySpec, years: int, place: str) -> None:
        scope = self.scope = model.scope
        self.model, self.spec, self.place, self.years = model, spec, place, range(years)
        self.survey = BiomassSurvey(model.stock, spec.survey, years, f"{place}.survey")
        self._bias = scope.quantity(spec.implementation_bias, f"{place}.implementation_bias", not_negative("a bias"))
        self._cv = scope.quantity(spec.implementation_cv, f"{place}.implementation_cv", CV)
        self.season, self.end = (spec.survey.on, spec.survey.on + 11), 0
        self.patterns: list[Pattern] = []
        """Those that take the TAC."""
        self.set_up()
        self.end = max(self.end, self.season[1] + 1 + 12 * self.years[-1])
        self.risks = dict(sorted(model.outcomes.items(), key=lambda item: item[0] != spec.risk))
        self.low_biomass = {name: risk for name, risk in self.risks.items() if isinstance(risk, LowBiomass)}
        self._check()
        self.biomass = {name: self._counts(risk) for name, risk in self.low_biomass.items() if not scope.problems}
        unit = self.low_biomass[spec.risk].measure.unit if spec.risk in self.low_biomass else "t"
        self.capacity = None if spec.capacity is None else level(scope, spec.capacity, f"{place}.capacity", unit=unit)

    def set_up(self) -> None:
        """Resolve what a kind of fishery adds."""

    def manage(self, history: History, rule: GivenRule) -> None:
        """Add a rule's decisions and catches."""
        raise NotImplementedError

    def prepare(self, rule: GivenRule | None) -> History:
        """All that is to happen under a rule. Without one the loop catches nothing."""
        history = History(self)
        self.watch(history)
        if rule:
            self.manage(history, rule)
        return history

    def watch(self, history: History) -> None:
        """Add any further observations."""

    def alike(self, rule: GivenRule | None) -> Hashable:
        """Equal for rules that treat this stock alike."""
        return rule and (rule.name, *sorted(rule.changes.items()))

    def check(self, rule: GivenRule | None) -> None:
        """Note the problems of a rule, and the columns that it reads."""
        try:
            conflicts.check(self.scope, self.model.events, self.prepare(rule).hauls)
        except InputError as error:
            self.scope.problems += error.problems

    def tonnages(self, rule: GivenRule, inputs: Inputs) -> dict[str, float]:
        """A typical value of each parameter that should be of the stock's own size."""
        values = self.harvest_rule(rule, WHOLE).values(inputs, self.scope.year_of(self.season[0]))
        return {name: float(np.median(np.asarray(value))) for name, value in values.items() if name.endswith("_t")}

    def warnings(self, rule: GivenRule) -> Iterator[str]:
        yield from ()

    def assumptions(self) -> Iterator[str]:
        yield from ()

    # What a kind of fishery builds with

    def pattern(self, months: tuple[int, int], kind: str, components: list[int] | None, /, **keys: Any) -> Pattern:
        """How the first year's catch is shared out, from keys that mean what they do in a [[catch]]."""
        given = {"fleet": self.spec.fleet, "counts": self.spec.counts, "rule": "", **keys}
        table = {name: value for name, value in given.items() if value is not None}

        def make() -> Pattern:
            catch = check(
                CatchSpec, {**table, "months": list(map(dates.iso, months))}, f"{self.scope.origin}, {self.place}"
            )
            return catch.pattern_of(self.model.stock, self.place, kind, components)

        return self.scope.once((self, months, kind, repr(components), repr(table)), make)

    def harvest_rule(self, rule: GivenRule, area: str) -> HarvestRule:
        """An area has its share of the previous TAC, and of every tonnage that it does not give itself."""
        common, own, share = rule.parameters(), rule.parameters(area), rule.share(area)
        previous_t = self.spec.previous_tac_t
        spec = RuleSpec.model_construct(
            kind=rule.spec.kind,
            of=self.survey.counted_in(area),
            parameters=common | own,
            previous_tac_t=None if previous_t is None else share * previous_t,
            every=rule.spec.every,
            look_ahead=rule.spec.look_ahead,
        )
        times = {name: share for name in common if name.endswith("_t") and name not in own}
        first = self.scope.year_of(self.season[0])
        return harvest_rule(self.model.stock, rule.name_in(area), first, spec, rule.own, rule.source(area), times)

    def decide(self, history: History, rule: HarvestRule, area: str, claims: Sequence[Claim], part: float = 1) -> None:
        """Have a rule decide from an area's survey. `part` is its part of an earlier catch from the same fish."""
        decisions = history.decisions[area] = decisions_of(self.model.stock, rule, claims)
        remember(decisions, self.own_orders)
        for number, decision in enumerate(decisions):
            decision.observe, decision.part = partial(self.survey.observe, area, number), part
            history.catches[number] += decision.orders

    def effort(self, number: int, run: Run) -> Floats:
        """The multiple of a TAC or an F that the fleet tries for: lognormal, with the mean `implementation_bias`."""
        return self._bias.of(run.inputs) * noise(self._cv, run, "implementation", number)

    # What is reported

    def seen(self, history: History) -> Tables:
        tables = {a: history.table(self.survey.seen(a, n, history.run) for n in self.years) for a in self.survey.areas}
        return by_area("survey_t" if self.survey.unit == "t" else "survey_output", tables)

    def decided(self, history: History) -> Tables:
        tacs, initial, efforts = {}, {}, {}
        for area, decisions in history.decisions.items():
            if decisions[0].sets_tac:
                initial[area] = history.table(history.run[each][TAC] for each in decisions)
                tacs[area] = history.table(each.tac_t(history.run) for each in decisions)
            else:
                name = kind_set_by(decisions[0].rule.spec) + f".{area}" * (area != WHOLE)
                efforts[name] = history.table(history.run[each][EFFORT] for each in decisions)
        return efforts | by_area("initial_tac_t", initial) | by_area("tac_t", tacs)

    def caught_t(self, history: History, name: str) -> Floats:
        """One of `yields`."""
        return history.caught_t(history.catches, *self._catches[name])

    def series(self, history: History) -> Tables:
        """A rule that sets only F has no TAC. The catch is all that dies."""
        tacs = {name: table for name, table in self.decided(history).items() if name.startswith("tac_t")}
        found = {"tac_t": tacs.pop("tac_t")} if tacs else {}
        if not history.decisions:
            found["tac_t"] = history.table(0 for _ in self.years)
        found |= {name: self.caught_t(history, name) for name in self._catches}
        return found | {"shortfall_t": history.caught_t(history.catches, SHORTFALL)} | tacs

    @property
    def yields(self) -> list[str]:
        """The series that a trade-off can be between."""
        return list(self._catches)

    @property
    def tac_years(self) -> list[int]:
        """A TAC is known by the calendar year in which its season ends."""
        return [self.season[1] // 12 + year for year in self.years]

    @cached_property
    def own_orders(self) -> list[Order]:
        """The model's catches that are taken. Those of a decision before the first season are never replaced."""
        begun = [order for each in self.model.decisions if each.month < self.season[0] for order in each.orders]
        return [o for o in self.model.orders if not self.spec.replaces or o.first < self.season[0] or o in begun]

    @property
    def own_targets(self) -> list[Target]:
        return [target for order in self.own_orders for target in order.targets]

    @cached_property
    def steps(self) -> list[Step]:
        model, own = self.model, self.own_orders
        events = (step for event in model.events if event not in model.catches for step in event.steps)
        decisions = (each.step() for each in model.decisions if each.orders[0] in own)
        return [*model.stock.steps(), *events, *decisions, *(s for each in own for s in each.steps), *self.survey.steps]

    @cached_property
    def readings(self) -> list[Reading]:
        keys = [key for risk in self.risks.values() for key in risk.keys if isinstance(key, Reading)]
        return keys + [reading for readings in self.biomass.values() for reading in readings]

    @cached_property
    def _catches(self) -> dict[str, tuple[int, int | None]]:
        gears = [gear for pattern in self.patterns for gear in pattern.gears]
        fished = {f"catch_t.{self.scope.components[gear.component]}": (CATCH, gear.component) for gear in gears}
        landed = {"landings_t": (LANDINGS, None)} if any(gear.retention for gear in gears) else {}
        return {"catch_t": (CATCH, None), **(fished if len(fished) > 1 else {}), **landed}

    def _counts(self, risk: LowBiomass) -> list[Reading]:
        """One count of its biomass for each TAC, led by that of the start if it comes before the first season."""
        first = self.scope.year_of(self.season[0])
        has_start = risk.measure.month_in(first) + risk.measure.spec.looks_ahead <= self.season[0]
        months = [risk.measure.month_in(first + year) for year in range(len(self.years) + has_start)]
        return [risk.measure.on(month, f"{self.place}.risk") for month in months]

    def _check(self) -> None:
        scope, model, place = self.scope, self.model, self.place
        if (risk := self.spec.risk) not in self.low_biomass:
            cause = f"{scope.origin} has no risk of low biomass called '{risk}'{suggest(risk, self.low_biomass)}"
            scope.complain(f"{place}.risk", cause)
        if self.end > model.stock.spec.end:
            cause = f"{len(self.years)} years run to {dates.first_of(self.end)}, but {scope.origin} ends"
            scope.complain(place, f"{cause} on {dates.first_of(model.stock.spec.end)} (stock.end)")
        late = [
            (s.place, "draws' weights")
            for s in model.surveys
            if s.spec.on + 12 * s.predicted.reading.looks_ahead > self.season[0]
        ]
        late += [(each.place, "median's F") for each in self.own_targets if each.median and each.until > self.season[0]]
        for what, result in late:
            cause = f"fishes before {what} of {scope.origin} is complete"
            scope.complain(place, f"{cause}, so the {result} would depend on the rule; start later")
