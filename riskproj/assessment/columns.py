"""Turn the sampler's coordinates into the named columns that an analysis reads."""

import numpy as np

from riskproj.arrays import Floats
from riskproj.assessment.model import History, Model, log_median_recruits

_BLOCK = 2000


def draw_columns(model: Model, positions: Floats, year: int, rng: np.random.Generator) -> dict[str, Floats]:
    """Return the state in `year`, the parameters and the whole history, for `positions` (draw, coordinate).

    `rng` draws what the data do not touch: the last year's recruits and any assumed survey bias.
    """
    columns: dict[str, Floats] = {}
    for start in range(0, len(positions), _BLOCK):
        coordinates = np.ascontiguousarray(positions[start : start + _BLOCK].T)
        for name, values in _block(model, coordinates, year, rng).items():
            if name not in columns:
                columns[name] = np.empty(len(positions))
            columns[name][start : start + _BLOCK] = values
    return columns


def _block(model: Model, coordinates: Floats, year: int, rng: np.random.Generator) -> dict[str, Floats]:
    settings, history = model.settings, model.history(coordinates)
    recruits = _with_last_recruits(model, history, rng)
    numbers = model.history(coordinates, year).numbers_bn
    numbers[:, 0] = recruits[settings.years.index(year)]
    at_age = {
        "numbers": numbers,
        "selectivity": np.broadcast_to(history.selectivity, numbers.shape),
        "weight": np.broadcast_to(history.weight_g, numbers.shape),
    }
    columns = {
        f"{quantity}.{name}.{age}": values[c][age]
        for quantity, values in at_age.items()
        for c, name in enumerate(settings.names)
        for age in settings.ages
    }
    for age, mortality in enumerate(settings.stock.mortality):
        columns[f"mortality.{age}"] = np.full(coordinates.shape[1], mortality)
    return columns | history.values | _assumed_biases(model, history, rng) | _yearly(model, history, recruits)


def _with_last_recruits(model: Model, history: History, rng: np.random.Generator) -> Floats:
    """No survey has seen the last year's recruits, so they come from the curve: R = median exp(σ z)."""
    recruits = history.recruits_bn.copy()
    for c, name in enumerate(model.settings.names):
        deviation = history.values[f"recruitment_sigma.{name}"] * rng.standard_normal(recruits.shape[-1])
        recruits[-1, c] = np.exp(log_median_recruits(model.settings, history, c)[-1] + deviation)
    return recruits


def _assumed_biases(model: Model, history: History, rng: np.random.Generator) -> dict[str, Floats]:
    surveys = model.settings.surveys
    prefix, known = f"survey_bias.{surveys.recruit_name}", dict(history.values)
    for component in model.settings.components:
        if assumed := component.recruit_survey_bias:
            base = f"survey_bias.{surveys.name}" if assumed.times == surveys.name else f"{prefix}.{assumed.times}"
            known[f"{prefix}.{component.name}"] = known[base] * rng.uniform(*assumed.uniform, known[base].size)
    return {name: values for name, values in known.items() if name not in history.values}


def _yearly(model: Model, history: History, recruits: Floats) -> dict[str, Floats]:
    """The series by year. A year's harvest rate is its catch over the 1+ biomass of the census before."""
    settings, years = model.settings, model.settings.years
    with np.errstate(divide="ignore", invalid="ignore"):
        taken = model.catch_kt[:, :, None] * np.minimum(settings.fishery.highest_rate / history.rate, 1)
    series = {
        "spawners": (years, history.spawners_kt),
        "recruits": (years, recruits),
        "biomass": (years, history.biomass_kt),
        "harvest_rate": (years[1:], taken[1:] / history.biomass_kt[:-1]),
    }
    columns = {
        f"{quantity}.{name}.{year}": values[row, c]
        for quantity, (span, values) in series.items()
        for c, name in enumerate(settings.names)
        for row, year in enumerate(span)
    }
    if settings.movement:
        for year in range(settings.movement.first_year, years.stop):
            columns[f"movement.{year}"] = history.moving[years.index(year)]
    return columns
