"""OMP-08 on both species as it is usually written: one trajectory at a time, with vectors by age.

It shares the rule functions and the random numbers with riskproj, and nothing else. So it is both the baseline of
closed_loop.py and an independent check of the loop in the tests.
"""

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.mse.experiment import Candidate
from riskproj.mse.running import gathered
from riskproj.rules import OMP08
from riskproj.rules.pelagic import anchovy, bycatch, sardine
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights

RULE = Candidate("sardine", "OMP-08")


class Population:
    """One draw of one species. Time is in months since the last November, and masses are tonnes."""

    def __init__(self, model, name, draw, inputs):
        self.name, self.draw, self.inputs, self.month = name, draw, inputs, 0.0
        self.spec, self.columns = model.fishery.spec, model.study.draws.columns
        self.ages = np.arange(len(model.fishery.scope.all_ages))
        self.numbers, self.weight = self.by_age(f"numbers.{name}"), self.by_age(f"weight.{name}")
        self.mortality, self.selectivity = self.by_age("mortality"), self.by_age(f"selectivity.{name}")

    def value(self, column):
        return self.columns.get(column, self.columns.get(f"{column}.{self.name}", {self.draw: 0.0}))[self.draw]

    def by_age(self, stem):
        return np.array([self.value(f"{stem}.{age}") for age in self.ages])

    def normal(self, *stream):
        return self.inputs.normal(*stream)[self.draw]

    def until(self, month):
        self.numbers, self.month = self.numbers * np.exp(-self.mortality * (month - self.month) / 12), month

    def weight_now(self):
        return self.weight + (np.append(self.weight[1:], self.weight[-1]) - self.weight) * self.month / 12

    def biomass(self, from_age):
        return 1000 * self.numbers[from_age:] @ self.weight[from_age:]

    def survey(self, kind, truth, year):
        spec = getattr(self.spec, kind)
        sigma = np.sqrt(np.log(1 + spec.cv**2) + self.value(spec.extra_sd) ** 2)
        return self.value(spec.bias) * truth * np.exp(sigma * self.normal("closed loop", kind, self.name, year))

    def fish(self, month, tonnes, selectivity):
        """Take a catch. An age that reaches a harvest rate of 0.95 closes, and the rest make up for it."""
        self.until(month)
        mass, rate, left = 1000 * self.numbers * self.weight_now(), np.zeros(len(self.ages)), tonnes
        while left > 1e-9 and (open_ := selectivity * (rate < 0.95)) @ mass > 0:
            rate = np.minimum(rate + open_ * left / (open_ @ mass), 0.95)
            left = tonnes - rate @ mass
        self.numbers = self.numbers * (1 - rate)
        return rate @ mass

    def next_november(self, year, spawners_from_age):
        self.until(12)
        self.numbers, self.month = np.r_[0, self.numbers[:-2], self.numbers[-2:].sum()], 0.0
        curve = self.value("asymptote") * min(self.biomass(spawners_from_age) / 1000 / self.value("breakpoint"), 1)
        deviation = self.value("recruitment_sigma") * self.normal("recruitment", "fitted", self.name, year)
        self.numbers[0] = curve * np.exp(deviation)


def one_trajectory(experiment, draw, inputs):
    """Each year's sardine catch, bycatch, anchovy catch, and the two biomasses at its end."""
    s = Population(experiment.models["sardine"]["sardine"], "sardine", draw, inputs[0])
    a = Population(experiment.models["sardine"]["anchovy"], "anchovy", draw, inputs[1])
    adults, juveniles, side = s.selectivity * (s.ages > 0), 1.0 * (s.ages == 0), s.spec.bycatch
    weights = MeanWeights(a.spec.catch_weight_g, a.spec.age1_weight_g, a.spec.age2_weight_g)
    t, sigma = a.spec.recruit_survey.months_after_1_may, np.sqrt(np.log(1 + side.cv**2))
    sardine_tac, tac2, rows = np.nan, np.nan, []
    for year in range(experiment.plan.years):
        seen_s, seen_a = (p.survey("survey", p.biomass(1), year) if year else p.spec.survey.first_t for p in (s, a))
        january, initial = sardine.january(seen_s, sardine_tac, OMP08), anchovy.january(seen_a, tac2, OMP08)
        gamma = bycatch.expected_ratio(seen_s)

        a.until(5), s.until(5)
        ratio = s.numbers[0] * s.weight_now()[0] / max(a.numbers[0] * a.weight_now()[0], 1e-6)
        ratio = min(
            ratio * side.availability * np.exp(sigma * s.normal("closed loop", "bycatch", year) - sigma**2 / 2), 1
        )
        before, early = a.numbers, a.fish(5, a.spec.early_share * initial.tac_t, a.selectivity)
        caught = before - a.numbers
        young = s.fish(5, min(ratio * early, gamma * initial.tac_t), juveniles)
        old, directed = s.fish(5, side.round_herring_t, adults), s.fish(6, january.tac_t, adults)

        a.until(6 + t), s.until(6 + t)
        recruits_s, recruits_a = (p.survey("recruit_survey", p.numbers[0], year) for p in (s, a))
        may = MaySurvey(recruits_a, caught[0], t, caught[1])
        revised = anchovy.june(initial, may, weights, OMP08)
        tac2, tac3 = revised.tac_t, anchovy.september(initial, revised, may, weights, OMP08).tac_t
        seen_ratio = recruits_s * s.weight_now()[0] / max(recruits_a * a.weight_now()[0], 1e-6)
        tab2 = bycatch.june(gamma, (seen_ratio + ratio) / 2, initial.tac_t, tac2, OMP08)
        tab3 = bycatch.september(gamma, tab2, tac2, tac3, OMP08)
        sardine_tac = sardine.june(january.tac_t, seen_s, recruits_s, OMP08)

        normal = a.fish(8.5, tac2 - early, a.selectivity)
        young += s.fish(8.5, min(ratio * normal, tab2 - OMP08.tab_round_herring_t - young), juveniles)
        directed += s.fish(9, sardine_tac - january.tac_t, adults)
        additional = a.fish(11, tac3 - tac2, a.selectivity)
        young += s.fish(11, min(ratio * additional, tab3 - tab2), juveniles)
        s.next_november(2008 + year, 2), a.next_november(2008 + year, 1)
        rows.append([directed, young + old, early + normal + additional, s.biomass(1), a.biomass(1)])
    return np.transpose(rows)


def by_script(experiment, draws):
    engines = experiment.models["sardine"]["sardine"].study.engine, experiment.models["sardine"]["anchovy"].study.engine
    inputs = [Inputs(each.columns, range(each.trajectories), 1, each.seed) for each in engines]
    return np.stack([one_trajectory(experiment, draw, inputs) for draw in range(draws)], axis=-1)


def by_riskproj(experiment):
    (found,) = gathered(experiment, [RULE], lambda stock, first, history: history)
    (s,), (a,) = found["sardine"], found["anchovy"]
    catches = s.series()["catch_t"], s.series()["bycatch_t"], a.series()["catch_t"]
    return np.array([*catches, s.biomass_t("adults")[1:], a.biomass_t("adults")[1:]])
