"""A rule that sets fishing mortality, such as the ICES advice rule or 40:10."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from riskproj.arrays import Floats
from riskproj.files.settings import problem
from riskproj.rules.general import Limited, Limits
from riskproj.rules.parameters import Amount, Share
from riskproj.rules.shapes import Values, position

EFFORTS = ("fishing_mortality", "mean_fishing_mortality", "harvest_rate")


class FRamp(Limits):
    """No fishing up to `lower_t`, and the full F from `upper_t`. Its limits hold for the catch that the F gives."""

    fishing_mortality: Amount | None = None
    mean_fishing_mortality: Amount | None = None
    harvest_rate: Amount | None = None
    lower_t: Amount = 0
    upper_t: Amount = 0
    form: Literal["ices", "40:10"] = "ices"
    floor: Share = 0  # the share of F that is left at the lower point
    buffer: Amount = 1
    buffer_on: Literal["f", "catch"] = "f"

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if len(given := [name for name in EFFORTS if getattr(self, name) is not None]) != 1:
            raise problem(f"needs exactly one of {', '.join(EFFORTS)}, but has {' and '.join(given) or 'none of them'}")
        if self.form == "40:10" and "lower_t" not in self.model_fields_set:
            raise problem("the key 'lower_t' is missing; 40:10 puts it at 10% of the unfished biomass")
        return self._in_order("lower_t", "upper_t")

    @property
    def full(self) -> Values:
        """The F above the upper point, before any buffer."""
        return next(value for name in EFFORTS if (value := getattr(self, name)) is not None)

    def effort(self, biomass_t: Values) -> Floats:
        """F = full × buffer × share."""
        return self.full * (self.buffer if self.buffer_on == "f" else 1.0) * self.share(biomass_t)

    def share(self, biomass_t: Values) -> Floats:
        """floor + (1 − floor) g. Between the points, with s = (B − lower) / (upper − lower):

        ices:   g = s, so F is linear in B.
        40:10:  g = s upper / B, so the catch is nearly linear in B.

        Below the lower point, the floor falls in proportion to B.
        """
        ramp = position(biomass_t, self.lower_t, self.upper_t)
        if self.form == "40:10":
            ramp = ramp * np.maximum(self.upper_t / np.maximum(biomass_t, 1e-100), 1.0)
        floor = self.floor * np.where(biomass_t < self.lower_t, biomass_t / np.maximum(self.lower_t, 1e-100), 1.0)
        return floor + (1 - self.floor) * ramp

    def limited(self, catch_t: Floats, biomass_t: Values, previous_tac_t: Values) -> Limited:
        """The TAC that follows from the catch which its F gives."""
        return self.apply(catch_t * (self.buffer if self.buffer_on == "catch" else 1.0), biomass_t, previous_tac_t)
