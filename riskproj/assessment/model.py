"""From the sampler's coordinates to the stock's history.

The coordinates are a standard normal z for each prior, a z for each year's movement, and the logarithm of
each year's recruits. The surveys say much about recruits, so sampling these directly mixes faster than
sampling their deviations from the curve. The last axis of every array runs over draws.
"""

from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.assessment.components import Component
from riskproj.assessment.dynamics import run_history
from riskproj.assessment.priors import Positive, Share, logistic
from riskproj.assessment.settings import Assessment


@dataclass(frozen=True, eq=False)
class History:
    """What a set of coordinates says about the stock. Yearly arrays are (year, component, draw)."""

    values: dict[str, Floats]
    """The value of each prior, by name."""
    weight_g: Floats
    selectivity: Floats
    numbers_bn: Floats
    """(component, age, draw) in the last year that was run."""
    recruits_bn: Floats
    """The final year's recruits are 0 here, since no survey has seen them."""
    biomass_kt: Floats
    spawners_kt: Floats
    rate: Floats
    """The harvest rate of fully selected fish that the year's catch asked for."""
    moving: Floats
    """(year, draw): the share of 1-year-olds that moved."""


class Model:
    """The layout of the coordinates, and the history that follows from them."""

    def __init__(self, settings: Assessment, catch_kt: Floats) -> None:
        self.settings, self.catch_kt = settings, catch_kt
        self.priors = _priors(settings)
        free = [name for name, prior in self.priors.items() if not prior.is_fixed]
        self._row = {name: row for row, name in enumerate(free)}
        movement = settings.movement
        moves = range(movement.first_year, settings.years.stop) if movement else range(0)
        normal = free + [f"movement.{year}" for year in moves]
        self._moves = slice(len(free), len(normal))
        self.normal_count = len(normal)
        self.names = normal + [f"recruits.{c}.{year}" for year in settings.years[:-1] for c in settings.names]

    def log_recruits(self, coordinates: Floats) -> Floats:
        """The rows that hold ln R, as (year, component, draw) without the final year."""
        return coordinates[self.normal_count :].reshape(-1, len(self.settings.names), coordinates.shape[1])

    def history(self, coordinates: Floats, last_year: int | None = None) -> History:
        """Run the stock from the first year to `last_year`, for coordinates of shape (coordinate, draw)."""
        settings, stock, draws = self.settings, self.settings.stock, coordinates.shape[1]
        values = {name: prior.value(self._z(coordinates, name)) for name, prior in self.priors.items()}
        weight = np.outer(stock.weight_g, values["weight_multiplier"])
        selectivity = np.outer(settings.fishery.selectivity, np.ones(draws))
        selectivity[list(settings.fishery.multiplied_ages)] *= values["selectivity_multiplier"]
        recruits = np.zeros((len(settings.years), len(settings.names), draws))
        np.exp(self.log_recruits(coordinates), out=recruits[:-1])
        recruits = recruits[: None if last_year is None else last_year - stock.first_year + 1]
        numbers = self._first_numbers(values)
        route, moving = self._movement(coordinates)
        biomass, spawners, rate = run_history(
            numbers,
            recruits,
            weight,
            selectivity,
            np.array(stock.mortality),
            self.catch_kt,
            settings.fishery.highest_rate,
            route,
            moving,
            values.get("older_movement_ratio", np.zeros(draws)),
            stock.spawners_from_age,
        )
        return History(values, weight, selectivity, numbers, recruits, biomass, spawners, rate, moving)

    def _z(self, coordinates: Floats, name: str) -> Floats:
        return coordinates[self._row[name]] if name in self._row else np.zeros(coordinates.shape[1])

    def _first_numbers(self, values: dict[str, Floats]) -> Floats:
        """N_a = N_1 exp(−decline (a − 1))."""
        decline = np.exp(-self.settings.stock.first_year_decline * (np.array(self.settings.ages) - 1))
        return np.array([np.outer(decline, values[f"first_age1.{name}"]) for name in self.settings.names])

    def _movement(self, coordinates: Floats) -> tuple[tuple[int, int], Floats]:
        """m_y = logistic(logit of the typical share + yearly_logit_sd z_y), and 0 before its first year."""
        settings, movement = self.settings, self.settings.movement
        moving = np.zeros((len(settings.years), coordinates.shape[1]))
        if movement is None:
            return (0, 0), moving
        typical = movement.share.logit(self._z(coordinates, "movement.typical"))
        yearly = movement.yearly_logit_sd * coordinates[self._moves]
        moving[movement.first_year - settings.stock.first_year :] = logistic(typical + yearly)
        return (settings.names.index(movement.source), settings.names.index(movement.target)), moving


def log_median_recruits(settings: Assessment, history: History, c: int) -> Floats:
    """ln R = ln(a min(S / b, 1)) for component `c`, by (year, draw); ln a if it has no breakpoint.

    In a span of years with a median of its own, that median stands in place of the curve.
    """
    component, values, spawners_kt = settings.components[c], history.values, history.spawners_kt[:, c]
    breakpoint = values.get(f"breakpoint.{component.name}")
    height = np.ones_like(spawners_kt) if breakpoint is None else np.minimum(spawners_kt / breakpoint, 1)
    median = values[f"asymptote.{component.name}"] * height
    for span in component.recruitment.spans or ():
        first, last = (settings.years.index(year) for year in span.years)
        median[first : last + 1] = values[span.column(component.name)]
    return np.log(median)


def _priors(settings: Assessment) -> dict[str, Positive | Share]:
    """Every prior, by the name of its column in the draws."""
    survey = settings.surveys
    priors: dict[str, Positive | Share] = {
        "weight_multiplier": settings.stock.weight_multiplier,
        "selectivity_multiplier": settings.fishery.multiplier,
        f"survey_bias.{survey.name}": survey.bias,
        f"survey_extra_sd.{survey.name}": survey.extra_sd,
    }
    for component in settings.components:
        priors |= _component_priors(component, survey.recruit_name)
    if settings.movement:
        priors["movement.typical"] = settings.movement.share
        priors["older_movement_ratio"] = settings.movement.older_ratio
    return priors


def _component_priors(component: Component, recruit_survey: str) -> dict[str, Positive]:
    curve, survey, index = component.recruitment, component.recruit_survey_bn, component.recruit_index
    priors = {
        "first_age1": component.first_age1_bn,
        "asymptote": curve.asymptote_bn,
        "breakpoint": curve.breakpoint_kt,
        "recruitment_sigma": curve.sigma,
        f"survey_bias.{recruit_survey}": survey.bias if survey else None,
        f"survey_extra_sd.{recruit_survey}": survey.extra_sd if survey else None,
        "index_bias": index.bias if index else None,
        "index_extra_sd": index.extra_sd if index else None,
    }
    spans = {span.column(component.name): span.median_bn for span in curve.spans or ()}
    return {f"{name}.{component.name}": prior for name, prior in priors.items() if prior} | spans
