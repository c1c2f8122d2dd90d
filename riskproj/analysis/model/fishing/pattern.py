"""How a catch is shared among fleets, components and the parts of its period."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.fishing.fleet import Fleet
from riskproj.analysis.model.quantity import Quantity, variables_of
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import Floats
from riskproj.errors import InputError


@dataclass(frozen=True, eq=False)
class Portion:
    """One fleet at one time, counted in months from the start of the period. Its share is `share` × `of_period`."""

    gears: tuple[Fleet, ...]
    """The fleet as it meets each of its components. All get the same effort."""
    start: float
    end: float
    share: Quantity
    of_period: float


@dataclass(frozen=True, eq=False)
class Quota:
    """Portions whose efforts keep their proportions."""

    portions: tuple[Portion, ...]

    @property
    def is_one_time(self) -> bool:
        return len({each.start for each in self.portions}) == 1

    @property
    def is_one_haul(self) -> bool:
        return len(self.portions) == len(self.portions[0].gears) == 1

    @cached_property
    def variables(self) -> frozenset[str]:
        return variables_of(*(each.share for each in self.portions))

    def size(self, inputs: Inputs) -> Floats:
        return sum((each.share.of(inputs) * each.of_period for each in self.portions), np.zeros(1))

    def effort_share(self, portion: Portion) -> Callable[[Inputs], Floats]:
        """Shares of effort add up to 1 on the component that is fished hardest."""

        def hardest(whole: Inputs) -> Floats:
            totals: dict[int, Floats] = {}
            for each in self.portions:
                for gear in each.gears:
                    totals[gear.component] = totals.get(gear.component, 0.0) + each.share.of(whole) * each.of_period
            return np.maximum(np.max(np.broadcast_arrays(*totals.values()), axis=0), 1e-300)

        def share(inputs: Inputs) -> Floats:
            return portion.share.of(inputs) * portion.of_period / inputs.cached(self, tuple(self.variables), hardest)

        return lambda inputs: inputs.cached((self, portion), tuple(self.variables), share)


@dataclass(frozen=True, eq=False)
class Pattern:
    place: str
    portions: tuple[Portion, ...]
    months: int
    timing: str
    split: str

    @cached_property
    def whole(self) -> Quota:
        return Quota(self.portions)

    @cached_property
    def quotas(self) -> list[Quota]:
        """The parts of a catch that are each met on their own: every share of catch, and every month."""
        parts: dict[object, list[Portion]] = {}
        for each in self.portions:
            key = each.start if self.timing == "monthly" else None
            parts.setdefault(each if self.split == "catch" else key, []).append(each)
        return [Quota(tuple(each)) for each in parts.values()]

    @property
    def gears(self) -> list[Fleet]:
        return list(dict.fromkeys(gear for each in self.portions for gear in each.gears))

    @property
    def components(self) -> list[int]:
        return list(dict.fromkeys(gear.component for gear in self.gears))

    @cached_property
    def may_be_empty(self) -> bool:
        return not any(each.share.factor and not each.share.terms for each in self.portions)

    def total(self, inputs: Inputs, amount: Floats) -> Floats:
        """The sum of the shares. They cannot all be zero where there is an `amount` to share."""
        total = inputs.cached(self, tuple(self.whole.variables), self.whole.size)
        if not total.all() and ((total == 0) & (amount > 0)).any():
            origin = self.gears[0].stock.scope.origin
            raise InputError(f"{origin}, {self.place}: has something to catch, but every fleet's share is 0")
        return np.where(total > 0, total, 1.0)


def portions(
    stock: Stock,
    fleets: Mapping[tuple[Fleet, ...], Quantity | Sequence[Quantity]],
    first: int,
    last: int,
    timing: str,
    monthly: tuple[float, ...] | None = None,
) -> tuple[Portion, ...]:
    """A fleet's one share is spread over the period evenly, or as `monthly` says. A list has one for each season."""
    scope, result = stock.scope, []
    turns = [month for month in range(first + 1, last + 1) if scope.when(month)[1] != scope.when(month - 1)[1]]
    spans = (
        [(first, last)] if timing == "monthly" else zip([first, *turns], [*(m - 1 for m in turns), last], strict=True)
    )
    for begin, finish in spans:
        season, months = scope.when(begin)[1], finish - begin + 1
        for start, end, part in spread(begin - first, finish - first, timing, monthly):
            for gears, given in fleets.items():
                if isinstance(given, Quantity):
                    result.append(Portion(gears, start, end, given, part * (months / (last - first + 1))))
                else:
                    result.append(Portion(gears, start, end, given[season], part * months / len(scope.seasons[season])))
    return tuple(each for each in result if each.share.factor) or tuple(result)


def spread(first: int, last: int, timing: str, shares: tuple[float, ...] | None) -> list[tuple[float, float, float]]:
    """When a period's catch is taken: the start, the end and the share of each haul."""
    if timing == "continuous":
        return [(first, last + 1, 1.0)]
    if timing == "pulse":
        return [((first + last + 1) / 2,) * 2 + (1.0,)]
    shares = shares or (1.0,) * (last - first + 1)
    return [(first + i + 0.5, first + i + 0.5, each / sum(shares)) for i, each in enumerate(shares) if each]
