"""forecast.ss: a stream of numbers, whose meaning depends on the version and on the numbers before them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from riskproj.errors import InputError
from riskproj.files.text import read_text
from riskproj.importers.synthesis.layout import Layout
from riskproj.importers.synthesis.report import number_in

DEAD, RETAINED, AS_F = 2, 3, 99
"""The bases of a listed catch."""
_END_OF_LIST, _END_OF_FILE, _FIRST_YEAR, _LISTED_YEARS = -9999, 999, -999, -12345


@dataclass(frozen=True)
class Listed:
    amount: float
    basis: int


@dataclass
class ForecastFile:
    path: Path
    spr_target: float = 0.0
    benchmark_years: tuple[int, int] | None = None
    """Those of the benchmarks' relative F; None where it is the forecast's."""
    is_requested: bool = False
    method: int = 0
    """Of the control rule: 1 and 3 ramp the catch, 2 and 4 ramp F; 3 and 4 put the buffer on the catch."""
    upper: float = 0.0
    lower: float = 0.0
    buffers: dict[int, float] = field(default_factory=dict)
    """Each from its year on."""
    anchor: str = "ssb_unfished"
    """What the rule's limits are fractions of."""
    recruitment: int = 0
    catches: dict[tuple[int, int, int], Listed] = field(default_factory=dict)
    """By year, season and fleet."""
    beyond_reach: list[str] = field(default_factory=list)
    """Settings that a rule of ours cannot express."""
    implementation_sd: float = 0.0


class _Numbers:
    def __init__(self, path: Path) -> None:
        self.path, self.line = path, 0
        self.words = self._words(read_text(path))

    def _words(self, text: str) -> Iterator[str]:
        for line in text.split("\n"):
            self.line += 1
            yield from line.partition("#")[0].split()

    def take(self, what: str) -> float:
        if (word := next(self.words, None)) is None:
            raise InputError(f"{self.path}: is cut off before {what}")
        if (value := number_in(word)) is None:
            raise self.error(f"has '{word[:20]}' where {what} belongs")
        return value

    def several(self, count: int, what: str) -> list[float]:
        return [self.take(what) for _ in range(count)]

    def choice(self, what: str, allowed: range | tuple[int, ...]) -> int:
        if (value := self.take(what)) not in allowed:
            raise self.error(f"has {value:g} where {what} belongs")
        return int(value)

    def listed(self, width: int, what: str) -> list[list[float]]:
        """Rows up to the one that starts with −9999."""
        rows = []
        while (row := self.several(width, what))[0] != _END_OF_LIST:
            rows.append(row)
        return rows

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {cause}")


def read_forecast_file(path: Path, layout: Layout, version: str) -> ForecastFile:
    """Early releases of 3.30 gained a setting for selectivity, which only the count of numbers reveals."""
    try:
        return _read(path, layout, averaging=4 if version < "3.30" else 7)
    except InputError:
        if "3.30" <= version < "3.30.10":
            return _read(path, layout, averaging=6)
        raise


def _read(path: Path, layout: Layout, averaging: int) -> ForecastFile:
    numbers, file, is_old = _Numbers(path), ForecastFile(path), averaging == 4
    _read_benchmarks(numbers, file, layout, is_old)
    file.is_requested = numbers.choice("the kind of forecast", range(-1, 6)) > 0
    if not file.is_requested:
        return file
    years, _ = numbers.several(2, "the number of years and the F scalar")
    if years != layout.last_year - layout.end_year:
        raise numbers.error(f"asks for {years:g} years, but the report has {layout.last_year - layout.end_year}")
    if numbers.take("the forecast's years for averages") == _LISTED_YEARS:
        numbers.listed(4, "a range of years for averages")
    else:
        numbers.several(averaging - 1, "the forecast's years for averages")
    _read_rule(numbers, file, layout, is_old)
    first_capped, file.implementation_sd = numbers.several(2, "the first year of caps, and implementation error")
    numbers.several(3, "the rebuilder's settings")
    reads_relative_f = numbers.choice("the basis of relative F", (1, 2)) == 2
    numbers.take("the basis of caps and allocations")
    limits = (_old_lists if is_old else _new_lists)(numbers, file, layout, reads_relative_f)
    file.beyond_reach += limits if first_capped <= layout.last_year else []
    numbers.choice("the closing 999", (_END_OF_FILE,))
    return file


