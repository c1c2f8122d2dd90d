"""Many features at once, against a second projection in plain Python that follows docs/method.md.

Two areas and two fleets run for three years. Every input is a variable, and one pass changes each of them in turn,
so a step that is not run again when it should be gives a wrong number here.
"""

import math
import random
from itertools import product

import numpy as np
import pytest
from scipy.optimize import fsolve

from riskproj.analysis import dates
from riskproj.analysis.questions.years import projection, yearly_question
from riskproj.analysis.results.run import find_all

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
OWN = {"m": 0.5, "young": 0.3, "grams": 9.0, "a": 2.0, "b": 20_000.0, "move": 0.3, "ratio": 0.5, "first": 900.0}
OWN |= {"second": 500.0, "catch": 1500.0, "q": 0.8, "seen": 30_000.0, "cv": 0.4, "mature": 0.6, "floor": 24_000.0}
SIZES = [0.7, 1.0, 1.2, 1.6]


class Plan:
    """One combination of features. Time is in half months from the start."""

    def __init__(self, seed, youngest, timing):
        rng = random.Random(seed)
        self.youngest, self.timing, self.start = youngest, timing, 12 * 2020 + rng.randrange(12)
        self.plus, self.spawning = rng.random() < 0.7, rng.randrange(4) if youngest else 0
        self.first, self.last = rng.randrange(4), rng.randrange(6, 12)

    def __repr__(self):
        return f"{self.timing} from age {self.youngest}"

    def on(self, month):
        return dates.iso(self.start + month)

    def changes(self, when):
        def yearly(month, last=36):
            return {"on": self.on(month), "every_year_until": self.on(last)}

        def catch(fleet, tonnes, year, until):
            months = [self.on(12 * year + self.first), self.on(12 * year + self.last)]
            return {"fleet": fleet, "months": months, "tonnes": tonnes, "timing": self.timing} | until

        always = {"every_year_until": self.on(35)}
        stock = {"components": ["w", "s"], "ages": [self.youngest, self.youngest + 3], "plus_group": self.plus}
        stock |= {"start": self.on(0), "end": self.on(36), "mortality": "deaths"}
        stock |= {"numbers": ["size"] * 4, "weight": {"w": [3, "grams", 15, 20], "s": [4, 10, 18, 25]}}
        spawners = {"component": "w", "maturity": [0, "mature", 1, 1], "month": (self.start + self.spawning) % 12 + 1}
        return {
            "variables": OWN,
            "stock": stock,
            "at_age.deaths.by_year": {"2020": [0.9, "m", "m", 0.4], "2022": 0.3},
            "fleets": {"x": {"selectivity": ["young", 1, 1, 0.8]}, "y": {"selectivity": [1, 0.5, 0, 0], "weight": 6}},
            "biomass": {"spawners": spawners},
            "recruitment.r": {"kind": "hockey_stick", "spawners": "spawners", "a": "a", "b": "b", "sigma": 0},
            "recruits": [{**yearly(12), "model": "r", "component": "w"}],
            "movement": [
                {**yearly(0), "from": "w", "to": "s", "ages": self.youngest, "share": "move", "older_ratio": "ratio"}
            ],
            "catch": [
                catch("x", {"w": "first", "s": 700}, 0, {}),
                catch("y", {"w": "second"}, 0, always),
                catch("x", {"w": "catch"}, 1, always),
            ],
            "survey": [{"on": self.on(12), "of": {"component": "s"}, "tonnes": "seen", "cv": "cv", "bias": "q"}],
            "risks.low": {"years": [2021, 2022], "when": when, "of": "spawners", "below": "floor"},
            "years": {"spawners": "spawners"},
        }

    def project(self, size, v):
        """The spawners (t) of each year, and the survey's likelihood."""
        numbers, fishing, spawners = {"w": [size] * 4, "s": [size] * 4}, {}, []
        start_weight = {"w": [3, v["grams"], 15, 20], "s": [4, 10, 18, 25]}

        def weight(area, tau):
            w = start_weight[area]
            return [(1 - tau) * w[a] + tau * w[min(a + 1, 3)] for a in range(4)]

        def spawning(tau):
            return 1000 * dot(numbers["w"], weight("w", tau), [0, v["mature"], 1, 1])

        def fleets(area, year, tau, share):
            tonnes = (v["catch"] if year else v["first"]) if area == "w" else 700 * (year == 0)
            x = [v["young"], 1, 1, 0.8], weight(area, tau), share * tonnes / 1000
            return [x, ([1, 0.5, 0, 0], [6] * 4, share * v["second"] / 1000)] if area == "w" else [x]

        for year, half in product(range(3), range(24)):
            deaths, tau = [0.9, v["m"], v["m"], 0.4] if year < 2 else [0.3] * 4, half / 24
            if half == 0:
                for area, n in numbers.items() if year else ():
                    numbers[area] = [0, n[0], n[1], n[2] + n[3] * self.plus]
                if year and self.youngest:
                    numbers["w"][0] += v["a"] * min(spawners[-1] / v["b"], 1)
                for a in range(4):
                    leaving = numbers["w"][a] * v["move"] * (v["ratio"] if a else 1)
                    numbers["w"][a] -= leaving
                    numbers["s"][a] += leaving
                if year and not self.youngest:
                    numbers["w"][0] += v["a"] * min(spawning(0) / v["b"], 1)
                if year == 1:
                    miss = math.log(v["seen"] / (v["q"] * 1000 * dot(numbers["s"], weight("s", 0))))
                    likelihood = math.exp(-(miss**2) / (2 * v["cv"] ** 2)) / v["cv"]
            if half == 2 * self.spawning:
                spawners.append(spawning(tau))
            months, middle = self.last - self.first + 1, self.first + self.last + 1
            for area, n in numbers.items():
                if self.timing == "continuous" and half == 2 * self.first:
                    fishing[area] = baranov(n, deaths, fleets(area, year, middle / 24, 1), months / 12)
                elif self.timing == "pulse" and half == middle:
                    n = after_pulse(n, fleets(area, year, tau, 1))
                elif self.timing == "monthly" and half % 2 and self.first <= half // 2 <= self.last:
                    n = after_pulse(n, fleets(area, year, tau, 1 / months))
                f = fishing.get(area, [0] * 4) if self.first <= half // 2 <= self.last else [0] * 4
                numbers[area] = [n[a] * math.exp(-(deaths[a] + f[a]) / 24) for a in range(4)]
        return spawners, likelihood

    def weighted(self, scenarios):
        """Spawners of shape (trajectories, years), and the trajectories' weights, over (chance, variables) pairs."""
        runs = [(chance, *self.project(size, v)) for chance, v in scenarios for size in SIZES]
        weights = np.array([chance * likelihood for chance, _, likelihood in runs])
        return np.array([spawners for _, spawners, _ in runs]), weights / weights.sum()


