"""Several sources make one analysis, in which each member does what it would do alone."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest

from riskproj.importers.assessment import Year
from riskproj.importers.parts import Spawning


def means(result, quantity):
    return np.array([year[quantity]["mean"] for year in result["years"]])


def two_ages(made, **changes):
    weight = made.at_age(500, 1000)
    point = {"numbers.stock.1": 0.001, "numbers.stock.2": 0.0005}
    fleets = (made.fleet(selectivity=made.at_age(0.5, 1), weight=weight),)
    biology = {"mortality": made.at_age(0.3, 0.1), "spawning": Spawning(weight)}
    return made(ages=(1, 2), point=point, fleets=fleets, **biology, **changes)


def curve(made, steepness, **more):
    return made.recruits(kind="beverton_holt", steepness=steepness, r0=0.001, b0=4000.0, sigma=0, **more)


RULE = {"kind": "f_ramp", "parameters": {"fishing_mortality": 0.4, "upper_t": 3000.0}}
PAIRS = {
    "biology": lambda made: (made(), made(mortality=made.at_age(0.5, 0.4, 0.3))),
    "recruitment": lambda made: (
        made(recruitment=curve(made, 0.6)),
        made(recruitment=curve(made, "h", times=0.5), point={**made().point, "h": 0.9}),
    ),
    "yearly values": lambda made: (
        made(recruitment=curve(made, 0.6, times={2021: 0.5, 2023: 2.0})),
        made(recruitment=curve(made, 0.6, times={2021: 1.0, 2022: 3.0})),
    ),
    "discards": lambda made: (
        made(),
        made(fleets=(made.fleet(selectivity=made.at_age(0.5, 1, 1), retention=made.at_age(0, 1, 1)),)),
    ),
    "plan": lambda made: (
        made(),
        made(plan=(made.fishing(2020, 2020), made.fishing(2021, 2022, "fishing_mortality", 0.1, 0.6))),
    ),
    "kind of fishing": lambda made: (
        made(),
        made(plan=(made.fishing(2020, 2021, "tonnes", 50.0, 70.0), made.fishing(2022, 2022))),
    ),
    "rule": lambda made: (
        made(plan=(replace(made.fishing(2020, 2022), kind="rule", amounts=()),), rule=RULE),
        made(),
    ),
    "ages": lambda made: (made(), two_ages(made)),
    "fleets": lambda made: (
        made(
            fleets=(made.fleet(), made.fleet("pots")),
            plan=(made.fishing(2020, 2022, shares={"trawl": (1,), "pots": (2,)}),),
        ),
        made(
            fleets=(made.fleet("line", selectivity=made.at_age(0, 0.5, 1)), made.fleet()),
            plan=(made.fishing(2020, 2022, shares={"line": (3.0,), "trawl": (1.0,)}),),
        ),
    ),
    "one fleet and two": lambda made: (made(), PAIRS["fleets"](made)[1]),
}


@pytest.mark.parametrize("difference", PAIRS)
@pytest.mark.parametrize("variables", [{}, {"catch": 200}])
def test_an_ensembles_mean_is_the_mean_of_its_members_alone(ran, made, difference, variables):
    members = PAIRS[difference](made)
    alone, together = [ran(member, "--point", **variables) for member in members], ran(*members, "--point", **variables)
    assert not np.allclose(*(means(each, "spawners_t") for each in alone))
    for quantity in ("spawners_t", "catch_t"):
        assert means(together, quantity) == pytest.approx(sum(means(each, quantity) for each in alone) / 2)


def test_a_member_keeps_its_own_reference_points_beside_one_with_other_biology_for_them(cli, imported, made):
    def unfished(*members):
        analysis = imported(*members, "--point", "--force", "--json").json["analysis"]
        return cli("reference", analysis, "--json").json["unfished_spawners"]["mean"]

    line = {"fleets": (made.fleet("line"),), "plan": (made.fishing(2020, 2022, shares={"line": (1.0,)}),)}
    own = {"mortality": made.at_age(0.4, 0.4, 0.4), "fleets": {"line": {"selectivity": made.at_age(0, 1, 1)}}}
    first = made(reference={"allocation": {"trawl": [1.0]}, "spr": [0.4]})
    second = made(reference={"allocation": {"line": [1.0]}, "spr": [0.5], **own}, **line)
    by_hand = [400 + 800 * exp(-m) + 1600 * exp(-2 * m) / (1 - exp(-m)) for m in (0.2, 0.4)]
    assert unfished(first, second) == pytest.approx(np.mean(by_hand))


def test_members_count_equally_however_many_draws_they_have(ran, made):
    many = made(uncertainty="mcmc", draws={"numbers.stock.1": np.full(400, 0.003)})
    result = ran(made(), many)
    assert means(result, "spawners_t")[0] == pytest.approx((1500 + 2500) / 2)
    assert "too low" in result["draws"]["notice"]


def test_each_member_has_its_own_level(ran, made):
    """Both have 1916 t in 2021: above a fifth of 9000 t, and below a fifth of 10,000 t."""
    assert ran(made(unfished=9000.0), made(unfished=10_000.0))["risks"]["low_spawners"]["risk"] == pytest.approx(0.5)


def test_each_member_is_replayed_and_the_one_that_differs_is_named(imported, made):
    right = made(forecast=(Year(2021, 400 + 2500 * exp(-0.5)),))
    done = imported(right, replace(right, mortality=made.at_age(0.3, 0.3, 0.3)), "--json").json
    assert done["replay"] == {"status": "differs", "largest_error": pytest.approx(0.0753, abs=1e-4)}
    assert "for b:" in done["warnings"][0]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (lambda made: made(start_year=2021), "first years"),
        (lambda made: made(advice_year=2021), "--advice-year"),
        (lambda made: made(components=("female", "male")), "components"),
        (lambda made: made(recruitment=curve(made, 0.7)), "recruitment.future.kind"),
        (lambda made: two_ages(made, plus_group=False), "no plus group"),
    ],
)
def test_what_cannot_be_joined_is_refused_by_name(imported, made, out, other, words):
    outcome = imported(made(), other(made))
    assert outcome.status == 2 and words in outcome.err and not out.exists()


def test_members_whose_levels_are_different_columns_keep_them_in_tonnes(ran, made):
    """Both have 1916 t in 2021: above a fifth of 9000 t, and below a fifth of 10,000 t."""
    point = {**made().point, "virgin_t": 9000.0, "unfished_t": 10_000.0}
    members = (made(unfished=column, point=point) for column in ("virgin_t", "unfished_t"))
    assert ran(*members)["risks"]["low_spawners"]["risk"] == pytest.approx(0.5)
