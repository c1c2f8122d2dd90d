"""A stock of six ages, as changes by place to one analysis, and ways to read its results."""

import numpy as np

from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.study.probes import fished_by_year
from riskproj.api import Analysis

END = 2130
STOCK = f"""
format = 1
[variables]
k = 1
[stock]
ages = [1, 6]
start = "2020-01"
end = "{END}-01"
numbers = [1, 0.6, 0.4, 0.2, 0.1, 0.1]
mortality = "m"
weight = [10, 30, 55, 80, 100, 115]
[fleets.boats]
selectivity = [0.05, 0.3, 0.8, 1, 1, 0.9]
[biomass.spawners]
maturity = [0, 0.3, 0.8, 1, 1, 1]
[recruitment.curve]
kind = "beverton_holt"
spawners = "spawners"
a = 1.2
b = "b_t"
sigma = 0
past_spawners_t = {{ 2019 = 50000 }}
[[recruits]]
on = "2021-01"
every_year_until = "{END}-01"
model = "curve"
[[catch]]
months = ["2020-01", "2020-12"]
every_year_until = "{END - 1}-12"
fishing_mortality = "k * reference.f_msy"
[years]
spawners = "spawners"
"""
DRAWS = {"m": np.array([0.3, 0.4, 0.5]), "b_t": np.array([22000.0, 12000.0, 9000.0])}
WEIGHT, MATURITY = np.array([10, 30, 55, 80, 100, 115]), np.array([0, 0.3, 0.8, 1, 1, 1])
BOATS = np.array([0.05, 0.3, 0.8, 1, 1, 0.9])
AT_MSY, NO_F = "k * reference.f_msy", {"catch[1].fishing_mortality": None}
YEARLY = {"every_year_until": f"{END}-01"}
WHOLE_YEAR = {"months": ["2020-01", "2020-12"], "every_year_until": f"{END - 1}-12"}
SHORT = {"stock.end": "2023-01", "recruits[1].every_year_until": "2023-01", "catch[1].every_year_until": "2022-12"}
PLAIN = SHORT | {"catch[1].fishing_mortality": 0.1}
LINE = {"fleets.line": {"selectivity": [0, 0.1, 0.3, 0.6, 1, 1]}}
SEXES = {
    "stock.components": ["female", "male"],
    "stock.mortality": {"female": "m", "male": "1.2 * m"},
    "biomass.spawners.female_share": {"female": 1, "male": 0},
    "recruitment.curve.b": "0.5 * b_t",
    "recruits[1].shares": {"female": 0.5, "male": 0.5},
    "catch[1].components": "all",
}
AREAS = {
    "stock.components": ["west", "east"],
    "recruits[1].shares": {"west": 0.9, "east": 0.1},
    "fleets.boats.selectivity": {"west": [0.05, 0.3, 0.8, 1, 1, 0.9], "east": [0, 0, 0.2, 0.5, 0.5, 0.5]},
    "catch[1].components": "all",
    "movement": [
        {"on": "2021-01", "from": "west", "to": "east", "share": [0, 0.1, 0.2, 0.3, 0.3, 0.3]} | YEARLY,
        {"on": "2021-01", "from": "east", "to": "west", "share": 0.1} | YEARLY,
    ],
}
DISCARDS = {"fleets.boats.retention": [0, 0.3, 0.9, 1, 1, 1], "fleets.boats.discard_weight": [8, 20, 40, 60, 60, 60]}
SEASONS = LINE | {
    "stock.seasons": [3, 6, 3],
    "stock.mortality": "by_season",
    "at_age.by_season": {"by_season": ["1.5 * m", "m", "0.5 * m"]},
    "catch[1].fleets": {"boats": [0.5, 0, 0.1], "line": [0, 0.3, 0.1]},
    "biomass.spawners.month": 4,
    "biomass.spawners.fishing_before": 0.1,
    "biomass.spawners.natural_before": 0.1,
}
MEAN_F = NO_F | {"stock.mean_f_ages": "2-4", "catch[1].mean_fishing_mortality": AT_MSY}
STOCKS = {
    "plain": {},
    "no plus group": {"stock.plus_group": False},
    "two sexes": SEXES,
    "two sexes by mean F": SEXES | MEAN_F,
    "seasons": SEASONS,
    "movement": AREAS,
    "movement between pulses": AREAS
    | {
        "catch[1].shares": [1, 0, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0],
        "movement[2].on": "2020-07",
        "movement[2].every_year_until": f"{END - 1}-07",
    },
    "discards": DISCARDS | {"fleets.boats.discard_mortality": 0.4},
    "pooled discards": DISCARDS | LINE | {"stock.pool_discards": True, "catch[1].fleets": {"boats": 2, "line": 1}},
    "a pulse": NO_F | {"catch[1].harvest_rate": "k * reference.harvest_rate_msy", "biomass.spawners.month": 9},
    "a pulse by mean F": MEAN_F | {"catch[1].timing": "pulse"},
    "half of the year": {"catch[1].months": ["2020-03", "2020-08"], "catch[1].fishing_mortality": f"2 * {AT_MSY}"},
    "eggs": {
        "biomass.spawners": {"per_fish": [0, 1, 5, 9, 12, 14], "unit": "eggs", "year_mean": True},
        "recruitment.curve.b": 1e9,
        "recruitment.curve.past_spawners_t": {"2019": 5e9},
    },
    "two settlements from age 0": {
        "stock.ages": [0, 5],
        "biomass.spawners.maturity": [0.1, 0.3, 0.8, 1, 1, 1],
        "recruitment.curve.past_spawners_t": None,
        "recruits": [
            {"on": "2020-01", "model": "curve", "shares": 0.6} | YEARLY,
            {"on": "2021-01", "model": "curve", "shares": 0.3, "age": 1} | YEARLY,
        ],
    },
    "survival": {"survival": [{"on": "2021-01", "factor": [1, 0.9, 0.8, 1, 1, 0.7], "before_ageing": True} | YEARLY]},
    "Ricker": {"recruitment.curve.kind": "ricker", "recruitment.curve.b": "4 * b_t", "recruitment.curve.times": 1.2},
    "Shepherd": {"recruitment.curve.kind": "shepherd", "recruitment.curve.c": 1.3},
    "a cap": {"recruitment.curve.max_billions": 0.8},
    "added spawners": {"recruitment.curve.spawners_added": 300},
    "a rule": NO_F
    | {
        "catch[1].rule": "msy",
        "rules.msy": {"kind": "f_ramp", "of": "spawners", "parameters": {"fishing_mortality": AT_MSY}},
    },
}


def cohort(mortality, *fleets):
    """Spawners per recruit, and each fleet's yield per recruit from its F at age, with the plus group spelt out."""
    ages = np.minimum(np.arange(400), 5)
    z = mortality + sum((f[ages] for f in fleets), np.zeros(400))
    numbers = np.exp(z - np.cumsum(z))
    grams = [(numbers * f[ages] / z * (1 - np.exp(-z))) @ WEIGHT[ages] for f in fleets]
    return numbers @ (WEIGHT * MATURITY)[ages], np.array(grams)


def points_of(study):
    return Analysis(study).reference().per_draw()


def last_year(study):
    """Spawners, catch and F."""
    model = study.model
    fished = fished_by_year(model, model.spawners.components)[-1]
    _, (spawners, fishing) = study.answer_one(study.case(), [Seen(model.yearly[-1]), fished])
    return spawners, fishing[CATCH], fishing[FISHING_MORTALITY]
