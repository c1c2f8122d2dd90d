"""One amount of fishing in one period, and the hauls that carry it out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

import numpy as np

from riskproj.analysis.engine.inputs import is_set
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Step
from riskproj.analysis.model.fishing.fleet import Fleet
from riskproj.analysis.model.fishing.haul import FISHING_MORTALITY, MEAN_F, Haul, row_of
from riskproj.analysis.model.fishing.pattern import Pattern, Portion, Quota
from riskproj.analysis.model.fishing.tally import total_of
from riskproj.analysis.model.fishing.target import Target
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.quantity import Quantity
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import Floats
from riskproj.population.gear import Counts

Kind = Literal["tonnes", "billions", "fishing_mortality", "mean_fishing_mortality", "harvest_rate", "leaves"]
CATCHES = ("tonnes", "billions")
_MOST_PULSE_EFFORT = 1e6  # every age that is selected at all is then at the cap


@dataclass(frozen=True, eq=False)
class Order:
    stock: Stock
    place: str
    first: int
    pattern: Pattern
    kind: Kind
    asked: Callable[[Run], Floats]
    """In kt, billions, F a year or a harvest rate; or the kt to leave."""
    variables: frozenset[str]
    counts: Counts = "dead"
    by_median: bool = False
    reading: Reading | None = None
    """The biomass that is to be left."""
    needs: tuple[Reading, ...] = ()
    """The counts that `asked` reads."""
    quantity: Quantity | None = None
    """What was asked, where the file gives it as a value."""
    only_with: str | None = None
    unless: tuple[str, ...] = ()
    """It is fished only while the variable `only_with` has a value, and none of these has."""
    share: float = 1.0
    """Its part of the decision, where a rule sets it."""

    @property
    def last(self) -> int:
        return self.first + self.pattern.months - 1

    @property
    def is_catch(self) -> bool:
        return self.kind in CATCHES

    @property
    def hauls(self) -> list[Haul]:
        return self._built[0]

    @property
    def targets(self) -> list[Target]:
        return self._built[1]

    @property
    def steps(self) -> list[Step]:
        return [each.as_step(self.needs) for each in self.targets]

    def is_on(self, variables: Mapping[str, object]) -> bool:
        is_replaced = any(is_set(variables, name) for name in self.unless)
        return (self.only_with is None or is_set(variables, self.only_with)) and not is_replaced

    def amount(self, run: Run) -> Floats:
        return self.asked(run) if self.is_on(run.inputs.variables) else np.zeros(1)

    def taken(self, run: Run, counts: Counts | None = None) -> Floats:
        """The kt that its hauls have caught, by default as its quota counts them."""
        return total_of(run, self.hauls, row_of(counts or self.counts, False))

    def as_quota(self, run: Run, counts: Counts) -> Floats:
        """In kt of landings or of dead catch: as it was set, if it was set in those, and otherwise what it took."""
        is_alike = counts == self.counts or not any(gear.retention for gear in self.pattern.gears)
        return self.amount(run) if self.kind == "tonnes" and is_alike else self.taken(run, counts)

    @cached_property
    def reads(self) -> frozenset[str]:
        return self.variables | self.pattern.whole.variables | set(self.unless)

    @cached_property
    def _built(self) -> tuple[list[Haul], list[Target]]:
        hauls: list[Haul] = []
        targets: list[Target] = []
        direct = {"fishing_mortality": ["continuous"], "harvest_rate": ["pulse", "monthly"]}.get(self.kind, [])
        for quota in self.pattern.quotas if self.is_catch else [self.pattern.whole]:
            if not self.by_median and self.is_catch and quota.is_one_time:
                hauls += self._pooled(quota)
            elif not self.by_median and self.pattern.timing in direct:
                hauls += self._at_effort(quota, self._period_total)
            else:
                targets.append(target := self._target(quota))
                hauls += target.hauls
        return hauls, targets

    def _part(self, quota: Quota, run: Run) -> Floats:
        """What a quota is to catch."""
        amount, [first, *others] = self.amount(run), self.pattern.portions
        if not (others or first.share.terms) and first.share.factor:
            return amount
        return amount * (quota.size(run.inputs) / self.pattern.total(run.inputs, amount))

    def _period_total(self, run: Run) -> Floats:
        """An F is given as a yearly rate."""
        amount = self.amount(run)
        if self.pattern.may_be_empty:
            self.pattern.total(run.inputs, amount)
        return amount if self.kind == "harvest_rate" else amount * (self.pattern.months / 12)

    def _pooled(self, quota: Quota) -> list[Haul]:
        amount, in_numbers = partial(self._part, quota), self.kind == "billions"
        return [
            replace(
                self._haul(gear, each, amount),
                in_numbers=in_numbers,
                pool=(self, quota),
                share=None if quota.is_one_haul else quota.effort_share(each),
            )
            for each in quota.portions
            for gear in each.gears
        ]

    def _at_effort(
        self, quota: Quota, total: Callable[[Run], Floats], unmet: Callable[[Run], Floats] | None = None
    ) -> list[Haul]:
        """`total` is the effort of the whole period on the component that is fished hardest."""

        def effort(portion: Portion) -> Callable[[Run], Floats]:
            share, years = quota.effort_share(portion), (portion.end - portion.start) / 12
            return lambda run: total(run) * share(run.inputs) / (years or 1)

        places = [(gear, each) for each in quota.portions for gear in each.gears]
        part = unmet and (lambda run: unmet(run) / len(places))
        return [replace(self._haul(gear, each, effort(each)), is_catch=False, unmet=part) for gear, each in places]

    def _haul(self, gear: Fleet, portion: Portion, amount: Callable[[Run], Floats]) -> Haul:
        start, end = self.first + portion.start, self.first + portion.end
        return Haul(gear, start, end, amount, self.is_on, variables=self.reads, place=self.place, counts=self.counts)

    def _target(self, quota: Quota) -> Target:
        largest = _MOST_PULSE_EFFORT
        if self.pattern.timing == "continuous":
            largest = self.stock.spec.max_fishing_mortality * self.pattern.months / 12
        goal = partial(self._part, quota) if self.is_catch else self._period_total
        rows = {"fishing_mortality": FISHING_MORTALITY, "mean_fishing_mortality": MEAN_F}
        target = Target(
            place=self.place,
            month=self.first + min(each.start for each in quota.portions),
            goal=self.amount if self.reading else goal,
            is_on=self.is_on,
            variables=self.reads,
            largest=largest,
            row=rows.get(self.kind, row_of(self.counts, self.kind == "billions")),
            reading=self.reading,
            median=f"\0effort of {self.place} from month {self.first} in {self.pattern.components}" * self.by_median,
        )
        target.hauls += self._at_effort(quota, target.effort, target.shortfall if self.is_catch else _none_unmet)
        return target


def _none_unmet(run: Run) -> Floats:
    return np.zeros(1)
