"""January's bycatch allowance for 2006, which Cunningham and Butterworth give as 32,711 t."""

import pytest

from riskproj.rules.pelagic import bycatch

PUBLISHED_T = 32_711
OMP_04 = bycatch.BycatchParameters(tab_round_herring_t=10_000)


def test_the_inputs_of_that_january_give_the_allowance_once_gamma_has_three_decimals():
    # It was set before the surveys were corrected: sardine were put at 962,289 t and the anchovy TAC at 212,251 t.
    gamma = bycatch.expected_ratio(962_289)
    assert bycatch.january(round(gamma, 3), 212_251, OMP_04) == pytest.approx(PUBLISHED_T, abs=0.5)
    assert bycatch.january(gamma, 212_251, OMP_04) == pytest.approx(PUBLISHED_T, abs=11)


def test_the_corrected_surveys_give_a_tenth_of_a_percent_less(cli, root):
    ours_t = cli("rule", "omp04", root / "analyses/omp04-2006.toml", "--json").json["sardine_initial_tab_t"]
    assert ours_t / PUBLISHED_T == pytest.approx(0.999, abs=1e-4)
