"""AGE_SELEX: what each fleet catches, and what each fish spawns.

Its rows already hold length selectivity, so no length structure is needed. Arrays have the shape
(years, seasons, components, ages).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.parts import AtAge, Fleet
from riskproj.importers.synthesis.biology import rows
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.layout import GRAMS, Component, Fishery

_FATES = ("sel_nums", "dead_nums", "sel*ret_nums", "sel*wt", "dead*wt", "sel*ret*wt")
"""Numbers and weight caught, killed and kept for a unit of F. One set is printed, so only its ratios are used."""


@dataclass(frozen=True, eq=False)
class Catching:
    """A unit of F kills `selectivity` of the fish, of which `retention` is landed. Weights are in grams."""

    selectivity: Floats
    weight: Floats
    retention: Floats
    discard_weight: Floats

    @property
    def has_discards(self) -> bool:
        return bool((self.retention < 1).any())


class Selection:
    def __init__(self, run: Run) -> None:
        self.layout = run.layout
        self.index = run.report.table("AGE_SELEX", "factor").index("factor", "fleet", "yr", "seas", "morph")
        fates = [key.split()[2] for key in self.index.offsets if key.startswith("dead_nums ")]
        self.fates_year = fates[0] if fates else self.layout.start_year

    def fished_by(self, fishery: Fishery) -> list[Component]:
        return [c for c in self.layout.components if c.area == fishery.area]

    def _latest(self, factor: str, fleet: object, year: int, season: int, morph: int) -> Floats:
        """Where a year has no row, the one before it holds."""
        earlier = range(year, min(year, self.layout.end_year) - 1, -1)
        year = next((each for each in earlier if self.index.get(factor, fleet, each, season, morph)), year)
        return self.layout.by_age(self.index.line(factor, fleet, year, season, morph))

    def output(self, years: Sequence[int]) -> Floats:
        """Spawning output per fish, maturity included. Males have none."""
        layout = self.layout

        def of(year: int, c: Component) -> Floats:
            if c.sex != 1:
                return np.zeros(layout.ages)
            return self._latest("Fecund", "NA", year, layout.spawning_season, c.morph)

        return np.array([[[of(year, c) for c in layout.components]] for year in years])

    def catching(self, fishery: Fishery, years: Sequence[int]) -> Catching:
        layout, components, number = self.layout, self.fished_by(fishery), fishery.number

        def yearly(factor: str) -> Floats:
            cells = [(year, season, c.morph) for year in years for season in layout.seasons for c in components]
            values = [self._latest(factor, number, *cell) for cell in cells]
            return np.reshape(values, (len(years), len(layout.seasons), len(components), layout.ages))

        def once(factor: str) -> Floats:
            keys = [[(factor, number, self.fates_year, s, c.morph) for c in components] for s in layout.seasons]
            return np.array([[layout.by_age(self.index.line(*key)) for key in season] for season in keys])

        caught, dead, kept, caught_kg, dead_kg, kept_kg = map(once, _FATES)
        weight = GRAMS * yearly("bodywt")
        mean_kg = _ratio(caught_kg, caught)
        return Catching(
            selectivity=yearly("Asel2") * _ratio(dead, caught),
            weight=weight * _ratio(_ratio(kept_kg, kept), np.where(kept > 0, mean_kg, 0)),
            retention=np.broadcast_to(np.minimum(_ratio(kept, dead), 1), weight.shape),
            discard_weight=weight
            * _ratio(_ratio(np.maximum(dead_kg - kept_kg, 0), dead - kept), np.where(dead > kept, mean_kg, 0)),
        )

    def pulse_mortality(self, year: int, harvest_rates: Floats) -> float | None:
        """Σ over seasons of −ln(1 − the largest share of an age that is taken), in the component that loses most."""
        layout = self.layout
        taken = np.zeros((len(layout.seasons), len(layout.components), layout.ages))
        for fishery, rates in zip(layout.fisheries, harvest_rates, strict=True):
            fished = [c.area == fishery.area for c in layout.components]
            if rates.any() and any(fished):
                if not self.index.get("Asel2", fishery.number, year, 1, self.fished_by(fishery)[0].morph):
                    return None
                taken[:, fished] += rates[:, None, None] * self.catching(fishery, [year]).selectivity[0]
        return float((-np.log1p(-taken.max(axis=2))).sum(axis=0).max()) if taken.max() < 1 else None

    def fleet(self, fishery: Fishery) -> Fleet:
        layout, components = self.layout, self.fished_by(fishery)
        catching = self.catching(fishery, layout.years)

        def at_age(values: Floats, source: str) -> AtAge:
            return AtAge(f"AGE_SELEX: {source}", rows(values, layout.start_year, components))

        names = tuple(c.name for c in components) if len(components) < len(layout.components) else None
        if not catching.has_discards:
            return Fleet(fishery.name, at_age(catching.selectivity, "Asel2"), at_age(catching.weight, "bodywt"), names)
        return Fleet(
            fishery.name,
            selectivity=at_age(catching.selectivity, "Asel2, less the discards that survive"),
            weight=at_age(catching.weight, "bodywt, for the fish that are kept"),
            components=names,
            retention=at_age(catching.retention, "sel*ret_nums over dead_nums"),
            discard_weight=at_age(catching.discard_weight, "bodywt, for the discards that die"),
        )


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """1 where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.ones_like(top), where=bottom > 1e-100)
