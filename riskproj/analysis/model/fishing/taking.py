"""Turn hauls into steps. Those that fish a component at the same time are solved jointly.

Where one quota covers several components, their ages are stacked into one long array, so that the equations of
`population/` hold as they stand.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing.haul import SHORTFALL, Haul
from riskproj.analysis.model.fishing.tally import record_rows, tally
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import Floats
from riskproj.population.biomass import mean_survival
from riskproj.population.continuous import continuous
from riskproj.population.fleet import Demand, Landing
from riskproj.population.gear import Gear, with_pooled_discards
from riskproj.population.pulse import pulse

Pool = Sequence[Haul]
_POOLING_ROUNDS = 200


def fishing_steps(stock: Stock, hauls: Iterable[Haul]) -> list[Step]:
    by_time: dict[tuple[float, float], dict[object, list[Haul]]] = defaultdict(lambda: defaultdict(list))
    for haul in hauls:
        by_time[haul.start, haul.end][haul.pool or haul].append(haul)
    steps = []
    for (start, end), pools in by_time.items():
        for components, group in _linked(list(pools.values())):
            mine = tuple(haul for pool in group for haul in pool)
            variables = variables_of(*mine, *(haul.fleet for haul in mine))
            phase = Phase.PULSE if start == end else Phase.FISHING_STARTS
            steps.append(Step(start, phase, partial(_take, stock, group), variables, mine))
            if end > start:
                steps.append(Step(end, Phase.FISHING_ENDS, partial(_close, components)))
    return steps


def _linked(pools: Sequence[Pool]) -> list[tuple[list[int], list[Pool]]]:
    """Group the pools that meet in any component, each group with its components."""
    groups: list[set[int]] = []
    for pool in pools:
        mine = {haul.fleet.component for haul in pool}
        if not any(mine <= each for each in groups):
            groups = [*(each for each in groups if not each & mine), mine.union(*(g for g in groups if g & mine))]
    return [(sorted(each), [pool for pool in pools if pool[0].fleet.component in each]) for each in groups]


def _take(stock: Stock, pools: Sequence[Pool], run: Run) -> None:
    amounts = {pool[0]: pool[0].amount(run) for pool in pools}
    nothing = np.zeros((record_rows(stock), 1))
    run.records.update({haul: nothing for pool in pools for haul in pool})
    for components, group in _linked([pool for pool in pools if amounts[pool[0]].any()]):
        gears = {haul: haul.fleet.gear(run.inputs, haul.middle) for pool in group for haul in pool}
        fishing = _Fishing(stock, run.inputs, components, group, [amounts[pool[0]] for pool in group], gears)
        (_continuous if group[0][0].years else _pulse)(fishing, run)
    for haul in (pool[0] for pool in pools if pool[0].unmet):
        assert haul.unmet is not None
        if (unmet := haul.unmet(run)).any():
            run.records[haul] = run.records[haul] + np.eye(len(nothing))[:, [SHORTFALL]] * unmet


@dataclass(frozen=True)
class _Fishing:
    """Some pools that fish the same components at the same time."""

    stock: Stock
    inputs: Inputs
    components: Sequence[int]
    pools: Sequence[Pool]
    amounts: Sequence[Floats]
    gears: dict[Haul, Gear]

    @property
    def is_plain(self) -> bool:
        """Whether the solver's own results are all that a record needs."""
        alone = all(len(pool) == 1 and pool[0].share is None for pool in self.pools)
        years = self.stock.scope.spec.years
        is_shown_by_fleet = len(self.pools) > 1 and years is not None and "fleets" in years.tables
        needs_own_f = any((pool[0].unmet or is_shown_by_fleet) and not pool[0].years for pool in self.pools)
        return alone and not needs_own_f and not self.stock.is_detailed

    def rows(self, component: int) -> slice:
        ages, place = len(self.stock.scope.all_ages), self.components.index(component)
        return slice(place * ages, (place + 1) * ages)

    def demands(self) -> list[Demand]:
        return [self._demand(pool, amount) for pool, amount in zip(self.pools, self.amounts, strict=True)]

    def _demand(self, pool: Pool, amount: Floats) -> Demand:
        """S = Σ share × killed over the pool's hauls, and w is what the quota counts of each fish that dies."""
        first = pool[0]
        amount = amount if first.is_catch else amount * (first.years or 1)
        is_alone, gear = len(pool) == len(self.components) == 1 and first.share is None, self.gears[first]
        if is_alone and gear.retention is None and not first.in_numbers:
            return Demand(gear.selectivity, gear.weight, amount, first.is_catch)
        killed = dict.fromkeys(self.components, np.zeros((len(self.stock.scope.all_ages), 1)))
        counted = dict(killed)
        for haul in pool:
            gear, component, share = self.gears[haul], haul.fleet.component, self.share(haul)
            killed[component] = killed[component] + share * gear.killed
            counted[component] = counted[component] + share * gear.counted(first.counts, first.in_numbers)
        selectivity = _stacked(list(killed.values()))
        per_death = _stacked(list(counted.values())) / np.where(selectivity > 0, selectivity, 1.0)
        return Demand(selectivity, per_death, amount, first.is_catch)

    def share(self, haul: Haul) -> Floats | float:
        return 1.0 if haul.share is None else haul.share(self.inputs)

    def by_haul(self, efforts: Sequence[Floats]) -> dict[Haul, Floats]:
        """Each haul's effort, from that of its pool, which may be by stacked age."""
        return {
            haul: (effort[self.rows(haul.fleet.component)] if effort.ndim == 2 else effort) * self.share(haul)
            for pool, effort in zip(self.pools, efforts, strict=True)
            for haul in pool
        }

    def record_plainly(self, run: Run, landings: Sequence[Landing], mortalities: Sequence[Floats]) -> None:
        for pool, landing, mortality in zip(self.pools, landings, mortalities, strict=True):
            run.records[pool[0]] = np.array([landing.catch_kt, landing.shortfall_kt, mortality])

    def record(self, run: Run, exposed: Floats, efforts: dict[Haul, Floats], landings: Sequence[Landing]) -> None:
        """`exposed` is the numbers that an effort meets."""
        for component in self.components:
            mine = {haul: effort for haul, effort in efforts.items() if haul.fleet.component == component}
            run.records.update(tally(self.stock, exposed[self.rows(component)], mine, self.gears).items())
        for pool, landing in zip(self.pools, landings, strict=True):
            for haul in pool:
                run.records[haul][SHORTFALL] = landing.shortfall_kt / len(pool)


