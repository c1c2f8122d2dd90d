"""Lay out the year that repeats as the steps of `population.equilibrium`, in the order of a projection."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.events.movement import Movement
from riskproj.analysis.model.history import History
from riskproj.analysis.model.reference.basis import Basis
from riskproj.analysis.model.reference.biology import Biology, Counted
from riskproj.analysis.model.reference.efforts import Efforts
from riskproj.analysis.model.reference.recruits import YearlyRecruits
from riskproj.analysis.model.schedule import Schedule, only_ages
from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.population.equilibrium import year as steps

Timed = tuple[float, Phase, steps.Step]


@dataclass(frozen=True, eq=False)
class Layout:
    basis: Basis
    biology: Biology
    recruits: YearlyRecruits
    efforts: Efforts
    inputs: Inputs

    def year(self) -> tuple[steps.Year, list[int]]:
        """The steps, and the place of each of the biology's counts among the year's."""
        counts = [(each.time, each.phase, self._count(each)) for each in self.biology.counts]
        timed = [*counts, *self._entries(), *self._movements(), *self._survivals(), *self._pulses()]
        times = {
            0,
            12,
            *(time for time, _, _ in timed),
            *(t for each in self.efforts.each for t in (each.start, each.end)),
        }
        if any(each.is_seasonal for each in self.biology.mortality):
            times |= {season.start for season in self.basis.stock.scope.seasons}
        for start, end in pairwise(sorted(times)):
            mortality = self._by_age(self.biology.mortality, start) * ((end - start) / 12)
            timed.append((end, Phase.START, steps.Period(mortality, self.efforts.during(start, end))))
        ordered = [step for _, _, step in sorted(timed, key=lambda each: each[:2])]
        counted = [id(step) for step in ordered if isinstance(step, steps.Count)]
        return steps.Year(ordered, self.basis.stock.spec.plus_group), [counted.index(id(each[2])) for each in counts]

    def _count(self, counted: Counted) -> steps.Count:
        measure, time = counted.measure, counted.time
        ages = only_ages(self.basis.stock.scope, counted.ages)
        grams = zip(measure.components, measure.per_fish(self.inputs, self.basis.month(time)), strict=True)
        per_fish = self._stacked({component: each * ages for component, each in grams})
        if not measure.spec.looks_ahead:
            return steps.Count(per_fish)
        mortality = self._by_age(self.biology.mortality, time)
        rate = self.efforts.during(time, time + 12)  # a year of the fishing that is then under way
        if measure.spec.year_mean:
            return steps.Count(per_fish, mortality, rate, is_mean=True)
        when = self.basis.when(time)
        natural = {p.component: p.natural_before.at(self.inputs, *when) for p in measure.parts if p.natural_before}
        fished = {p.component: p.fishing_before.at(self.inputs, *when) for p in measure.parts if p.fishing_before}
        before = steps.Fishing(rate.deaths * self._stacked(fished), rate.grams) if rate and fished else None
        return steps.Count(per_fish, mortality * self._stacked(natural), before)

    def _entries(self) -> Iterator[Timed]:
        scope = self.basis.stock.scope
        entering: dict[tuple[int, Phase], dict[int, Floats]] = defaultdict(dict)
        for each, size in zip(self.recruits.settlements, self.recruits.entering(self.inputs), strict=True):
            then, at_age = entering[each.time, each.phase], only_ages(scope, range(each.age, each.age + 1)) * size
            then[each.component] = then.get(each.component, 0) + at_age
        return ((time, phase, steps.Entry(self._stacked(numbers))) for (time, phase), numbers in entering.items())

    def _movements(self) -> Iterator[Timed]:
        """Those of one date happen at once."""
        scope = self.basis.stock.scope
        together: dict[tuple[int, Phase], list[Movement]] = defaultdict(list)
        for time, event in self.biology.movements:
            together[time, event.phase].append(event)
        for (time, phase), events in together.items():
            moving = np.broadcast_arrays(*(self._moving(event, time) for event in events))
            shares = np.eye(len(scope.components))[:, None, :, None] * np.ones_like(moving[0])[:, None]
            for event, share in zip(events, moving, strict=True):
                shares[event.origin, :, event.origin] -= share
                shares[event.origin, :, event.destination] += share
                if shares.min() < -1e-9:
                    cause = f"the shares that leave {event.spec.origin} on one date add up to more than 1"
                    raise InputError(f"{scope.origin}, {event.place}: {cause}")
            yield time, phase, steps.Movement(np.maximum(shares, 0))

    def _moving(self, event: Movement, time: int) -> Floats:
        """A share that is resampled from past years takes their mean."""
        if isinstance(event.share, History):
            return event.by_age(self.inputs) * sum(event.share.of(self.inputs)) / len(event.share.years)
        return event.by_age(self.inputs) * event.share_on(self.inputs, int(self.basis.month(time)))

    def _survivals(self) -> Iterator[Timed]:
        for time, event in self.biology.survivals:
            if event.spec.factor != 1:
                yield time, event.phase, steps.Survival(self._by_age(event.factors, min(time, 11)))

    def _pulses(self) -> Iterator[Timed]:
        for time in {each.start for each in self.efforts.each}:
            if fishing := self.efforts.during(time, time):
                yield time, Phase.PULSE, steps.Pulse(fishing)

    def _by_age(self, schedules: Sequence[Schedule], time: float) -> Floats:
        return self._stacked(dict(enumerate(each.at(self.inputs, *self.basis.when(time)) for each in schedules)))

    def _stacked(self, by_component: Mapping[int, Floats]) -> Floats:
        """An array of shape (ages, components, draws), with 0 for the components that are left out."""
        scope = self.basis.stock.scope
        nothing = np.zeros((len(scope.all_ages), 1))
        return np.stack(np.broadcast_arrays(*(by_component.get(c, nothing) for c in range(len(scope.components)))), 1)
