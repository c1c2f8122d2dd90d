"""Equilibria against closed forms, and against SciPy's optimisers on a cohort followed age by age."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from riskproj.population.equilibrium import recruits
from riskproj.population.equilibrium.curves import Pattern, curves
from riskproj.population.equilibrium.points import Equilibrium
from riskproj.population.equilibrium.year import Count, Entry, Fishing, Movement, Period, Pulse, Year, per_recruit


def column(*values):
    return np.array(values, dtype=float)[:, None, None]


def equilibrium(steps, plus_group=True, curve=np.ones_like):
    found = curves(Year(steps, plus_group), Pattern(np.ones((1, 1)), 5.0, 0.95))
    (spawners,) = found.counts
    return Equilibrium(spawners, spawners, found.grams, found.of_efforts(lambda efforts: efforts[0]), curve)


def one_age(mortality, curve=np.ones_like):
    """Fish of 1 g that are all alike. Spawners per recruit are 1 / Z on average, and the yield is F / Z."""
    fishing, natural = Fishing(column(1)[None], column(1)[None]), np.reshape(mortality, (1, 1, -1))
    mean = Count(column(1), natural, fishing, is_mean=True)
    return equilibrium([Entry(column(1)), mean, Period(natural, fishing)], curve=curve)


@pytest.mark.parametrize(("plus_group", "oldest"), [(False, 1 / 16), (True, 1 / 16 / (1 - 1 / 4))])
def test_a_cohort_that_a_pulse_and_nature_each_halve(plus_group, oldest):
    weight = column(1, 2, 4)
    pulse = Pulse(Fishing(column(1, 1, 1)[None], weight[None]))
    steps = [Entry(column(1, 0, 0)), Count(weight), pulse, Period(column(1, 1, 1) * np.log(2))]
    found = per_recruit(Year(steps, plus_group), np.array([[0.5]]))
    assert found.counts.item() == found.exploitable.item() == pytest.approx(1 + 2 / 4 + 4 * oldest)


def test_fish_that_move_pile_up_where_they_go():
    """Half survive a year, and half of those in the west move east: w = (w + 1) / 4 and e = (w + 1) / 4 + e / 2."""
    west, east = np.array([[[1.0], [0.0]]]), np.array([[[0.0], [1.0]]])
    moves = Movement(np.array([[0.5, 0.5], [0, 1]])[:, None, :, None])
    steps = [Count(west), Count(east), Entry(west), Period((west + east) * np.log(2)), moves]
    assert per_recruit(Year(steps, True), np.zeros((1, 1))).counts[:, 0] == pytest.approx([1 / 3, 2 / 3])


def test_points_of_a_stock_of_one_age():
    m = np.array([0.03, 0.2, 0.8])
    a, b = 10.0, 2.0
    stock = one_age(m, lambda phi: recruits.beverton_holt(phi, a, b))
    f = stock.fishing_mortality.at
    assert stock.unfished_spawners == pytest.approx(a / m - b, rel=1e-9)
    assert f(stock.spr(0.4)) == pytest.approx(1.5 * m, rel=1e-6)  # M / Z = 0.4
    assert f(stock.f_0_1()) == pytest.approx((np.sqrt(10) - 1) * m, rel=1e-6)  # M / Z² = 0.1 / M
    f_msy = np.sqrt(a * m / b) - m  # Y = a F / Z − b F
    assert f(stock.msy()) == pytest.approx(f_msy, rel=1e-6)
    assert stock.yield_kt(stock.msy()) == pytest.approx(a * f_msy / (m + f_msy) - b * f_msy, rel=1e-7)
    assert f(stock.unfished_share(0.4)) == pytest.approx(a / (0.4 * (a / m - b) + b) - m, rel=1e-6)
    assert np.isposinf(stock.f_max()).all()  # F / Z never stops rising


def test_a_hockey_stick_yields_most_at_the_edge_of_collapse():
    stock = one_age([0.2], lambda phi: recruits.hockey_stick(phi, 10.0, 20.0))
    assert stock.fishing_mortality.at(stock.msy()) == pytest.approx(0.3, rel=1e-6)  # 10 / Z = 20
    assert stock.yield_kt(stock.msy()) == pytest.approx(6, rel=1e-6)
    assert np.isnan(stock.unfished_share(0.3))  # 15 lies below the breakpoint


def test_a_stock_that_cannot_replace_itself_or_never_dies_has_no_points():
    stock = one_age([0.2, 0.6, 0.0], lambda phi: recruits.beverton_holt(phi, 1.0, 2.0))
    for values in (stock.unfished_spawners, stock.msy(), stock.unfished_share(0.4)):
        assert np.isnan(values).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("solved", "curve"),
    [
        (recruits.beverton_holt, lambda s: 3 * s / (5 + s)),
        (recruits.ricker, lambda s: 3 * s / 5 * np.exp(1 - s / 5)),
        (lambda *given: recruits.shepherd(*given, 2.0), lambda s: 3 * s / 5 / (1 + (s / 5) ** 2)),
        (recruits.hockey_stick, lambda s: 3 * np.minimum(s / 5, 1)),
    ],
)
def test_equilibrium_recruits_are_where_generations_end_up(solved, curve):
    phi, number = np.array([0.3, 1.0, 2.0, 3.0]), np.ones(4)
    for _ in range(2000):
        number = curve(phi * number)
    assert solved(phi, 3.0, 5.0) == pytest.approx(number, abs=1e-12)
    assert recruits.of_any_curve(phi, curve) == pytest.approx(number, abs=1e-12)


def test_a_straight_line_has_no_equilibrium_with_fish_in_it():
    assert recruits.of_any_curve(np.array([0.5, 2.0]), lambda s: s) == pytest.approx([0, np.nan], nan_ok=True)


def test_of_two_stages_the_higher_holds_while_it_can():
    found = recruits.of_stages(np.array([20.0, 4.0, 2.0]), [np.ones(1), np.full(1, 3.0)], [np.full(1, 10.0)])
    assert found.tolist() == [3, 3, 1]


@pytest.mark.parametrize("seed", range(25))
def test_points_of_any_life_history_agree_with_scipy(seed):
    generator = np.random.default_rng(seed)
    ages, m = np.arange(generator.integers(8, 80)), np.exp(generator.uniform(np.log(0.03), 0))
    adult = min(len(ages) / 3, 1.5 / m)
    selectivity, maturity = (
        1 / (1 + np.exp((adult * generator.uniform(0.4, 1.1) - ages) / (adult * generator.uniform(0.05, 0.3))))
        for _ in range(2)
    )
    weight = (1 - np.exp(-(ages + 0.5) / adult)) ** 3

    def exact(f):
        z = m + f * selectivity
        numbers = np.exp(z - np.cumsum(z))
        numbers[-1] /= 1 - np.exp(-z[-1])
        return numbers @ (maturity * weight), numbers @ (weight * f * selectivity / z * (1 - np.exp(-z)))

    unfished = exact(0)[0]
    b = unfished / generator.uniform(3, 12)
    crash = brentq(lambda f: exact(f)[0] - b, 0, 1000) if exact(5)[0] < b else 5
    best = minimize_scalar(lambda f: (b / exact(f)[0] - 1) * exact(f)[1], bounds=(0, crash), options={"xatol": 1e-10})

    fishing = Fishing(column(*selectivity)[None], column(*selectivity * weight)[None])
    steps = [Entry(column(*ages == 0)), Count(column(*maturity * weight)), Period(column(*m + 0 * ages), fishing)]
    stock = equilibrium(steps, curve=lambda phi: recruits.beverton_holt(phi, 1.0, b))
    f_40 = brentq(lambda f: exact(f)[0] - 0.4 * unfished, 0, 5)
    assert stock.fishing_mortality.at(stock.spr(0.4)) == pytest.approx(f_40, rel=2e-6)
    assert stock.fishing_mortality.at(stock.msy()) == pytest.approx(best.x, rel=2e-5)
    assert stock.yield_kt(stock.msy()) == pytest.approx(-best.fun, rel=2e-6)
