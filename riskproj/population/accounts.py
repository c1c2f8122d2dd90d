"""One year's spawners and catch, from numbers on 1 January and rates that hold all year. Any shapes that broadcast."""

import numpy as np

from riskproj.arrays import Floats
from riskproj.population.biomass import mean_survival


def spawners_at_age(numbers: Floats, weight: Floats, maturity: Floats, deaths_before: Floats) -> Floats:
    """N w m exp(−D), where D = p_F F + p_M M is the mortality before spawning."""
    return numbers * weight * maturity * np.exp(-deaths_before)


def catch_at_age(numbers: Floats, fishing: Floats, total_mortality: Floats) -> Floats:
    """Baranov's C = N F (1 − exp(−Z)) / Z, in numbers."""
    return numbers * fishing * mean_survival(total_mortality)
