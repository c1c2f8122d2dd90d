"""The one mechanism for rules: a decision a year from what is observed, shared among the catches that name the rule."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.fishing.pattern import Pattern
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.model.rule import HarvestRule, kind_set_by
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.population.gear import Counts
from riskproj.rules.f_ramp import FRamp
from riskproj.rules.general import Limits

TAC, EFFORT = range(2)
"""The rows of a decision's record: the tonnes to catch, and the year's F. A decision sets one, and the other is 0."""


@dataclass(frozen=True, eq=False)
class Claim:
    """One catch's call on a rule in one year."""

    rule: str
    place: str
    first: int
    pattern: Pattern
    share: float | None
    counts: Counts | None
    times: Callable[[Run], Floats] | None = None
    """The multiple of the decision that it tries for, where a closed loop makes that differ between trajectories."""


@dataclass(eq=False)
class Decision:
    """One rule's decision in one year. It is also the key of its own record."""

    stock: Stock
    rule: HarvestRule
    year: int
    month: int
    is_due: bool
    """False in the years through which an earlier TAC holds."""
    before: "Decision | None" = None
    """The rule's last one."""
    orders: list[Order] = field(default_factory=list)
    """Those that carry it out."""
    remembered: Sequence[Order] = ()
    """The orders that set the catch when it was last set, by this rule or by any other means."""
    observe: Callable[[Run, Floats | None], Floats] | None = None
    """Gives the tonnes that the rule sees in place of the truth. Where it looks ahead, it is told the true count."""
    revised: Callable[[Run], Floats] | None = None
    """The TAC as it finally stood, where a procedure revises it within the year."""
    part: float = 1.0
    """Its part of a catch that others set, where several rules fish the same fish."""

    @property
    def sets_tac(self) -> bool:
        """A rule on F ends in a TAC only if that TAC is to be limited, buffered or held."""
        spec = self.rule.spec
        is_limited = spec.parameters.get("buffer_on") == "catch" or bool(Limits.model_fields.keys() & spec.parameters)
        return kind_set_by(spec) == "tonnes" or is_limited or spec.every > 1

    def orders_for(self, claim: Claim, share: float) -> list[Order]:
        kind, years = kind_set_by(self.rule.spec), claim.pattern.months / 12
        counts = claim.counts or "dead"
        order = partial(Order, self.stock, claim.place, claim.first, claim.pattern, counts=counts, share=share)
        by_effort = partial(
            self._asked, EFFORT, 1.0 if kind == "harvest_rate" else years, share, None if self.sets_tac else claim.times
        )
        by_tac = partial(self._asked, TAC, TONNES_PER_KT, share, claim.times)
        return [
            *([order(kind, by_effort, frozenset())] if kind != "tonnes" else []),
            *([order("tonnes", by_tac, frozenset())] if self.sets_tac else []),
        ]

    def step(self) -> Step:
        needs, foresees = tuple(filter(None, [self._count])), list[Hashable](filter(None, [self._count]))
        if self.sets_tac:
            foresees += [haul for order in self._by_effort for haul in order.hauls]
        variables = variables_of(self.rule).union(*(order.reads for order in self.remembered))
        return Step(self.month, Phase.DECISION, self._decide, variables, (self,), needs, tuple(foresees))

    def _decide(self, run: Run) -> None:
        nothing = np.zeros(run.inputs.size)
        if not self.is_due:
            run.records[self] = np.array([self.previous_t(run) + nothing, nothing])
            return
        rule = self.rule.in_year(run.inputs, self.year)
        if not isinstance(rule, FRamp):
            tac_t = rule(self._seen_t(run), self.previous_t(run) + nothing)
            run.records[self] = np.array([tac_t + nothing, nothing])
            return
        seen_t = self._seen_t(run, run.trial(self, np.array([nothing, rule.full + nothing])) if self._count else None)
        record = np.array([nothing, rule.effort(seen_t) + nothing])
        if self.sets_tac:
            catch_t = self._catch_t(run.trial(self, record)) + nothing
            record = np.array([rule.limited(catch_t, seen_t, self.previous_t(run)).tac_t, nothing])
        run.records[self] = record

    def _catch_t(self, at_f: Run) -> Floats:
        """The TAC that its F stands for: what the catches in force take at their shares of F, over those shares."""
        standing = [order for order in self._by_effort if order.is_on(at_f.inputs.variables)]
        taken_t = sum((order.taken(at_f) for order in standing), np.zeros(1)) * TONNES_PER_KT
        return taken_t / (sum(order.share for order in standing) or 1.0)

    def _seen_t(self, run: Run, at_full_f: Run | None = None) -> Floats:
        count_t = at_full_f[self._count] * TONNES_PER_KT if at_full_f else None
        if self.observe:
            return self.observe(run, count_t)
        return self.rule.measure.now(run, look_ahead=False) * TONNES_PER_KT if count_t is None else count_t

    def tac_t(self, run: Run) -> Floats:
        return self.revised(run) if self.revised else run[self][TAC]

    def previous_t(self, run: Run) -> Floats:
        """A quota counts as it was set, whether or not it was caught. An F counts as the catch that it gave."""
        if not self.remembered:
            return self.rule.previous_tac_t(run.inputs)
        standing = [order for order in self.remembered if order.is_on(run.inputs.variables)]
        if self.before and standing == self.before.orders:
            return self.before.tac_t(run)
        counts: Counts = "landings" if any(order.counts == "landings" for order in self.orders) else "dead"
        return sum((order.as_quota(run, counts) for order in standing), np.zeros(1)) * TONNES_PER_KT * self.part

    def _asked(self, row: int, unit: float, share: float, times: Callable[[Run], Floats] | None, run: Run) -> Floats:
        return run[self][row] / unit * (share * times(run) if times else share)

    @property
    def _by_effort(self) -> list[Order]:
        return [order for order in self.orders if order.kind != "tonnes"]

    @property
    def _count(self) -> Reading | None:
        """The count that a rule which looks ahead sees."""
        seen, place = self.rule.measure, f"rules.{self.rule.name}.look_ahead"
        return seen.on(seen.month_in(self.year), place) if self.rule.spec.look_ahead else None
