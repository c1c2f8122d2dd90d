"""The same analysis with other fishing from the advice year on: a rule, or a series of catches."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.fishing import CATCH, SHORTFALL
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.measure import measure
from riskproj.analysis.model.rule import kind_set_by
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.catch_options.year import AdviceYear, count
from riskproj.analysis.study.loading import altered
from riskproj.analysis.study.probes import Amount
from riskproj.analysis.study.study import Question, Study
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Bools, Floats
from riskproj.errors import InputError
from riskproj.risk.weights import Weights

Table = dict[str, Any]
Own = Callable[[Order], tuple[str, Any, Table]]
"""Gives one of the limit's orders its new key, its amount, and any other keys."""
_MOST_WORK = 3_000_000  # ages × hauls × trajectories of one series: a third of a second
_TRIALS = 8  # of an effort that has to be searched for
_FEWEST_TRAJECTORIES = 1000
_INTERIM_YEARS = 2


@dataclass(frozen=True, eq=False)
class Course:
    """Every trajectory under one series of catches, by year. The spawners may have one year more than the fishing."""

    weights: Weights
    spawners: dict[int, Floats]
    catch_t: dict[int, Floats]
    f: dict[int, Floats]
    short: dict[int, Bools]


class Future:
    """The advice year's fishing, repeated in every later year with any tonnes in place of the limit's."""

    def __init__(self, ahead: AdviceYear) -> None:
        study, given = ahead.study, ahead.study.model.supplied.spec
        last = max(each.last for each in study.model.orders if study.model.scope.year_of(each.first) == ahead.year)
        self.years = range(ahead.year, ahead.year + 1 + (study.spec.stock.end - 1 - last) // 12)
        most = given.most_trajectories or _affordable(ahead, len(self.years))
        self.ahead = replace(ahead, study=subsample(study, most))
        """On the same trajectories as the courses."""
        self._names = [f"series_catch_{year}" for year in self.years]
        tables = _catches(ahead, len(self.years), self._tonnes)
        self._study = subsample(_with(ahead, tables, self._names, "the series of catches"), most)

    def courses(self, series: Sequence[Sequence[float]]) -> Iterator[Course]:
        """The last catch of a series holds in the years after it."""
        ahead, model = self.ahead, self._study.model
        spawners = measure(model.stock, ahead.spawners.name or ahead.spawners.spec, ahead.spawners.place)
        fished = range(min(max(ahead.year - _INTERIM_YEARS, model.whole_years.start), ahead.year), self.years.stop)
        counts = {year: each for year in (*fished, fished.stop) if (each := count(spawners, year))}
        probes: list[Probe] = [*(ahead.fished(year, model) for year in fished), *map(Seen, counts.values())]
        for catches in series:
            amounts = {name: float(catches[min(at, len(catches) - 1)]) for at, name in enumerate(self._names)}
            weights, arrays = next(self._study.answer([Question(self._study.case(amounts), probes, ahead.update)]))
            fishing = dict(zip(fished, arrays, strict=False))
            yield Course(
                weights,
                spawners=dict(zip(counts, arrays[len(fished) :], strict=True)),
                catch_t={year: each[CATCH] for year, each in fishing.items()},
                f={year: each[ahead.f_row] for year, each in fishing.items()},
                short={year: np.greater(each[SHORTFALL], 0) for year, each in fishing.items()},
            )

    def _tonnes(self, order: Order) -> tuple[str, Any, Table]:
        return "tonnes", [f"{_share(self.ahead, order)} * {name}" for name in self._names], {}


def _affordable(ahead: AdviceYear, years: int) -> int:
    """Where the draws have unequal weights, all are kept."""
    study = ahead.study
    hauls = years * sum(len(each.hauls) * (_TRIALS if each.targets else 1) for each in ahead.orders)
    is_weighted = ahead.update or study.spec.members or study.draws.log_weight is not None
    return max(_MOST_WORK // (hauls * study.engine.ages), _FEWEST_TRAJECTORIES, study.draws.count if is_weighted else 0)


def under_rule(ahead: AdviceYear, rule: str, place: str) -> Study:
    """The rule sets the advice year's catch, which is shared as the limit's is."""
    study, fished = ahead.study, [set(each.pattern.components) for each in ahead.orders]
    if kind_set_by(study.spec.rules[rule]) != "tonnes" and not set.intersection(*fished):
        cause = f"rules.{rule} sets one F, but the limit's catches fish different components, so each would get a part"
        raise InputError(f'{study.path}, {place}: {cause}; give the option an f, or the catch components = "all"')
    weights, amounts = study.answer_one(
        ahead.case(1.0), [Amount(each.quantity) for each in ahead.orders if each.quantity]
    )
    sizes = {order: weights.mean(each) * _years(order) for order, each in zip(ahead.orders, amounts, strict=True)}

    def own(order: Order) -> tuple[str, Any, Table]:
        return "rule", rule, {"share": sizes[order] / (sum(sizes.values()) or 1.0)}

    return _with(ahead, _catches(ahead, 1, own), [], place)


def _with(ahead: AdviceYear, catches: Iterator[Table], variables: Sequence[str], source: str) -> Study:
    """The limit's variable is 1, so that it cancels in the shares."""
    changes = {f"variables.{each}": 1.0 for each in (ahead.control.name, *variables)}
    return altered(ahead.study, {**changes, "labels": {}, "catch": list(catches)}, source, same_points=True)


def _share(ahead: AdviceYear, order: Order) -> str:
    """An order's part of the limit's fishing in the advice year."""
    amounts = {each: each.quantity for each in ahead.orders if each.quantity}
    if all(amount.terms == amounts[order].terms for amount in amounts.values()):
        sizes = {each: amount.factor * _years(each) for each, amount in amounts.items()}
        return repr(sizes[order] / sum(sizes.values()))
    texts = {each: f"{_years(each)!r} * ({amount.text})" for each, amount in amounts.items()}
    return f"{texts[order]} / ({' + '.join(texts.values())})"


def _years(order: Order) -> float:
    """An F is a yearly rate, so its part of the fishing goes with the length of its period."""
    return 1.0 if order.is_catch else order.pattern.months / 12


def _catches(ahead: AdviceYear, years: int, own: Own) -> Iterator[Table]:
    """The [[catch]] tables before the advice year, and then those of that year, repeated for so many years."""
    scope = ahead.study.model.scope
    for catch, table in zip(ahead.study.model.catches, ahead.study.data["catch"], strict=True):
        earlier = sum(scope.year_of(first) < ahead.year for first, _ in catch.months)
        if earlier:
            yield _timed(table, catch.months[0], earlier) | {catch.key: _each(table[catch.key], slice(earlier))}
        if earlier < len(catch.months) and scope.year_of(catch.months[earlier][0]) == ahead.year:
            yield from _repeated(ahead, catch, _timed(table, catch.months[earlier], years), earlier, own)


def _repeated(ahead: AdviceYear, catch: Catch, table: Table, repeat: int, own: Own) -> Iterator[Table]:
    variables, amounts = ahead.case().scenarios[0], _each(table[catch.key], repeat)
    orders = [each for each in catch.orders if each.first == catch.months[repeat][0] and each.is_on(variables)]
    if catch.spec.leaves and catch.spec.leaves.on:
        amounts = amounts | {"on": dates.iso(catch.spec.leaves.on + 12 * repeat)}
    if not any(order in ahead.orders for order in orders):
        yield from [table | {catch.key: amounts}] if orders else []
        return
    for order in orders:
        key, amount, more = own(order) if order in ahead.orders else (catch.key, None, {})
        if isinstance(amounts, dict):
            component = ahead.study.spec.stock.components[order.pattern.components[0]]
            amount = {component: amounts[component] if amount is None else amount}
        kept = {name: value for name, value in table.items() if name not in (catch.key, "replaces", "met_by")}
        counts = {"counts": order.counts} if key in ("tonnes", "rule") and order in ahead.orders else {}
        yield {**kept, "timing": order.pattern.timing, key: amount, **counts, **more}


def _timed(table: Table, months: tuple[int, int], years: int) -> Table:
    until = dates.iso(months[1] + 12 * (years - 1))
    return {**table, "months": [dates.iso(each) for each in months], "every_year_until": until}


def _each(amount: Any, repeats: int | slice) -> Any:
    """Some of the yearly repeats of an amount, which may be by component."""
    if isinstance(amount, dict):
        return amount if "level" in amount else {name: _each(each, repeats) for name, each in amount.items()}
    return amount[repeats] if isinstance(amount, list) else amount
