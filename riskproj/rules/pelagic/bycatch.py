"""The three sardine bycatch allowances (TABs), each a running total for the year (OMP-08, A.5, A.9, A.15)."""

import numpy as np

from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.rules.parameters import Amount, Parameters
from riskproj.rules.shapes import Values


class BycatchParameters(Parameters):
    """The defaults are OMP-08's."""

    tab_round_herring_t: Amount = 3_500  # TAB_rh, adult sardine caught with round herring
    tab_additional_t: Amount = 2_000  # TAB_ads, the most in the additional season


def expected_ratio(sardine_survey_t: Values) -> Floats:
    """γ = 0.1 + 0.1 / (1 + exp(-0.0025 (B - 2000))), B in kt: juvenile sardine per tonne of anchovy."""
    return 0.1 + 0.1 / (1 + np.exp(-0.0025 * (sardine_survey_t / TONNES_PER_KT - 2000)))


def observed_ratio(ratio_survey: Values, ratio_catch: Values) -> Floats:
    """r, the mean of the juvenile sardine to anchovy ratios in the May survey and the May catch."""
    return np.add(ratio_survey, ratio_catch) / 2


def january(gamma: Values, tac1_t: Values, p: BycatchParameters) -> Floats:
    """TAB1 = γ TAC1 + TAB_rh."""
    return np.multiply(gamma, tac1_t) + p.tab_round_herring_t


def june(gamma: Values, ratio: Values, tac1_t: Values, tac2_t: Values, p: BycatchParameters) -> Floats:
    """TAB2 = max(γ, r) TAC1 + r (TAC2 - TAC1) + TAB_rh."""
    return np.maximum(gamma, ratio) * tac1_t + ratio * (tac2_t - tac1_t) + p.tab_round_herring_t


def september(gamma: Values, tab2_t: Values, tac2_t: Values, tac3_t: Values, p: BycatchParameters) -> Floats:
    """TAB3 = TAB2 + min(TAB_ads, γ (TAC3 - TAC2))."""
    return tab2_t + np.minimum(p.tab_additional_t, gamma * (tac3_t - tac2_t))
