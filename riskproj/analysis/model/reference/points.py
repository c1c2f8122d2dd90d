"""Solve the year that repeats, for a block of draws."""

from collections.abc import Callable, Hashable, Sequence
from contextvars import ContextVar
from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.reference.basis import Basis
from riskproj.analysis.model.reference.biology import biology
from riskproj.analysis.model.reference.efforts import Efforts
from riskproj.analysis.model.reference.fishery import Fishery, fishery
from riskproj.analysis.model.reference.recruits import yearly_recruits
from riskproj.analysis.model.reference.year import Layout
from riskproj.analysis.spec.reference import Point
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.errors import InputError
from riskproj.population.equilibrium.curves import Pattern, curves
from riskproj.population.equilibrium.points import Equilibrium
from riskproj.population.equilibrium.tabled import Tabled
from riskproj.population.equilibrium.year import per_recruit

_BEYOND = np.array([[np.inf], [-np.inf], [np.inf], [np.inf]])  # for each aspect, so that min or max can bound it
_is_solving = ContextVar("is_solving", default=False)


class Reference:
    """Results are in tonnes, or the spawners' own unit. They are infinite for a point beyond the highest F."""

    def __init__(self, basis: Basis) -> None:
        self.basis, self.spec, self.stock = basis, basis.spec, basis.stock
        self.recruits, self.fishery = yearly_recruits(basis), fishery(basis)
        self.biology = biology(basis, self.recruits.spawners)
        self.unfished_variables = self.recruits.variables | self.biology.variables
        self.variables = self.unfished_variables | self.fishery.variables

    @property
    def f_key(self) -> str:
        """The key of a catch, and the field of a year, that has the same measure of F."""
        return "mean_fishing_mortality" if self.stock.mean_f_ages else "fishing_mortality"

    @property
    def has_harvest_rate(self) -> bool:
        return all(use.pattern.timing == "pulse" for use in self.fishery.uses)

    def obstacles(self, fished: bool = True) -> list[str]:
        """What the file must say before there can be reference points."""
        found = self.recruits.obstacle, self.biology.obstacle, self.fishery.obstacle if fished else None
        return list(filter(None, found))

    def unfished(self, inputs: Inputs) -> Floats:
        self._refuse(self.obstacles(fished=False))
        return self._by_draw(inputs, "unfished", self.unfished_variables, self._unfished)

    def table(self, inputs: Inputs, points: tuple[Point, ...]) -> Floats:
        """Of shape (points, aspects, trajectories), with the aspects in the order of ASPECTS."""
        self._refuse(self.obstacles())
        return self._by_draw(inputs, points, self.variables, partial(self._table, points))

    def curve(self, inputs: Inputs, grid: Floats) -> Floats:
        """The yield and the spawners at each F. If recruits are unknown: grams per recruit, and SPR in percent."""
        return self._by_draw(inputs, grid.tobytes(), self.variables, partial(self._curve, grid))

    def _by_draw(
        self, inputs: Inputs, key: Hashable, variables: frozenset[str], make: Callable[[Inputs], Floats]
    ) -> Floats:
        if _is_solving.get():
            self._refuse(["a value that they rest on, such as the curve's b0, is itself set by a reference point"])
        token = _is_solving.set(True)
        try:
            return inputs.by_draw((self, key), tuple(sorted(variables)), make)
        finally:
            _is_solving.reset(token)

    def _refuse(self, causes: Sequence[str]) -> None:
        if causes:
            raise InputError(
                *(f"{self.stock.scope.origin}: reference points cannot be found: {each}" for each in causes)
            )

    def _unfished(self, inputs: Inputs) -> Floats:
        year, rows = self._layout(inputs, Fishery()).year()
        counts = per_recruit(year, np.zeros((1, 1))).counts
        spawners = self.recruits.at_equilibrium(inputs)(counts[rows[-1]]) * counts[rows[0]]
        return np.where(spawners > 0, spawners * self._tonnes, np.nan)

    def _table(self, points: Sequence[Point], inputs: Inputs) -> Floats:
        stock, harvest_rate = self._equilibrium(inputs)
        table = np.full((len(points), 4, inputs.size), np.nan)
        for rows, point in zip(table, points, strict=True):
            position = _position(stock, point)
            rows[0] = stock.fishing_mortality.at(position)
            rows[1], rows[2] = stock.spawners(position) * self._tonnes, stock.yield_kt(position) * self._tonnes
            if harvest_rate:
                rows[3] = harvest_rate.at(position)
            rows[:] = np.where(np.isinf(position), _BEYOND, rows)
        return table

    def _curve(self, grid: Floats, inputs: Inputs) -> Floats:
        stock, _ = self._equilibrium(inputs)
        curve = np.empty((len(grid), 2, inputs.size))
        for rows, f in zip(curve, grid, strict=True):
            position = stock.at_f(f) if f else np.zeros(1)
            rows[0], rows[1] = stock.yield_kt(position) * (f > 0), stock.spawners(position)
        if self.recruits.is_known:
            return curve * TONNES_PER_KT
        curve[:, 1] *= 100 / stock.unfished_spawners
        return curve

    def _equilibrium(self, inputs: Inputs) -> tuple[Equilibrium, Tabled | None]:
        layout, limits = self._layout(inputs, self.fishery), self.stock.spec
        (year, rows), efforts = layout.year(), layout.efforts
        found = curves(year, Pattern(efforts.catch_shares, limits.max_fishing_mortality, limits.max_harvest_rate))
        f, recruits = found.of_efforts(efforts.fishing_mortality), self.recruits.at_equilibrium(inputs)
        stock = Equilibrium(found.counts[rows[0]], found.counts[rows[-1]], found.grams, f, recruits)
        return stock, found.of_efforts(efforts.harvest_rate) if self.has_harvest_rate else None

    def _layout(self, inputs: Inputs, fishing: Fishery) -> Layout:
        return Layout(self.basis, self.biology, self.recruits, Efforts(self.basis, fishing, inputs), inputs)

    @property
    def _tonnes(self) -> float:
        return TONNES_PER_KT if self.recruits.is_known else np.nan


def _position(stock: Equilibrium, point: Point) -> Floats:
    if point.kind == "spr":
        return stock.spr(point.level)
    if point.kind == "unfished":
        return stock.unfished_share(point.level)
    return {"msy": stock.msy, "max": stock.f_max, "0_1": stock.f_0_1}[point.kind]()
