"""Recruits from spawners: R = times × min(curve(S + added; a, b), cap) × a random factor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.history import History
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.measure import Measure
from riskproj.analysis.model.quantity import ByYear, Quantity, variables_of
from riskproj.analysis.model.recruitment.variation import Lognormal, Normal, Resampled
from riskproj.analysis.spec.recruitment import RecruitmentSpec
from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.recruitment.curves import CURVES, Curve


@dataclass(frozen=True, eq=False)
class Recruitment:
    """One model, for one component or for several that share its year class. Spawners are in kt."""

    name: str
    spec: RecruitmentSpec
    origin: str
    measure: Measure | None
    times: ByYear
    a: Quantity | None = None
    """With a steepness, `a` is R₀ and `b` is B₀."""
    b: Level | None = None
    steepness: Quantity | None = None
    shape: tuple[Quantity, ...] = ()
    cap: Quantity | None = None
    added: Level | None = None
    fit: Fitted | None = None
    past: History | None = None
    variation: Lognormal | Resampled | Normal | None = None
    stages: tuple["Recruitment", ...] = ()
    thresholds: tuple[Level, ...] = ()

    @property
    def place(self) -> str:
        return f"recruitment.{self.name}"

    @property
    def curve(self) -> Curve | None:
        return CURVES.get(self.spec.kind)

    @property
    def may_fall(self) -> bool:
        """Whether more spawners can give fewer recruits."""
        return bool(self.stages or (self.curve and not self.curve.rises))

    @property
    def is_random(self) -> bool:
        return any(each.is_random for each in self.stages) or (self.variation is not None and self.spec.sigma != 0)

    @cached_property
    def variables(self) -> frozenset[str]:
        curve = self.a, self.b, self.steepness, *self.shape, self.cap, self.added
        return variables_of(*curve, self.times, self.past, self.measure, self.variation, *self.stages, *self.thresholds)

    def recruits(self, inputs: Inputs, year: int, spawners: Floats) -> Floats:
        """Billions in each trajectory, with their random error."""
        times = self.times.at(year).of(inputs)
        if self.stages:
            return times * self._staged(inputs, spawners, [s.recruits(inputs, year, spawners) for s in self.stages])
        if isinstance(self.variation, Normal):
            per_height = self.expected(inputs, spawners, np.ones(1))
            return self.variation.about(times * self.expected(inputs, spawners), per_height, inputs, year)
        if self.past and isinstance(self.variation, Resampled) and not self.spec.ratios:
            return times * self.variation.factor(inputs, year)
        expected = times * self.expected(inputs, spawners)
        return expected if self.variation is None else expected * self.variation.factor(inputs, year)

    def multiple(self, inputs: Inputs, year: int) -> Floats:
        """All that multiplies the curve but its error: `times`, and what raises a fitted curve to the mean."""
        times = self.times.at(year).of(inputs)
        return self.variation.raised(times, inputs) if isinstance(self.variation, Lognormal) else times

    def without_error(self, inputs: Inputs, year: int, spawners: Floats) -> Floats:
        stages = [each.without_error(inputs, year, spawners) for each in self.stages]
        own = self._staged(inputs, spawners, stages) if stages else self.expected(inputs, spawners)
        return self.multiple(inputs, year) * own

    def expected(self, inputs: Inputs, spawners: Floats, height: Floats | None = None) -> Floats:
        """The curve, the constant or the history's mean: before `times` and any error. `height` replaces a."""
        if self.past and height is None:
            past = self.past.of(inputs)
            is_geometric = self.spec.mean == "geometric"
            mean = np.cumsum(np.log(past) if is_geometric else past, axis=0)[-1] / len(past)
            return np.exp(mean) if is_geometric else mean
        if self.curve is None:
            return self.parameters(inputs)[0] if height is None else height
        a, *others = self.parameters(inputs)
        seen = spawners if self.added is None else spawners + self.added.known(inputs)
        recruits = self.curve.recruits(seen, a if height is None else height, *others)
        return recruits if self.cap is None else np.minimum(recruits, self.cap.of(inputs))

    def parameters(self, inputs: Inputs) -> list[Floats]:
        """a in billions; and for a curve b in kt, and any further ones."""
        assert self.a is not None
        given = [self.a.of(inputs), *([self.b.known(inputs)] if self.b else []), *(c.of(inputs) for c in self.shape)]
        if not (self.steepness and self.curve and self.curve.from_steepness):
            return given
        with np.errstate(all="ignore"):
            a, b, *more = self.curve.from_steepness(self.steepness.of(inputs), *given)
        if not (np.isfinite(a) & (b > 0)).all():
            raise InputError(
                f"{self.origin}, {self.place}: no curve with this c is so steep; 5 h 0.2^c must be below 1"
            )
        return [a, b, *given[2:], *more]

    def _staged(self, inputs: Inputs, spawners: Floats, each: list[Floats]) -> Floats:
        return np.select([spawners <= edge.known(inputs) for edge in self.thresholds], each[:-1], each[-1])
