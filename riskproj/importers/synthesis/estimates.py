"""What a run estimated: its parameters, derived quantities, and series of spawners, recruits and catches."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.assessment import Year
from riskproj.importers.synthesis.layout import BILLIONS, Layout
from riskproj.importers.synthesis.report import Index, Line, Report

_Z_95 = 1.6449
"""Standard deviations from a normal distribution's middle to its 95% point."""


def modern(label: str) -> str:
    """A quantity's label as version 3.30 has it, in lower case."""
    return re.sub(r"^spb_", "ssb_", label.lower())


@dataclass(frozen=True, eq=False)
class Run:
    report: Report
    layout: Layout

    @cached_property
    def parameters(self) -> dict[str, Line]:
        """By label, in the report's order."""
        return self._labelled("PARAMETERS")

    @cached_property
    def derived(self) -> dict[str, Line]:
        return self._labelled("DERIVED_QUANTITIES")

    def _labelled(self, title: str) -> dict[str, Line]:
        return {modern(line.word("label")): line for line in self.report.table(title, "label") if line.words[1:]}

    def value(self, label: str) -> float | None:
        """Of a parameter or a derived quantity, if the report has it. A benchmark may have failed on its own."""
        if line := self.parameters.get(label):
            return line.number("value", least=-np.inf)
        return self.derived[label].optional("value") if label in self.derived else None

    def positive(self, label: str) -> float:
        """A derived quantity. The virgin ones come from SPAWN_RECRUIT, which has them even if nothing was estimated."""
        if column := {"ssb_virgin": "spawnbio", "recr_virgin": "exp_recr"}.get(label):
            return self.year_classes.line("Virg").number(column, least=1e-20)
        if (line := self.derived.get(label)) is None:
            raise self.report.table("DERIVED_QUANTITIES", "label").error(f"has no row {label}")
        return line.number("value", least=1e-20)

    def standard_error(self, label: str) -> float:
        """Of a derived quantity; 0 if the run made no Hessian."""
        line = self.derived.get(label)
        return max(line.optional("stddev") or 0.0, 0.0) if line else 0.0

    @cached_property
    def year_classes(self) -> Index:
        return self.report.table("SPAWN_RECRUIT", "pred_recr").index("yr")

    def recruits(self, year: int) -> float:
        """Thousands, spawned in this year."""
        return self.year_classes.line(year).number("pred_recr", least=1e-20)

    def spawners(self, year: int) -> float:
        return self.year_classes.line(year).number("spawnbio")

    @cached_property
    def _series(self) -> dict[tuple[int, int, int], Line]:
        lines = self.report.table("TIME_SERIES", "era")
        return {(line.whole("area"), line.whole("yr"), line.whole("seas")): line for line in lines}

    def series(self, area: int, year: int, season: int) -> Line:
        if line := self._series.get((area, year, season)):
            return line
        raise self.report.table("TIME_SERIES", "era").error(f"has no row for area {area}, {year}, season {season}")

    def by_fleet(self, column: str, year: int) -> Floats:
        """A column of TIME_SERIES, such as "dead(b)", of shape (fisheries, seasons)."""
        layout = self.layout
        values = [
            self.series(fishery.area, year, season).number(f"{column}:_{fishery.number}", least=-1e-6)
            for fishery in layout.fisheries
            for season in layout.seasons
        ]
        return np.maximum(np.reshape(values, (len(layout.fisheries), len(layout.seasons))), 0.0)

    def effort(self, year: int) -> Floats:
        """F times the season's length, or the harvest rate under Pope's approximation."""
        return self.by_fleet("hrate", year) if self.layout.is_pulse else self.by_fleet("f", year) * self.layout.lengths

    def total(self, effort: Floats) -> float:
        """Over fleets and seasons, in the area that has the most."""
        areas = np.array([fishery.area for fishery in self.layout.fisheries], dtype=int)
        return float(f"{np.bincount(areas, effort.sum(axis=1)).max(initial=0):.7g}")

    def year(self, year: int) -> Year:
        spawners = self.spawners(year)
        spread = min(self.standard_error(f"ssb_{year}") / spawners, 10.0) if spawners else 0.0
        factor = float(np.exp(_Z_95 * spread))
        return Year(
            year,
            spawners=spawners,
            recruits=self.recruits(year) * BILLIONS,
            catch_t=float(self.by_fleet("dead(b)", year).sum()),
            landings_t=float(self.by_fleet("retain(b)", year).sum()),
            fishing_mortality=None if self.layout.is_pulse else self.total(self.effort(year)),
            spawners_interval=(spawners / factor, spawners * factor) if spread else None,
        )
