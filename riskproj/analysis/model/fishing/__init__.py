"""Fishing, from what the file asks to what the fish lose.

An `Order` is one amount for one period, with a `Pattern` that shares it among fleets, components and seasons. It
becomes `Haul`s, through a `Target` where the effort has to be found by looking ahead. Hauls become steps.
"""

from riskproj.analysis.model.fishing.fleet import Fleet
from riskproj.analysis.model.fishing.haul import (
    CATCH,
    FISHING_MORTALITY,
    LANDINGS,
    MEAN_F,
    NUMBERS,
    RELEASED,
    SHORTFALL,
    Haul,
)
from riskproj.analysis.model.fishing.taking import fishing_steps

__all__ = [
    "CATCH",
    "FISHING_MORTALITY",
    "LANDINGS",
    "MEAN_F",
    "NUMBERS",
    "RELEASED",
    "SHORTFALL",
    "Fleet",
    "Haul",
    "fishing_steps",
]
