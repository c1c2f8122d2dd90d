import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares

from riskproj.recruitment.curves import CURVES, fit
from riskproj.recruitment.variation import interpolated, resampled

STICK = CURVES["hockey_stick"]


def sum_squares(spawners, recruits, b):
    residuals = np.log(recruits)[:, None] - np.log(np.minimum(spawners[:, None] / b, 1))
    return ((residuals - residuals.mean(axis=0)) ** 2).sum(axis=0)


@pytest.mark.parametrize("series", ["frasyr_pma", "msy_saithe"])
def test_the_hockey_stick_is_the_exact_optimum_of_a_real_series(reference, series):
    data = pd.read_csv(reference / "hockey_stick" / f"{series}.csv")
    expected = pd.read_csv(reference / "hockey_stick" / "expected.csv", index_col="series").loc[series]
    found = fit(STICK, data[["spawners"]].to_numpy(float), data[["recruits"]].to_numpy(float))
    assert [found.a[0] / found.b[0], found.b[0], found.sigma[0]] == pytest.approx(
        [expected.a, expected.b, expected.sigma], rel=1e-6
    )
    assert -len(data) / 2 * (np.log(2 * np.pi * found.sigma[0] ** 2) + 1) == pytest.approx(expected.loglik, abs=1e-6)


@given(st.integers(0, 10**6), st.integers(3, 40), st.booleans())
def test_no_grid_point_beats_the_hockey_stick(seed, years, ties):
    rng = np.random.default_rng(seed)
    spawners = rng.lognormal(4, 1, (years, 10))
    spawners = np.ceil(spawners / 30) * 30 if ties else spawners
    recruits = np.minimum(spawners, 60) * rng.lognormal(0, 0.8, (years, 10))
    for s, r, b in zip(spawners.T, recruits.T, fit(STICK, spawners, recruits).b, strict=True):
        grid = np.concatenate([np.geomspace(s.min(), s.max(), 2000), s])
        assert s.min() <= b <= s.max()
        assert sum_squares(s, r, b)[0] <= sum_squares(s, r, grid).min() + 1e-9


def test_a_breakpoint_at_either_end_of_the_data_is_flagged():
    spawners = np.array([[10.0], [20], [40], [80]]) * np.ones(3)
    recruits = np.array([[5.0, 1, 1], [5, 2, 2], [5, 4, 3], [4, 9, 3]])  # flat, still rising, and bent at 30
    found = fit(STICK, spawners, recruits)
    assert found.b == pytest.approx([10, 80, 30])
    assert found.at_edge.tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("kind", "formula"),
    [("beverton_holt", lambda s, a, b: a * s / (b + s)), ("ricker", lambda s, a, b: np.e * a / b * s * np.exp(-s / b))],
)
def test_smooth_curves_agree_with_a_general_optimiser(kind, formula):
    rng = np.random.default_rng(5)
    spawners = rng.uniform(5, 200, 40)
    recruits = formula(spawners, 30, 60) * rng.lognormal(0, 0.3, 40)
    best = least_squares(lambda p: np.log(recruits / formula(spawners, *np.exp(p))), [3, 4], xtol=1e-14, ftol=1e-14)
    found = fit(CURVES[kind], spawners[:, None], recruits[:, None])
    assert [found.a[0], found.b[0]] == pytest.approx(np.exp(best.x), rel=1e-5)
    assert found.sigma[0] == pytest.approx(np.sqrt(np.mean(best.fun**2)))
    assert found.autocorrelation[0] == pytest.approx(best.fun[1:] @ best.fun[:-1] / (best.fun @ best.fun), abs=1e-5)
    assert found.last_residual[0] == pytest.approx(best.fun[-1], abs=1e-5)


@pytest.mark.parametrize("kind", [kind for kind, curve in CURVES.items() if curve.locate])
def test_a_series_with_one_biomass_gives_a_finite_fit_flagged_as_unlocated(kind):
    found = fit(CURVES[kind], np.full((5, 1), 50.0), np.arange(1.0, 6)[:, None])
    assert np.isfinite([found.a, found.b, found.sigma]).all()
    assert found.at_edge == 1


def test_history_is_resampled_by_year_and_interpolated_by_rank():
    history, uniform = np.array([[30.0], [10], [20]]), np.array([0, 0.25, 0.5, 0.99])
    assert resampled(history, uniform).tolist() == [30, 30, 10, 20]
    assert interpolated(history, uniform) == pytest.approx([10, 15, 20, 29.8])