def _pulse(fishing: _Fishing, run: Run) -> None:
    """A pulse's fishing mortality is −ln(1 − h) at the age that loses most. A plain record gives it all to one haul."""
    numbers = _stacked([run.state.numbers[each] for each in fishing.components])
    harvest, landings = pulse(numbers, fishing.demands(), fishing.stock.spec.max_harvest_rate, not fishing.is_plain)
    if fishing.is_plain:
        heaviest = -np.log1p(-np.minimum(harvest.max(axis=0), 1 - 1e-16))
        fishing.record_plainly(run, landings, [heaviest, *(np.zeros_like(heaviest) for _ in landings[1:])])
    else:
        fishing.record(run, numbers, fishing.by_haul([e.effort for e in landings if e.effort is not None]), landings)
    survivors = np.subtract(1, harvest, out=harvest)  # N (1 − h), in the array that is already in the cache
    survivors *= numbers
    for component in fishing.components:
        run.state = run.state.with_numbers(component, survivors[fishing.rows(component)])


def _continuous(fishing: _Fishing, run: Run) -> None:
    stock, first = fishing.stock, fishing.pools[0][0]
    numbers = _stacked([run.state.numbers[each] for each in fishing.components])
    when, most = stock.scope.when(first.middle), stock.spec.max_fishing_mortality * first.years
    mortality = _stacked([stock.mortality[each].at(run.inputs, *when) for each in fishing.components]) * first.years
    efforts, landings, at_age = continuous(numbers, mortality, fishing.demands(), most)
    for _ in range(_POOLING_ROUNDS * stock.spec.pool_discards):  # the pooled share depends on the efforts in turn
        earlier, fishing = efforts, _pooled(fishing, run, efforts)
        efforts, landings, at_age = continuous(numbers, mortality, fishing.demands(), most)
        if np.allclose(efforts, earlier, rtol=1e-13, atol=0):
            break
    rate = at_age if first.years == 1 else at_age / first.years
    for component in fishing.components:
        run.state = run.state.with_fishing(component, rate[fishing.rows(component)])
    if fishing.is_plain:
        fishing.record_plainly(run, landings, efforts)
    else:
        fishing.record(run, numbers * mean_survival(mortality + at_age), fishing.by_haul(efforts), landings)


def _pooled(fishing: _Fishing, run: Run, efforts: Sequence[Floats]) -> _Fishing:
    by_haul, gears = fishing.by_haul(efforts), dict[Haul, Gear]()
    for component in fishing.components:
        mine = [haul for haul in by_haul if haul.fleet.component == component]
        own = [haul.fleet.gear(run.inputs, haul.middle) for haul in mine]
        gears |= dict(zip(mine, with_pooled_discards(own, [by_haul[haul] for haul in mine]), strict=True))
    return replace(fishing, gears=gears)


def _close(components: Sequence[int], run: Run) -> None:
    for component in components:
        run.state = run.state.with_fishing(component, None)


def _stacked(parts: Sequence[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.concatenate(np.broadcast_arrays(*parts))
