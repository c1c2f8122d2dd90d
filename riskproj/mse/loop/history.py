"""One stock under one rule, in one block of trajectories: first what is to happen, and then what did."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step, Timeline
from riskproj.analysis.model.fishing import CATCH, Haul, fishing_steps
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.management import Decision
from riskproj.analysis.model.outcome import outcome
from riskproj.arrays import TONNES_PER_KT, Bools, Floats

if TYPE_CHECKING:
    from riskproj.mse.loop.fishery import Fishery

Tables = dict[str, Floats]
"""Each has the shape (years, trajectories), and is named as in the results, such as `tac_t.west`."""


class History:
    run: Run
    followed: "History | None"
    """The finished history of the stock that this one follows, in the same trajectories."""

    def __init__(self, fishery: "Fishery") -> None:
        self.fishery = fishery
        self.decisions: dict[str, list[Decision]] = {}
        """By area and year."""
        self.catches: list[list[Order]] = [[] for _ in fishery.years]
        self.bycatches: list[list[Order]] = [[] for _ in fishery.years]
        self.steps: list[Step] = []
        self.notes: Sequence[Any] = ()
        """What a procedure of its own keeps of each year."""

    @property
    def orders(self) -> list[Order]:
        return [order for year in (*self.catches, *self.bycatches) for order in year]

    @property
    def hauls(self) -> list[Haul]:
        return [haul for order in (*self.fishery.own_orders, *self.orders) for haul in order.hauls]

    def play(self, inputs: Inputs, followed: "History | None" = None) -> "History":
        fishery, stock = self.fishery, self.fishery.model.stock
        decisions = (each.step() for area in self.decisions.values() for each in area)
        targets = (step for order in self.orders for step in order.steps)
        end = Step(fishery.end, Phase.PULSE, lambda run: run.records.update({self: np.zeros(1)}), gives=(self,))
        steps = [*fishery.steps, *decisions, *targets, *fishing_steps(stock, self.hauls), *self.steps, end]
        self.run, self.followed = Run(Timeline(steps, fishery.readings), stock.mortality_from, inputs), followed
        self.run[self]
        return self

    def series(self) -> Tables:
        """What statistics are made of."""
        return self.fishery.series(self)

    def log(self) -> Tables:
        """All that the rule saw and decided, and what was caught."""
        caught = {name: each for name, each in self.series().items() if name in ("catch_t", "landings_t", "bycatch_t")}
        return self.fishery.seen(self) | self.fishery.decided(self) | caught

    def table(self, rows: Iterable[Floats | float]) -> Floats:
        table = np.empty((len(self.catches), self.run.inputs.size))
        for year, row in enumerate(rows):
            table[year] = row
        return table

    def caught_t(self, by_year: Sequence[Sequence[Order]], row: int = CATCH, component: int | None = None) -> Floats:
        def total(orders: Sequence[Order]) -> Floats:
            hauls = (haul for order in orders for haul in order.hauls if component in (None, haul.fleet.component))
            return sum((self.run[haul][row] for haul in hauls), np.zeros(1))

        return self.table(map(total, by_year)) * TONNES_PER_KT

    def failures(self) -> dict[str, Bools]:
        """Where each risk's outcome occurs: one row, or one for each year if the worst year counts."""
        risks, stock = dict(self.fishery.risks), self.fishery.model.stock
        for name in risks.keys() - self.fishery.low_biomass.keys():  # one on F counts the loop's hauls too
            risks[name] = outcome(stock, risks[name].spec, f"risks.{name}", self.hauls)
        return {name: risk(self.run) < 0 for name, risk in risks.items()}

    def biomass_t(self, risk: str) -> Floats:
        return np.array([self.run[each] for each in self.fishery.biomass[risk]]) * TONNES_PER_KT

    def level_t(self, level: Level) -> Floats:
        return level.of(self.run) * np.full(self.run.inputs.size, TONNES_PER_KT)


def by_area(name: str, tables: Tables) -> Tables:
    """The total under `name`, and each of several areas under `name.AREA`."""
    areas = {f"{name}.{area}": table for area, table in tables.items() if len(tables) > 1}
    return {name: np.sum(list(tables.values()), axis=0), **areas} if tables else {}