def dot(*rows):
    return sum(map(math.prod, zip(*rows, strict=True)))


def after_pulse(n, fleets):
    return [n[a] * (1 - sum(s[a] * catch / dot(n, s, w) for s, w, catch in fleets)) for a in range(4)]


def baranov(n, deaths, fleets, years):
    def at_age(efforts):
        return [sum(f * s[a] for f, (s, _, _) in zip(efforts, fleets, strict=True)) for a in range(4)]

    def gaps(efforts):
        alive = [-math.expm1(-(m + f) * years) / (m + f) for m, f in zip(deaths, at_age(efforts), strict=True)]
        return [f * dot(n, s, w, alive) - catch for f, (s, w, catch) in zip(efforts, fleets, strict=True)]

    return at_age(fsolve(gaps, [0.1] * len(fleets), xtol=1e-12, full_output=True)[0].tolist())


PLANS = [Plan(seed, *each) for seed, each in enumerate(product([0, 1], ["pulse", "monthly", "continuous"]))]


@pytest.mark.parametrize("plan", PLANS, ids=repr)
def test_every_variable_reaches_the_results_when_it_changes_within_a_pass(study, plan):
    built = study(plan.changes("ever"), SIZES, {"size": SIZES})
    scenarios = [{name: 0.8 * own} for name, own in OWN.items()]
    answers = built.answer([yearly_question(built, each) for each in scenarios])
    for changes, answer in zip(scenarios, answers, strict=True):
        spawners, weights = plan.weighted([(1, OWN | changes)])
        means = [year.spawners_t.mean for year in projection(built, changes, *answer).years]
        assert means == pytest.approx(weights @ spawners, rel=1e-9), changes


@pytest.mark.parametrize(("plan", "when"), list(zip(PLANS, ["ever", "worst_year"] * 3, strict=True)), ids=repr)
def test_a_limit_over_uncertain_variables_and_a_survey_is_where_the_risk_steps(study, plan, when):
    own = OWN | {"floor": 0.9 * min(plan.project(1.0, OWN | {"catch": 0})[0][1:])}
    uncertain = {"move": {"values": [0.2, 0.4], "weights": [1, 3]}, "cv": {"values": [0.3, 0.6]}}
    changes = plan.changes(when) | {"variables": own | uncertain, "limit.accepted": [], "limit.added": 0.1}
    found = find_all(study(changes, SIZES, {"size": SIZES}))

    def risk(catch):
        cases = product([(1, 0.2), (3, 0.4)], [0.3, 0.6])
        spawners, weights = plan.weighted([(p, own | {"move": m, "cv": cv, "catch": catch}) for (p, m), cv in cases])
        below = spawners[:, 1:] < own["floor"]
        return weights @ below.any(axis=1) if when == "ever" else (weights @ below).max()

    [limit] = found.limits
    assert found.risks["low"].risk == pytest.approx(risk(own["catch"]))
    assert (limit.risk_at_zero, limit.risk) == pytest.approx((risk(0), risk(limit.catch_t)))
    assert limit.risk <= limit.risk_at_zero + 0.1 < risk(limit.catch_t * (1 + 1e-6))
