"""A small stock with two fleets, ages 1-3 in 2001-2006, stepped by WHAM's equations and saved in its two layouts."""

from dataclasses import dataclass

import numpy as np

from tests.importers.ices.made import R

ASSESSED = 6
F = np.array([[0.05, 0.2, 0.1], [0.01, 0.1, 0.3]])
LEVELS = [1, 1.2, 0.8, 1, 2, 1.5]
WEIGHT = np.outer([1, 1, 1, 1, 1, 1.5], [0.5, 1, 2])
MATURITY, M, BEFORE = np.array([0.1, 0.5, 1]), 0.2, 0.25
STEP, RHO_AGE, RHO_YEAR = np.array([0.5, 0.2, 0.2]), 0.4, 0.6
SIGMA = STEP / np.sqrt((1 - RHO_AGE**2) * (1 - RHO_YEAR**2))
A, B = 2.0, 1e-3
CURVES = {2: lambda _: 1000.0, 3: lambda s: A * s / (1 + B * s), 4: lambda s: A * s * np.exp(-B * s)}


@dataclass
class Made:
    """With `ahead` projected years at the last year's F, in which the deviations decay."""

    model: int = 2
    ahead: int = 0
    is_corrected: bool = False

    def __post_init__(self):
        shift = -(SIGMA**2) / 2 * self.is_corrected
        past = np.random.default_rng(1).normal(0, SIGMA, (ASSESSED, 3))
        deviations = shift + np.array([*past, *(past[-1] * RHO_YEAR ** (k + 1) for k in range(self.ahead))])
        self.fishing = np.array([level * F for level in LEVELS + LEVELS[-1:] * self.ahead])
        self.weight = np.array([*WEIGHT, *[WEIGHT[1:].mean(axis=0)] * self.ahead])
        deaths = self.fishing.sum(axis=1) + M
        expected, numbers, spawners = [np.array([900.0, 700, 500])], [], []
        for deviation, weight, z in zip(deviations, self.weight, deaths, strict=True):
            numbers.append(expected[-1] * np.exp(deviation))
            spawners.append(numbers[-1] * weight * MATURITY @ np.exp(-BEFORE * z))
            alive = numbers[-1] * np.exp(-z)
            expected.append(np.array([CURVES[self.model](spawners[-1]), alive[0], alive[1] + alive[2]]))
        self.numbers, self.expected, self.spawners = np.array(numbers), np.array(expected[:-1]), np.array(spawners)
        self.catch = np.einsum("yfa,ya->yf", self.fishing, self.numbers * self.weight * -np.expm1(-deaths) / deaths)

    def fit(self, has_regions=True, **changes):
        """`changes` update `rep`, `data` or `parList`, or add an element."""
        years = len(self.numbers)
        wide = (lambda values: values[None, None]) if has_regions else (lambda values: values)
        mature = np.tile(MATURITY, (years, 1))
        rep = {
            "NAA": wide(self.numbers),
            "pred_NAA": wide(self.expected),
            "MAA": wide(np.full((years, 3), M)),
            "FAA": self.fishing.swapaxes(0, 1) if has_regions else self.fishing,
            "SSB": self.spawners,
            "pred_catch": self.catch,
            "log_SR_a": np.full(years, np.log(A)),
            "log_SR_b": np.full(years, np.log(B)),
        }
        data = {
            "waa": np.array([9 * self.weight, self.weight]),
            "waa_pointer_ssb": 2,
            "waa_pointer_fleets": [2, 2],
            "mature": mature[None] if has_regions else mature,
            "fracyr_SSB": np.full(years, BEFORE),
            "Fbar_ages": [2, 3],
            "recruit_model": self.model,
            "bias_correct_pe": int(self.is_corrected),
            "proj_F_opt": [1] * self.ahead,
            "proj_Fcatch": [0] * self.ahead,
        } | ({"NAA_re_model": 2} if has_regions else {"n_NAA_sigma": 2, "NAA_sigma_pointers": [1, 2, 2]})
        parameters = {
            "log_NAA_sigma": np.log(STEP if has_regions else STEP[:2]),
            "trans_NAA_rho": np.arctanh([RHO_AGE, RHO_YEAR]) * (2 if has_regions else 1),
        }
        return {
            "years": np.arange(2001, 2001 + ASSESSED),
            "years_full": np.arange(2001, 2001 + years),
            "ages.lab": ["1", "2", "3+"],
            "opt": {"convergence": 0},
            "rep": present(rep | changes.pop("rep", {})),
            "input": {"data": present(data | changes.pop("data", {}))},
            "parList": parameters | changes.pop("parList", {}),
        } | changes

    def sdrep(self, has_regions, numbers_sd, fishing_sd):
        """One error is common to the last year's numbers, and another to the second fleet's F in that year."""
        rep = self.fit(has_regions)["rep"]
        in_numbers, in_fishing = np.zeros_like(self.numbers), np.zeros_like(self.fishing)
        in_numbers[ASSESSED - 1], in_fishing[ASSESSED - 1, 1] = numbers_sd, fishing_sd
        in_fishing = in_fishing.swapaxes(0, 1) if has_regions else in_fishing
        parts = {"log_FAA": rep["FAA"], "log_NAA_rep": rep["NAA"], "log_SSB": rep["SSB"]}
        names = [name for name, values in parts.items() for _ in range(values.size)]
        loadings = np.zeros((2, len(names)))
        loadings[0, np.equal(names, "log_NAA_rep")] = in_numbers.ravel("F")
        loadings[1, np.equal(names, "log_FAA")] = in_fishing.ravel("F")
        logs = np.log(np.concatenate([values.ravel("F") for values in parts.values()]))
        return {"value": R(logs, {"names": names}), "sd": np.full(len(names), 0.1), "cov": loadings.T @ loadings}


def present(elements):
    return {name: value for name, value in elements.items() if value is not None}
