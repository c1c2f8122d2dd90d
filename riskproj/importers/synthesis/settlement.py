"""When each morph's recruits enter, and its share of the year class.

Both are read off the numbers at age of one year class. That serves every version, and takes in the sex ratio,
the platoons, any averaging for the forecast, and SS3's allowance for deaths before the time of settlement.
"""

from dataclasses import dataclass
from itertools import product

from riskproj.arrays import Floats
from riskproj.importers.parts import Settlement
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.layout import Component, Layout

_OLDEST_ENTRY = 5


@dataclass(frozen=True, order=True)
class Entry:
    lag: int
    """Years from spawning."""
    season: int
    age: int

    @property
    def is_under_way(self) -> bool:
        """Whether the starting numbers hold those that enter in the first year."""
        return self.lag > 0 and self.season == 1


@dataclass(frozen=True, eq=False)
class Settling:
    shares: dict[Entry, dict[Component, float]]

    def settlements(self, layout: Layout) -> tuple[Settlement, ...]:
        return tuple(
            Settlement(
                {component.name: tidy(share) for component, share in shares.items()},
                layout.month_of(entry.season),
                entry.age,
                layout.start_year + entry.is_under_way,
            )
            for entry, shares in self.shares.items()
        )

    @property
    def longest_lag(self) -> int:
        """How many year classes from before the start have yet to enter."""
        return max(entry.lag - entry.is_under_way for entry in self.shares)


def tidy(share: float) -> float:
    """Without the noise of a ratio of two rounded numbers, so that a half reads 0.5."""
    return round(share, 3) if abs(share - round(share, 3)) < 5e-6 * share else float(f"{share:.7g}")


def read_settling(run: Run) -> Settling:
    layout = run.layout
    shares: dict[Entry, dict[Component, float]] = {}
    for morph in sorted({c.morph for c in layout.components}):
        parts = [c for c in layout.components if c.morph == morph]
        if (entry := _first_seen(layout, parts)) is None:
            continue  # a sex that only others turn into
        year = min(layout.start_year + entry.lag, layout.last_year)
        for part in parts:
            if entering := _numbers(layout, part, year, entry.season, entry.age):
                shares.setdefault(entry, {})[part] = entering / run.recruits(year - entry.lag)
    if not shares:
        raise layout.numbers.table.error("has no recruits. An MCMC run can leave such a report; use the optimiser's")
    return Settling(dict(sorted(shares.items())))


def _numbers(layout: Layout, component: Component, year: int, season: int, age: int) -> float:
    return layout.numbers.line(component.area, component.morph, year, season, "B").number(str(age))


def _first_seen(layout: Layout, parts: list[Component]) -> Entry | None:
    for age, season in product(range(min(_OLDEST_ENTRY + 1, layout.ages)), layout.seasons):
        if any(_numbers(layout, part, layout.start_year, season, age) for part in parts):
            return Entry(max(age, int(season < layout.spawning_season)), season, age)
    return None


def starting_numbers(layout: Layout, settling: Settling) -> Floats:
    """Thousands, of shape (components, ages), without the first year's own year class."""
    numbers = layout.numbers_at(layout.start_year)
    waiting = {c for entry, shares in settling.shares.items() if entry.is_under_way and not entry.age for c in shares}
    numbers[:, 0] *= [c in waiting for c in layout.components]
    return numbers
