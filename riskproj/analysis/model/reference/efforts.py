"""What a unit of effort in each part of the fishery does, and the F that results."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.fishing.order import CATCHES
from riskproj.analysis.model.reference.basis import Basis
from riskproj.analysis.model.reference.fishery import Fishery, Use
from riskproj.arrays import Floats
from riskproj.population.equilibrium.year import Fishing
from riskproj.population.gear import Gear, with_pooled_discards


@dataclass(frozen=True)
class Effort:
    """One fleet's fishing of one component at one time, for a unit of effort in its part."""

    part: int
    component: int
    start: float
    end: float
    size: Floats
    gear: Gear
    use: Use


@dataclass(frozen=True, eq=False)
class Efforts:
    basis: Basis
    fishery: Fishery
    inputs: Inputs

    @cached_property
    def each(self) -> list[Effort]:
        together: dict[tuple[int, float, float], list[Effort]] = defaultdict(list)
        for effort in self._efforts():
            together[effort.component, effort.start, effort.end].append(effort)
        if self.basis.stock.spec.pool_discards:
            for group in together.values():
                pooled = with_pooled_discards([each.gear for each in group], [each.size for each in group])
                group[:] = [replace(each, gear=gear) for each, gear in zip(group, pooled, strict=True)]
        return [effort for group in together.values() for effort in group]

    @property
    def catch_shares(self) -> Floats:
        if not self.fishery.is_by_catch:
            return np.ones((1, 1))
        shares = [
            self._size(use) * quota.size(self.inputs) / use.pattern.total(self.inputs, np.ones(1))
            for ((use, quota),) in self.fishery.parts
        ]
        return np.array(np.broadcast_arrays(*shares))

    def _efforts(self) -> Iterator[Effort]:
        """A catch that runs on into the next year comes round to the start of this one."""
        fleets = self.fishery.fleets or {}
        for part, quotas in enumerate(self.fishery.parts):
            portions = [(use, quota, each) for use, quota in quotas for each in quota.portions]
            for use, quota, portion in portions:
                size = quota.effort_share(portion)(self.inputs)
                if use.kind not in CATCHES:
                    size = size * self._size(use) * (1 if use.kind == "harvest_rate" else use.pattern.months / 12)
                start, length = (use.start + portion.start) % 12, portion.end - portion.start
                for fleet in portion.gears:
                    gear = fleets[fleet].gear(self.inputs, self.basis.month(start + length / 2))
                    yield Effort(part, fleet.component, start, start + length, size, gear, use)

    def _size(self, use: Use) -> Floats:
        assert use.size is not None
        return use.size.of(self.inputs)

    def during(self, start: float, end: float) -> Fishing | None:
        """The steady fishing between two times, within which none starts or stops; or the pulses at one time."""
        if start == end:
            return self._joined([(each, 1.0) for each in self.each if each.start == each.end == start])
        running = [each for each in self.each if each.start <= start < each.end]
        return self._joined([(each, (end - start) / (each.end - each.start)) for each in running])

    def _joined(self, efforts: Sequence[tuple[Effort, float]]) -> Fishing | None:
        """Where the parts have shares of the catch, a second set of rows has what those shares count."""
        if not efforts:
            return None
        parts, sized = len(self.fishery.parts), [(each, each.size * fraction) for each, fraction in efforts]
        deaths = [(each.part, each.component, size * each.gear.killed) for each, size in sized]
        grams = [(each.part, each.component, size * each.gear.counted(self.basis.spec.counts)) for each, size in sized]
        if parts > 1:
            for each, size in sized:
                counted = each.gear.counted(each.use.counts, each.use.kind == "billions")
                grams.append((parts + each.part, each.component, size * counted))
        return Fishing(self._table(parts, deaths), self._table(parts if parts == 1 else 2 * parts, grams))

    def _table(self, rows: int, entries: Sequence[tuple[int, int, Floats]]) -> Floats:
        """Add up arrays by age into one of shape (rows, ages, components, draws)."""
        ages, draws = np.broadcast_shapes((1, 1), *(values.shape for _, _, values in entries))
        table = np.zeros((rows, ages, len(self.basis.stock.scope.components), draws))
        for row, component, values in entries:
            table[row, :, component] += values
        return table

    def fishing_mortality(self, efforts: Floats) -> Floats:
        """As in a projection's years: the mean over mean_f_ages and the fished components, or else that of the
        component which is fished hardest. A pulse adds −ln(1 − h)."""
        by_component = self._steady.at(efforts)[0]
        for pulse in self._pulses:
            by_component = by_component + self._summary(-np.log1p(-np.minimum(pulse.at(efforts), 1 - 1e-16)))
        if self.basis.stock.mean_f_ages:
            return sum(by_component, np.zeros(1)) / len({each.component for each in self.each})
        return by_component.max(axis=0)

    def harvest_rate(self, efforts: Floats) -> Floats:
        """The sum of the year's pulses at a selectivity of 1, in the component that is fished hardest."""
        return self._linear([(each, each.size) for each in self.each]).at(efforts)[0].max(axis=0)

    @cached_property
    def _steady(self) -> Fishing:
        steady = [each for each in self.each if each.end > each.start]
        if self.basis.stock.mean_f_ages:
            return self._linear([(each, each.size * self._summary(each.gear.killed)) for each in steady])
        return self._linear([(each, each.size) for each in steady])

    @cached_property
    def _pulses(self) -> list[Fishing]:
        times = sorted({each.start for each in self.each if each.start == each.end})
        return list(filter(None, (self.during(time, time) for time in times)))

    def _linear(self, rates: Sequence[tuple[Effort, Floats]]) -> Fishing:
        table = self._table(len(self.fishery.parts), [(each.part, each.component, rate[None]) for each, rate in rates])
        return Fishing(table, table)

    def _summary(self, by_age: Floats) -> Floats:
        ages = self.basis.stock.mean_f_ages
        return sum(by_age[self.basis.stock.scope.rows(ages)], np.zeros(1)) / len(ages) if ages else by_age.max(axis=0)
