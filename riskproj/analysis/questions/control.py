"""The variable that a limit solves for, and each trajectory's critical value of it."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model import words
from riskproj.analysis.model.fishing import Haul
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.fishing.words import NAMES
from riskproj.analysis.model.outcome import LowBiomass, Outcome
from riskproj.analysis.model.quantity import Term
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
    orders: tuple[Order, ...]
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
        """Whether it is in tonnes."""
        return self.kind == "tonnes"

    @property
    def kind(self) -> str:
        """The key of [[catch]] that it sets: tonnes, billions, fishing_mortality or mean_fishing_mortality."""
        return self.orders[0].kind

    @property
    def hauls(self) -> list[Haul]:
        return sorted((haul for order in self.orders for haul in order.hauls), key=lambda haul: haul.start)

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
        if not self.orders[0].is_catch:
            unit = run.branch(self.name, np.ones(1), np.arange(run.inputs.size))
            for order in self.orders:
                scale = np.maximum(scale, order.amount(unit))
        return np.where(scale > 0, scale, 1.0)

    def _typical(self, run: Run) -> Floats:
        """A first guess that is well below the cap: a tenth of what the first order's best fleet could catch."""
        if not self.orders[0].is_catch:
            return np.full(run.inputs.size, 0.05)
        hauls, none = self.hauls, np.zeros(1)
        state, exploitable = run.branch(self.name, none, np.arange(run.inputs.size)).state, dict[str, Floats]()
        for haul in (haul for haul in hauls if (haul.start, haul.place) == (hauls[0].start, hauls[0].place)):
            per_fish = haul.fleet.gear(run.inputs, haul.start).counted(haul.counts, not self.is_catch)
            mine = sum_product(state.numbers[haul.fleet.component], per_fish)
            exploitable[haul.fleet.name] = exploitable.get(haul.fleet.name, 0.0) + mine
        unit, least = (TONNES_PER_KT, 1e-3) if self.is_catch else (1.0, 1e-9)
        return np.maximum(0.1 * unit * np.max(list(exploitable.values()), axis=0), least)


def control(study: Study, update: bool, risk: str | None = None) -> Control:
    """The control of the file's [limit], for its own risk or another. Refuses one that cannot be solved."""
    spec, model = study.spec.limit, study.model
    if spec is None:
        raise InputError(f"{study.path}: has no [limit] table to say which risk to hold and which variable to solve")
    if (risk := risk or spec.risk) not in model.outcomes:
        raise InputError(f"{study.path}: has no table [risks.{risk}]{suggest(risk, model.outcomes)}")
    name, outcome, place = spec.solve, model.outcomes[risk], f"{study.path}, limit.solve"
    orders = _orders_set_by(study, name, place)
    if name not in study.engine.variables_behind(outcome):
        raise InputError(f"{place}: the fishing that {name} sets comes after risks.{risk}, so cannot change it")
    for survey in model.surveys if update else []:
        if name in study.engine.variables_behind(survey):
            raise InputError(
                f"{place}: the fishing that {name} sets starts before {survey.place} of "
                f"{dates.first_of(survey.spec.on)}. The survey's weights would then shift with the catch, and risk "
                "could even fall as catch rises. Use a table, or leave the surveys out (--no-update, or update = false)"
            )
    _refuse_coupling(study, name, outcome, place)
    start = min(haul.start for haul in orders[0].hauls)
    base = outcome.threshold.reading if isinstance(outcome, LowBiomass) else None
    responds = [*(each.month for each in model.decisions), *(each.month for each in model.targets if each.reading)]
    may_fall = (
        any(each.may_fall for each in model.scope.made(Recruitment))
        or any(start < month < outcome.until for month in responds)
        or (base is not None and base.month + base.looks_ahead > start)
    )
    largest = _MORE_THAN_ANY_STOCK_T if orders[0].is_catch else study.spec.stock.max_fishing_mortality
    amount = _amount_words(study, orders)
    label = study.spec.labels.get(name, amount or f"value of {name}")
    return Control(name, outcome, tuple(orders), largest, may_fall, label, amount is not None)


def _orders_set_by(study: Study, name: str, place: str) -> list[Order]:
    orders = [each for each in study.model.orders if each.quantity and name in each.quantity.variables]
    amounts, alone = [each.quantity for each in orders], Term(name, is_variable=True)
    if not orders:
        raise InputError(f"{place}: {name} is not the tonnes or the fishing_mortality of any [[catch]]")
    for use in (each for each in study.model.scope.quantities if name in each.variables):
        if (
            use not in amounts
            or [leaf for leaf in use.leaves if leaf.name == name] != [alone]
            or alone not in use.terms
        ):
            raise InputError(f"{place}: {name} must only multiply catches, but {use.place} uses it in another way")
    for amount in (each for each in amounts if each and each.factor < 0):
        raise InputError(f"{place}: more {name} must mean more fishing, but {amount.place} is negative in it")
    if len({each.kind for each in orders}) > 1 or orders[0].kind == "harvest_rate":
        raise InputError(f"{place}: {name} must be the tonnes of all its catches, or the fishing_mortality of all")
    if len({each.counts for each in orders if any(gear.retention for gear in each.pattern.gears)}) > 1:
        raise InputError(f"{place}: {name} must count the same in all its catches, either landings or dead catch")
    return sorted(orders, key=lambda order: min(haul.start for haul in order.hauls))


def _refuse_coupling(study: Study, name: str, outcome: Outcome, place: str) -> None:
    """A limit is exact because each trajectory has its own critical value, which no other trajectory affects."""
    behind = study.engine.variables_behind
    for order in (each for each in study.model.orders if each.by_median and name not in each.unless):
        if any(each.median in behind(outcome) and name in behind(each) for each in order.targets):
            raise InputError(
                f'{place}: {order.place} has met_by = "median", and its effort depends on {name} before the risk is '
                'tested, so each trajectory would depend on all the others. Set met_by = "each" there, or use a table'
            )


def _amount_words(study: Study, orders: list[Order]) -> str | None:
    """The fishing that the variable equals. None if it only scales that, as in "0.5 * catch"."""
    amounts = [(each, each.quantity) for each in orders if each.quantity]
    parts = sorted((each.first, each.last, q.factor if len(q.terms) == 1 else np.nan) for each, q in amounts)
    first, last, factors = parts[0][0], max(part[1] for part in parts), np.array([part[2] for part in parts])
    is_catch = orders[0].is_catch
    # Catches add up over a year, but fishing mortalities only over the fleets of one period.
    _, group = np.unique([(part[0] - first) // (12 if is_catch else 1) for part in parts], return_inverse=True)
    each_time = np.allclose(np.bincount(group, factors), 1, rtol=1e-3) or (not is_catch and (factors == 1).all())
    if not (each_time or (is_catch and np.isclose(factors.sum(), 1, rtol=1e-3))):
        return None
    fished = words.of_components(study.model.scope, [c for each in orders for c in each.pattern.components])
    what = NAMES[orders[0].kind]
    if any(each.counts == "landings" for each in orders):
        what = f"landed {what}"
    return f"{'yearly ' if each_time and last - first >= 12 else ''}{fished}{what} in {dates.period(first, last)}"
