"""The tables that an FLStock and a set of Lowestoft files both have, and the forecast of FLR's stf() and fwd()."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.importers.assessment import Assessment
from riskproj.importers.ices.forecast import Heading, usual_forecast
from riskproj.importers.ices.stock import AGES_AND_COMPONENTS, Fishery, Series, Stock, quotient
from riskproj.importers.ices.units import Units

YEARS_AVERAGED = 3


@dataclass(frozen=True, eq=False)
class Catches:
    """One fleet's catch. What the files lack is all NaN."""

    numbers: Series
    weight: Series
    landed: Series
    landed_weight: Series
    discarded: Series
    discard_weight: Series

    @property
    def _parts(self) -> tuple[Floats, Floats]:
        """Landings and discards in numbers. Negative ones are a code for missing."""
        landed, discarded = self.landed.values, self.discarded.values
        return np.where(landed < 0, np.nan, landed), np.where(discarded > 0, discarded, 0)

    @property
    def mean_weight(self) -> Series:
        """Where the files give none, it is that of the landings and discards together."""
        landed, discarded = self._parts
        mass = landed * self.landed_weight.values + np.where(discarded > 0, discarded * self.discard_weight.values, 0)
        mixed = np.where(discarded > 0, quotient(mass, landed + discarded), self.landed_weight.values)
        return replace(self.weight, values=np.where(np.isnan(self.weight.values), mixed, self.weight.values))

    @property
    def sum_of_products(self) -> Floats:
        """Shape (years, draws), and 0 in a year with no data."""
        numbers = np.where(self.numbers.values >= 0, self.numbers.values, np.add(*self._parts))
        return np.nansum(numbers * self.mean_weight.values, axis=AGES_AND_COMPONENTS)

    def fishery(self, name: str, fishing: Series) -> Fishery:
        landed, discarded = self._parts
        share = Series(f"the share of {self.landed.source} in the catch", quotient(landed, landed + discarded))
        return Fishery(name, fishing, self.mean_weight, share, self.landed_weight)


def first_positive(*totals: Floats) -> Floats:
    """For each year, the first of these that is above 0; NaN if none is."""
    return np.select(np.broadcast_arrays(*(total > 0 for total in totals)), totals, np.nan)


def years_with(total: Floats) -> Bools:
    return np.any(total > 0, axis=1)


def stf(heading: Heading, stock: Stock, units: Units, products: Floats, notes: Sequence[str]) -> Assessment:
    """The history's catch is the sum of `products` of catch numbers and weights, unless it is far from the model's."""
    assessment = usual_forecast(heading, stock, units, YEARS_AVERAGED)
    history = []
    for year in assessment.history:
        catch_t = float(np.median(products[year.year - stock.first_year])) * units.tonnes
        is_near = year.catch_t and 1 / 3 < catch_t / year.catch_t < 3
        history.append(replace(year, catch_t=catch_t) if is_near else year)
    method = (
        f"The forecast is that of FLR's stf() and fwd(): biology and F at age are means of the last {YEARS_AVERAGED} "
        'years, and recruits are their geometric mean with no variation. To let them vary, put kind = "resample" '
        "in place of `kind` and `mean` under [recruitment]."
    )
    later, start = stock.numbers.values[stock.start + 1 :], assessment.start_year
    warnings = list(assessment.warnings)
    if (later[:, 1:] > 0).any():
        warnings.append(f"{stock.numbers.source} lacks some ages after {start}, so the forecast starts from that year")
    elif later.size:
        notes = [*notes, f"The numbers end in {start}; what the stock holds for later years is not used."]
    notes = (method, *notes, *assessment.notes)
    return replace(assessment, history=tuple(history), notes=notes, warnings=tuple(warnings))
