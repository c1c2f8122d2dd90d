"""The variable that a limit solves for, and each trajectory's critical value of it."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.catch import Catch
from riskproj.analysis.model.fishing import Haul
from riskproj.analysis.model.outcome import LowBiomass, Outcome
from riskproj.analysis.model.quantity import Quantity, Term
from riskproj.analysis.model.recruitment import Recruitment
from riskproj.analysis.study.study import Study
from riskproj.arrays import TONNES_PER_KT, Floats, Ints, sum_product
from riskproj.errors import InputError, suggest
from riskproj.risk.roots import critical_values, first_critical_values

_MORE_THAN_ANY_STOCK_T = 1e15


@dataclass(frozen=True)
class Control:
    """A probe: one row of critical values for each row of the outcome.

    Where `may_fall`, a last row is 1 for the trajectories that recover at some higher value.
    """

    name: str
    outcome: Outcome
    hauls: tuple[Haul, ...]
    """Those that it sets, the earliest first."""
    largest: float
    """The most fishing to try: tonnes, or the F of any haul."""
    may_fall: bool
    """Whether the model has a part that could make risk fall as the control rises."""
    words: str
    """Such as 'west catch in November 2016 to October 2017'."""
    is_amount: bool
    """Whether it is the catch or the F itself, and not just a factor in it."""

    @property
    def is_catch(self) -> bool:
        return self.hauls[0].is_catch

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return self.outcome.keys

    @property
    def variables(self) -> frozenset[str]:
        return self.outcome.variables

    def __call__(self, run: Run) -> Floats:
        typical, scale = self._typical(run), self._scale(run)
        rows, recovers = [], np.zeros(run.inputs.size, dtype=bool)
        for row in range(self.outcome.rows):

            def margin(values: Floats, chosen: Ints, row: int = row) -> Floats:
                return self.outcome(run.branch(self.name, values / scale[chosen], chosen))[row]

            if self.may_fall:
                critical, again = first_critical_values(margin, typical, self.largest)
                recovers |= again
            else:
                critical = critical_values(margin, typical, self.largest)
            rows.append(critical / scale)
        return np.array([*rows, recovers] if self.may_fall else rows)

    def _scale(self, run: Run) -> Floats:
        """The F that one unit of the variable gives, since it may multiply another F. For a catch, 1."""
        scale = np.zeros(run.inputs.size)
        if not self.is_catch:
            unit = run.branch(self.name, np.ones(1), np.arange(run.inputs.size))
            for haul in self.hauls:
                scale = np.maximum(scale, haul.amount(unit))
        return np.where(scale > 0, scale, 1.0)

    def _typical(self, run: Run) -> Floats:
        """A first guess that is well below the cap: a tenth of what the first haul could catch."""
        if not self.is_catch:
            return np.full(run.inputs.size, 0.05)
        haul, none = self.hauls[0], np.zeros(1)
        numbers = run.branch(self.name, none, np.arange(run.inputs.size)).state.numbers[haul.fleet.component]
        demand = haul.fleet.demand(run, haul.start, none, True)
        return np.maximum(0.1 * TONNES_PER_KT * sum_product(numbers, demand.selectivity * demand.weight), 1e-3)


def control(study: Study, update: bool, risk: str | None = None) -> Control:
    """The control of the file's [limit], for its own risk or another. Refuses one that cannot be solved."""
    spec, model = study.spec.limit, study.model
    if spec is None:
        raise InputError(f"{study.path}: has no [limit] table to say which risk to hold and which variable to solve")
    if (risk := risk or spec.risk) not in model.outcomes:
        raise InputError(f"{study.path}: has no table [risks.{risk}]{suggest(risk, model.outcomes)}")
    name, outcome, place = spec.solve, model.outcomes[risk], f"{study.path}, limit.solve"
    catches = _catches_set_by(study, name, place)
    if name not in study.engine.variables_behind(outcome):
        raise InputError(f"{place}: the fishing that {name} sets comes after risks.{risk}, so cannot change it")
    for survey in model.surveys if update else []:
        if name in study.engine.variables_behind(survey):
            raise InputError(
                f"{place}: the fishing that {name} sets starts before {survey.place} of "
                f"{dates.first_of(survey.spec.on)}. The survey's weights would then shift with the catch, and risk "
                "could even fall as catch rises. Use a table, or leave the surveys out (--no-update, or update = false)"
            )
    hauls = [haul for catch in catches for haul in catch.hauls if name in haul.variables]
    hauls.sort(key=lambda haul: haul.start)
    first = hauls[0]
    base = outcome.threshold.reading if isinstance(outcome, LowBiomass) else None
    may_fall = (
        any(each.curve and not each.curve.rises for each in model.scope.made(Recruitment))
        or any(catch.key == "rule" and catch.months[-1][0] > first.start for catch in model.catches)
        or (base is not None and base.month + base.looks_ahead > first.start)
    )
    largest = _MORE_THAN_ANY_STOCK_T if first.is_catch else study.spec.stock.max_fishing_mortality
    amount = _amount_words(study, name, catches, hauls)
    words = study.spec.labels.get(name, amount or f"value of {name}")
    return Control(name, outcome, tuple(hauls), largest, may_fall, words, amount is not None)


def _catches_set_by(study: Study, name: str, place: str) -> list[Catch]:
    amounts = {a: c for c in study.model.catches for a in c.amounts.values() if name in a.variables}
    if not amounts:
        raise InputError(f"{place}: {name} is not the tonnes or the fishing_mortality of any [[catch]]")
    for use in [*amounts, *(each for each in study.model.scope.quantities if name in each.variables)]:
        if not isinstance(use, Quantity) or use not in amounts or Term(name, True, True) in use.terms:
            where = use.place if isinstance(use, Quantity) else f"rules.{use.name}"
            raise InputError(f"{place}: {name} must only multiply catches, but {where} uses it in another way")
    if {catch.key for catch in amounts.values()} not in ({"tonnes"}, {"fishing_mortality"}):
        raise InputError(f"{place}: {name} must be the tonnes of all its catches, or the fishing_mortality of all")
    return list(dict.fromkeys(amounts.values()))


def _amount_words(study: Study, name: str, catches: list[Catch], hauls: list[Haul]) -> str | None:
    """The fishing that the variable equals. None if it only scales that, as in "0.5 * catch"."""
    parts = sorted(
        (*period, amount.factor if len(amount.terms) == 1 else np.nan)
        for catch in catches
        for amount in catch.amounts.values()
        if isinstance(amount, Quantity) and name in amount.variables
        for period in catch.months
    )
    first, last, factors = parts[0][0], max(part[1] for part in parts), np.array([part[2] for part in parts])
    is_catch = hauls[0].is_catch
    # Catches add up over a year, but fishing mortalities only over the fleets of one period.
    _, group = np.unique([(part[0] - first) // (12 if is_catch else 1) for part in parts], return_inverse=True)
    each_time = np.allclose(np.bincount(group, factors), 1, rtol=1e-3) or (not is_catch and (factors == 1).all())
    if not (each_time or (is_catch and np.isclose(factors.sum(), 1, rtol=1e-3))):
        return None
    components = study.spec.stock.components
    fished = " + ".join(dict.fromkeys(components[haul.fleet.component] for haul in hauls))
    what = f"{fished} " * (len(components) > 1) + ("catch" if is_catch else "fishing mortality")
    return f"{'yearly ' if each_time and last - first >= 12 else ''}{what} in {dates.period(first, last)}"
