"""What happened to one block of trajectories of one stock under one rule."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.level import Level
from riskproj.arrays import TONNES_PER_KT, Bools, Floats

if TYPE_CHECKING:
    from riskproj.mse.loop.fishery import Fishery

WHOLE = ""
ByArea = dict[str, Floats]
"""The whole stock's value under WHOLE, and each area's under its name."""


class Year:
    """What was seen and decided in one year. An attribute exists once it has happened, so no rule sees ahead."""

    surveyed_t: Floats
    """The true biomass behind the survey, by component."""
    survey_t: ByArea
    initial_tac_t: ByArea
    tac_t: ByArea


def with_total(by_area: ByArea) -> ByArea:
    return by_area if WHOLE in by_area else {WHOLE: sum(by_area.values(), np.zeros(1)), **by_area}


@dataclass(frozen=True, eq=False)
class History:
    """Its tables have the shape (years, trajectories), and are named as in the results, such as `tac_t.west`."""

    fishery: "Fishery"
    run: Run
    years: Sequence[Any]
    """Of the fishery's own kind of `Year`."""

    def series(self) -> dict[str, Floats]:
        """What statistics are made of."""
        return dict(self.fishery.series(self))

    def log(self) -> dict[str, Floats]:
        """All that the rule saw and decided, and what was caught."""
        noted = {name: table for field in self.fishery.LOGGED for name, table in self.noted(field)}
        return noted | {name: table for name, table in self.series().items() if name in self.fishery.CAUGHT}

    def noted(self, field: str) -> Iterator[tuple[str, Floats]]:
        """One attribute of every year, in all and by area if there are several. Nothing if it never happened."""
        values: list[Any] = [getattr(year, field, None) for year in self.years]
        if isinstance(values[0], dict):
            for area in values[0] if len(values[0]) > 2 else [WHOLE]:
                yield f"{field}.{area}" if area else field, self.table(each[area] for each in values)
        elif values[0] is not None:
            yield field, self.table(values)

    def table(self, rows: Iterable[Floats | float]) -> Floats:
        table = np.empty((len(self.years), self.run.inputs.size))
        for year, row in enumerate(rows):
            table[year] = row
        return table

    def failures(self) -> dict[str, Bools]:
        """Where each risk's outcome occurs: one row, or one for each year if the worst year counts."""
        return {name: risk(self.run) < 0 for name, risk in self.fishery.risks.items()}

    def biomass_t(self, risk: str) -> Floats:
        return np.array([self.run[each] for each in self.fishery.biomass[risk]]) * TONNES_PER_KT

    def level_t(self, level: Level) -> Floats:
        return level.of(self.run) * np.full(self.run.inputs.size, TONNES_PER_KT)
