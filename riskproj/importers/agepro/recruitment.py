"""Read [RECRUIT]: which models of recruitment there are, and the chance of each in each year."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from riskproj.importers import parts
from riskproj.importers.agepro.models import READERS, Keys, Lines, Model
from riskproj.importers.agepro.sections import Section

NAMES = {
    1: "Markov matrix",
    2: "empirical recruits per spawning biomass",
    3: "empirical recruitment",
    4: "two-stage empirical recruits per spawning biomass",
    5: "Beverton-Holt",
    6: "Ricker",
    7: "Shepherd",
    8: "lognormal",
    9: "time-varying empirical recruitment",
    10: "Beverton-Holt with autocorrelation",
    11: "Ricker with autocorrelation",
    12: "Shepherd with autocorrelation",
    13: "lognormal with autocorrelation",
    14: "empirical cumulative distribution",
    15: "two-stage empirical cumulative distribution",
    16: "linear predictor of recruits per spawning biomass",
    17: "loglinear predictor of recruits per spawning biomass",
    18: "linear predictor of recruits",
    19: "loglinear predictor of recruits",
    20: "fixed recruitment",
    21: "empirical cumulative distribution with a linear decline to zero",
}
READ_SPAWNERS = (2, 4, 5, 6, 7, 10, 11, 12, 15, 16, 17, 21)
_AUTOCORRELATED = (10, 11, 12, 13)
_PARAMETERS = {
    "beverton_holt": " a is the asymptote, and b the tonnes of spawners that give half of it.",
    "ricker": " The curve peaks at a recruits, where there are b tonnes of spawners.",
    "shepherd": " With x = spawners / b, recruits are a x / (1 + x^c).",
    "proportional": " Recruits are a for each b tonnes of spawners, times any ratio.",
}


@dataclass(frozen=True)
class Recruitment:
    models: list[Model]
    chances: dict[int, list[float]]
    """By the year of spawning."""

    def mixture(self) -> Iterator[parts.Model]:
        """Years here are those of entry. The names fix the random numbers that each model meets."""
        for index, model in enumerate(self.models):
            name, chances = f"model_{index + 1}", {year + 1: each[index] for year, each in self.chances.items()}
            kind = (model.keys or next(iter(model.by_year.values())))["kind"]
            source = f"[RECRUIT] model {model.number}: {NAMES[model.number]}.{_PARAMETERS.get(kind, '')}"
            for spawned, keys in model.by_year.items():
                if chance := chances[spawned + 1]:
                    yield parts.Model(f"{name}_in_{spawned + 1}", source, keys, {spawned + 1: chance})
            if model.keys and any(chances.values()):
                stages = {f"{name}_{stage}": keys for stage, keys in model.stages.items()}
                yield parts.Model(name, source, model.keys | {"models": list(stages) or None}, chances)
                yield from (parts.Model(stage, source, keys, {}) for stage, keys in stages.items())


def read_recruitment(section: Section, years: range, first_age: int, count: int) -> Recruitment:
    fish, tonnes, _ = section.numbers(3, "the multipliers of recruits and of spawners, and the most observations")
    billions = section.positive(fish, "the multiplier of recruits") / 1e9
    numbers = section.wholes(count, "the recruitment models", 1, max(NAMES))
    if refused := [f"recruitment model {n} ({NAMES[n]})" for n in dict.fromkeys(numbers) if n not in READERS]:
        raise section.error(f"{' and '.join(refused)}: not covered, as models 1 and 9 do not work in AGEPRO itself")
    chances = {year: _chances(section, count, year) for year in years}
    models = []
    for index, number in enumerate(numbers):
        model = READERS[number](Lines(section, years, billions, tonnes), number)
        if model.keys and number in _AUTOCORRELATED:
            model.keys.update(_autocorrelation(section, number, [row[index] for row in chances.values()]))
        if number in READ_SPAWNERS and first_age > 1:
            raise section.error(
                f"recruitment model {number} ({NAMES[number]}) with a first age of {first_age} is not covered: AGEPRO "
                f"takes the spawners of one year before, not {first_age}. To keep that lag, number the ages from 1"
            )
        models.append(model)
    return Recruitment(models, chances)


def _chances(section: Section, count: int, year: int) -> list[float]:
    chances = section.numbers(count, f"the models' probabilities in {year}", high=1)
    if count == 1:  # AGEPRO does not look at a lone model's probability
        return [1.0]
    if not 1 - 1e-3 - 1e-9 <= sum(chances) <= 1 + 1e-3 + 1e-9:
        raise section.error(f"the models' probabilities in {year} add up to {sum(chances):g}, not 1")
    # AGEPRO cuts the running total off at 1, and gives any remainder to the first model.
    edges = [min(math.fsum(chances[:index]), 1) for index in range(count + 1)]
    return [round(edges[i + 1] - edges[i] + (i == 0) * (1 - edges[-1]), 12) for i in range(count)]


def _autocorrelation(section: Section, number: int, chances: list[float]) -> Keys:
    phi, residual = section.numbers(2, "the autocorrelation and the last residual", -30, 30)
    if abs(phi) >= 1:
        raise section.error(f"the autocorrelation must lie strictly between -1 and 1, not {phi:g}")
    if phi and any(chance > 0 and min(chances[:index], default=1) < 1 for index, chance in enumerate(chances[:-1])):
        raise section.error(
            f"recruitment model {number} ({NAMES[number]}) in a mixture is not covered: after a year of another "
            "model, AGEPRO carries on from the residual of some earlier trajectory"
        )
    return {"autocorrelation": phi, "last_residual": residual}
