"""The forecast's fishing: listed catches stay as they are, and the rest follows the control rule or SS3's own F.

Arrays have the shape (fisheries, seasons). Effort is as in `Run.effort`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from typing import Literal

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.importers.assessment import Fishing, joined
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.forecast_file import AS_F, RETAINED, ForecastFile
from riskproj.importers.synthesis.layout import BILLIONS
from riskproj.importers.synthesis.report import ROUNDING

YEARS_WITHOUT_FORECAST = 3
_NEGLIGIBLE = 0.01
"""A year's catch counts as fixed if less than this share of it is not listed."""


@dataclass(frozen=True, eq=False)
class Planner:
    run: Run
    settings: ForecastFile | None

    @cached_property
    def last_year(self) -> int:
        layout = self.run.layout
        was_asked = layout.last_year > layout.end_year and (self.settings is None or self.settings.is_requested)
        return layout.last_year if was_asked else max(layout.last_year, layout.end_year + YEARS_WITHOUT_FORECAST)

    def listed(self, year: int) -> Bools:
        """Where forecast.ss gives a catch or an F."""
        layout, catches = self.run.layout, self.settings.catches if self.settings else {}
        cells = [(year, season, fishery.number) in catches for fishery in layout.fisheries for season in layout.seasons]
        return np.reshape(cells, (len(layout.fisheries), len(layout.seasons)))

    def is_fixed(self, year: int) -> bool:
        if year <= self.run.layout.end_year:
            return True
        if year > self.run.layout.last_year or not (listed := self.listed(year)).any():
            return False
        catch = self.run.by_fleet("dead(b)", year) * [[not f.is_bycatch] for f in self.run.layout.fisheries]
        return bool(catch[~listed].sum() <= _NEGLIGIBLE * catch.sum())

    @cached_property
    def usual_effort(self) -> Floats:
        """That of the last year which has any, to share out a catch where the plan has none."""
        layout = self.run.layout
        efforts = map(self.run.effort, range(layout.last_year, layout.first_year - 1, -1))
        if (effort := next((each for each in efforts if each.any()), None)) is None:
            raise self.run.report.table("TIME_SERIES", "era").error("has no fishing in any year to base a catch on")
        return effort

    def shares(self, amounts: Floats) -> dict[str, tuple[float, ...]]:
        if not amounts.any():
            amounts = self.usual_effort
        parts = zip(self.run.layout.fisheries, amounts / amounts.sum(), strict=True)
        return {fishery.name: tuple(float(f"{each:.7g}") for each in part) for fishery, part in parts if part.any()}

    def at_effort(self, year: int, effort: Floats, source: str) -> Fishing:
        kind: Literal["harvest_rate", "fishing_mortality"]
        kind = "harvest_rate" if self.run.layout.is_pulse else "fishing_mortality"
        amounts = (self.run.total(effort),)
        return Fishing(source, (year, year), kind, amounts, self.shares(effort), is_fixed=self.is_fixed(year))

    def own_year(self, year: int, only: Bools | None = None) -> list[Fishing]:
        """The listed catches, and SS3's own F for all else, or else for the cells of `only`."""
        layout = self.run.layout
        if year > layout.last_year:
            return [self.at_effort(year, self.run.effort(layout.last_year), f"The F of {layout.last_year}, held")]
        effort, quotas = self.run.effort(year), list(self._quotas(year))
        for _, cells in quotas:
            effort[cells] = 0
        fishing, effort = [each for each, _ in quotas], effort if only is None else effort * only
        if effort.any() or (only is None and not fishing):
            fishing.append(self.at_effort(year, effort, "TIME_SERIES: SS3's own F"))
        return fishing

    def _quotas(self, year: int) -> Iterator[tuple[Fishing, Bools]]:
        """One for each way of counting a catch. Where SS3 did not take what was listed, it is what SS3 took."""
        layout, catches = self.run.layout, self.settings.catches if self.settings else {}
        for in_numbers, is_landed in product((False, True), repeat=2) if self.listed(year).any() else ():
            taken = self.run.by_fleet(f"{'retain' if is_landed else 'dead'}({'n' if in_numbers else 'b'})", year)
            amounts = np.zeros_like(taken)
            for (f, fishery), (s, season) in product(enumerate(layout.fisheries), enumerate(layout.seasons)):
                given = catches.get((year, season, fishery.number))
                if (
                    given
                    and given.basis != AS_F
                    and (fishery.in_numbers, given.basis == RETAINED) == (in_numbers, is_landed)
                ):
                    is_met = abs(taken[f, s] - given.amount) <= ROUNDING * given.amount
                    amounts[f, s] = given.amount if is_met else taken[f, s]
            if amounts.any():
                yield (
                    Fishing(
                        "forecast.ss: listed catches",
                        (year, year),
                        "billions" if in_numbers else "tonnes",
                        (float(f"{amounts.sum() * (BILLIONS if in_numbers else 1):.9g}"),),
                        self.shares(amounts),
                        split="catch",
                        counts="landings" if is_landed else "dead",
                        is_fixed=self.is_fixed(year),
                    ),
                    amounts > 0,
                )

    def plan(self, fishing: Callable[[int], list[Fishing]] | None = None) -> tuple[Fishing, ...]:
        """Each year's `fishing`, which by default is `own_year`."""
        years = map(fishing or self.own_year, range(self.run.layout.start_year, self.last_year + 1))
        return joined(chain.from_iterable(years), rtol=ROUNDING, atol=1e-9)
