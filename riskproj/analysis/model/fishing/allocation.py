"""Check which fleets and components a catch names, and build its pattern."""

from collections.abc import Mapping, Sequence

from riskproj.analysis.model.fishing.fleet import Fleet, fleet, fleet_table
from riskproj.analysis.model.fishing.keys import CatchKeys
from riskproj.analysis.model.fishing.pattern import Pattern, portions
from riskproj.analysis.model.quantity import Quantity, not_negative
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.values import RawAtAge
from riskproj.errors import listing

Shares = Quantity | Sequence[Quantity]


def pattern(
    stock: Stock,
    spec: CatchKeys,
    place: str,
    timing: str,
    components: Sequence[int] | None = None,
    usual: Mapping[str, Sequence[int]] | None = None,
) -> Pattern:
    """Without `components`, it covers those that the catch names, or else those that each fleet does.

    A fleet that names none keeps to its `usual` ones, if it has any.
    """
    scope, (first, last) = stock.scope, spec.months
    if spec.components:
        is_all = spec.components == ("all",) and "all" not in scope.components
        names = scope.components if is_all else dict.fromkeys(spec.components)
        components = [scope.component(name, f"{place}.components") for name in names]
    fleets: dict[tuple[Fleet, ...], Shares] = {}
    where = f"{place}.fleets" if spec.fleets else f"{place}.fleet"
    for name, share in _shares(stock, spec, place, timing).items():
        chosen, table = fleet_table(stock, name, where)
        own = [scope.component(each, f"fleets.{chosen}.components") for each in dict.fromkeys(table.components or ())]
        if components is None and not own and len(scope.components) > 1:
            cure = f'write {{ {scope.components[0]} = ... }}, or set components = "all" to fish them at one rate'
            scope.complain(f"{place}.{spec.amount_key}", f"the stock has several components, so {cure}")
        fished = list((not own and usual and usual.get(chosen)) or components or own or [0])
        if own and (spec.fleets or spec.components):
            fished = [each for each in fished if each in own] or fished
        fleets[tuple(fleet(stock, name, each, where) for each in fished)] = share
    for name in (name for name in spec.components or () if name in scope.components):
        if not any(scope.components[gear.component] == name for gears in fleets for gear in gears):
            places = listing(f"fleets.{gears[0].name}.components" for gears in fleets)
            scope.complain(f"{place}.components", f"names {name}, which is left out of {places}")
    return Pattern(
        place, portions(stock, fleets, first, last, timing, spec.shares), last - first + 1, timing, spec.split
    )


def _shares(stock: Stock, spec: CatchKeys, place: str, timing: str) -> dict[str | None, Shares]:
    scope, given, where = stock.scope, spec.fleets, f"{place}.fleets"
    if isinstance(given, str):
        given, where = scope.named("allocations", given, where), f"allocations.{given}"
    if not given:
        if given is not None:
            scope.complain(where, "names no fleet")
        return {spec.fleet if spec.fleets is None else next(iter(scope.spec.fleets), None): Quantity(1.0)}

    def share(raw: RawAtAge, at: str) -> Shares:
        if not isinstance(raw, tuple):
            return scope.quantity(raw, at, not_negative("a share"))
        if len(raw) != len(scope.seasons) or (timing == "monthly" and len(raw) > 1):
            scope.complain(at, f"a list needs one share for each of the {len(scope.seasons)} season(s), not by month")
            return Quantity(1.0)
        return [scope.quantity(each, f"{at}[{n}]", not_negative("a share")) for n, each in enumerate(raw, 1)]

    return {name: share(raw, f"{where}.{name}") for name, raw in given.items()}