def _read_benchmarks(numbers: _Numbers, file: ForecastFile, layout: Layout, is_old: bool) -> None:
    kind = numbers.choice("the kind of benchmarks", range(4))
    if numbers.choice("the kind of MSY", range(6)) == 5:
        numbers.take("the units of economic yield")
        numbers.listed(4, "a fleet's cost and price")
    file.spr_target = numbers.several(3 if kind == 3 else 2, "the benchmarks' targets")[0]

    def year(entry: float) -> int:
        if entry == _FIRST_YEAR:
            return layout.first_year
        return min(max(int(entry) + (layout.end_year if entry <= 0 else 0), layout.first_year), layout.end_year)

    first, last = map(year, numbers.several(6 if is_old else 10, "the benchmarks' years")[4:6])
    if numbers.choice("the basis of the benchmarks' relative F", (1, 2)) == 1:
        file.benchmark_years = first, max(first, last)


def _read_rule(numbers: _Numbers, file: ForecastFile, layout: Layout, is_old: bool) -> None:
    file.method = numbers.choice("the method of the control rule", range(5))
    file.upper, file.lower = numbers.several(2, "the rule's limits")
    if file.lower < 0:
        numbers.take("the rule's level of protection")
        file.beyond_reach.append("a level of protection")
    if file.method and file.upper >= 0 and not abs(file.lower) < file.upper < 100:
        raise numbers.error("must give the rule an upper limit above its lower one")
    buffer = numbers.take("the rule's buffer")
    listed = numbers.listed(2, "a year's buffer") if buffer < 0 else [[0, buffer]]
    file.buffers = {max(abs(int(year)), layout.end_year + 1): value for year, value in listed}
    loops, _, recruitment, _, anchor = numbers.several(5, "the controls of the forecast's loops")
    file.recruitment = 0 if is_old else int(recruitment)
    if loops == 1:
        file.method = 0
    if file.upper < 0:
        file.anchor, file.upper = "ssb_msy", 1.0
    elif not is_old:
        file.anchor = {1: "ssb_virgin", 3: "ssb_msy"}.get(int(anchor), file.anchor)


def _old_lists(numbers: _Numbers, file: ForecastFile, layout: Layout, reads_relative_f: bool) -> list[str]:
    """Version 3.24 has an entry for every fleet, and counts its catches."""
    fleets = len(layout.fisheries)
    numbers.several(reads_relative_f * fleets * len(layout.seasons), "the relative F")
    caps = numbers.several(fleets + layout.area_count, "the caps by fleet and area")
    groups = int(max(numbers.several(fleets, "the allocation groups"), default=0))
    numbers.several(groups, "the allocations")
    count = int(numbers.take("the number of listed catches"))
    basis = numbers.take("the basis of listed catches")
    _keep(file, [numbers.several(5 if basis == -1 else 4, "a listed catch") for _ in range(count)], basis)
    return _limits(caps, groups)


def _new_lists(numbers: _Numbers, file: ForecastFile, layout: Layout, reads_relative_f: bool) -> list[str]:
    if reads_relative_f:
        numbers.listed(3, "a relative F")
    caps = [cap for _, cap in numbers.listed(2, "a fleet's cap") + numbers.listed(2, "an area's cap")]
    groups = int(max((group for _, group in numbers.listed(2, "a fleet's allocation group")), default=0))
    if groups > 0:
        numbers.listed(groups + 1, "a year's allocations")
    basis = numbers.take("the basis of listed catches")
    _keep(file, numbers.listed(5 if basis == -1 else 4, "a listed catch"), basis)
    return _limits(caps, groups)


def _keep(file: ForecastFile, rows: list[list[float]], basis: float) -> None:
    for year, season, fleet, amount, *own in rows:
        if amount > -1:
            file.catches[int(year), int(season), int(fleet)] = Listed(max(amount, 0), int(own[0] if own else basis))


def _limits(caps: list[float], groups: int) -> list[str]:
    return ["caps on the catch"] * (max(caps, default=0) > 0) + ["allocations between fleets"] * (groups > 1)
