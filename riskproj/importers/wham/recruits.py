"""Future recruits and survival, with the columns that each draw needs for them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.importers.ices.units import Units
from riskproj.importers.parts import AtAge, Recruitment, Row, Survival
from riskproj.importers.wham.fit import ABOUT_A_MEAN, BEVERTON_HOLT, RANDOM_WALK, Fit
from riskproj.importers.wham.process import ALL_AGES, AS_REFERENCE_POINTS, NO_AGES, Process
from riskproj.importers.wham.state import State, curve_years
from riskproj.population.transitions import aged
from riskproj.recruitment.curves import CURVES

_SAME = 1e-8


@dataclass(frozen=True, eq=False)
class Future:
    fit: Fit
    process: Process
    units: Units

    def __post_init__(self) -> None:
        if self.fit.recruit_model == RANDOM_WALK and self.process.random_ages != NO_AGES:
            raise self.fit.value.error(
                "has recruits that take a random walk (recruit_model 1), which cannot be imported"
            )

    @cached_property
    def fitted_kind(self) -> str:
        if self.process.random_ages == NO_AGES or self.fit.recruit_model == ABOUT_A_MEAN:
            return "constant"
        return "beverton_holt" if self.fit.recruit_model == BEVERTON_HOLT else "ricker"

    @property
    def takes_reference_recruits(self) -> bool:
        is_asked = bool(self.fit.projected) and self.fit.setting("proj_R_opt") == AS_REFERENCE_POINTS
        return is_asked and self.process.random_ages != NO_AGES

    @property
    def kind(self) -> str:
        return "constant" if self.takes_reference_recruits else self.fitted_kind

    @cached_property
    def fitted(self) -> Floats:
        """WHAM's log a and log b, or log mean recruits and 0, of shape (2, years)."""
        fit = self.fit
        if self.fitted_kind == "constant":
            return np.log(fit.expected[:, 0].clip(min=1e-300)) * np.array([[1], [0]])
        return np.array([fit.by_year(fit.report[name], is_signed=True)[:, 0] for name in ("log_SR_a", "log_SR_b")])

    @property
    def changes_by_year(self) -> bool:
        """As with an effect of the environment."""
        years = slice(1, self.fit.last + 1 if self.takes_reference_recruits else None)
        return self.process.random_ages != NO_AGES and np.ptp(self.fitted[:, years], axis=1).max() > _SAME

    @cached_property
    def past_recruits(self) -> tuple[float, float]:
        """The mean and standard deviation of their logs, from which WHAM projects where they are fixed effects."""
        if self.fit.projected:
            return self.fit.data["logR_mean"].number(), self.fit.data["logR_sd"].number()
        logs = np.log(self.fit.numbers[not self.fit.has_regions :, 0])
        return float(logs.mean()), float(logs.std(ddof=1))

    def recruitment(self) -> Recruitment:
        process = self.process
        if process.random_ages == NO_AGES:
            source = "The mean and standard deviation of the logs of the estimated recruits."
            keys = {"kind": "constant", "a": "recruits_a", "sigma": self.past_recruits[1], "bias_correction": False}
            return Recruitment(source, keys)
        keys = {**self.curve(), "times": self._times(), "sigma": float(process.sigma[0]), "bias_correction": False}
        if process.sigma[0] and process.recruit_correlation:
            keys |= {"autocorrelation": process.recruit_correlation, "last_residual": f"residual.{self.fit.youngest}"}
        source = "WHAM's expected recruits and their random effect."
        return Recruitment(source + " `times` holds its bias correction." * bool(process.last_shift[0]), keys)

    def curve(self) -> dict[str, object]:
        b = None if self.kind == "constant" else {"column": "recruits_b"}
        return {"kind": self.kind, "a": "recruits_a", "b": b}

    def _times(self) -> float | dict[str, float] | None:
        """The bias correction; and the projection's own expected recruits, where the environment moves them."""
        fit, correction = self.fit, float(np.exp(self.process.shift[0]))
        if not (fit.projected and self.changes_by_year) or self.takes_reference_recruits:
            return correction if correction != 1 else None
        years = np.array(fit.projected)
        first = self._recruits(self.fitted[:, years[:1]], fit.spawners[years - 1])
        ratios = correction * fit.expected[years, 0] / first
        return {str(fit.years[year]): float(ratio) for year, ratio in zip(years, ratios, strict=True)}

    def survival(self) -> Survival | None:
        """The factor acts before ages advance, so each age takes that of the age which it reaches."""
        process, shift = self.process, self.process.shift
        if process.random_ages != ALL_AGES:
            return None
        row = Row(self.fit.years[self.fit.last], np.exp([*shift[1:], shift[-1]]))
        factor = AtAge("WHAM's bias correction, or the deviations that it holds", (row,)) if shift[1:].any() else None
        source = "WHAM's random effects on numbers at age."
        if not process.sigma[1:].any():
            return Survival(source, factor)
        return Survival(
            source,
            factor,
            np.append(0.0, process.sigma[1:]),
            autocorrelation=process.survival_correlation,
            age_correlation=process.age_correlation,
            last_residual="residual" if process.survival_correlation else None,
        )

    def columns(self, state: State) -> dict[str, Floats]:
        fit, billions = self.fit, self.units.numbers.in_billions
        if self.process.random_ages == NO_AGES:
            return {"recruits_a": np.exp(self.past_recruits[:1]) * billions}
        residuals = self._residuals(state)
        columns = {f"residual.{age}": values for age, values in enumerate(residuals, fit.youngest)}
        if self.takes_reference_recruits:  # WHAM's figure has the bias correction taken out beforehand
            return columns | {
                "recruits_a": fit.expected[fit.last + 1, :1] * np.exp(self.process.last_shift[0]) * billions
            }
        a, b = self._in_engine_form(self.fitted[:, curve_years(fit)].mean(axis=1, keepdims=True) + state.curve[:, 1])
        b_column = {} if self.kind == "constant" else {"recruits_b": b * self.units.tonnes / TONNES_PER_KT}
        return columns | {"recruits_a": a * billions} | b_column

    def _residuals(self, state: State) -> Floats:
        """ε of the last year, by age: each draw's numbers against those that its year before leads it to expect."""
        fit, before = self.fit, self.fit.last - 1
        fishing = (fit.fishing[:, before, :, None] * np.exp(state.fishing[:, 0])).sum(axis=0)
        survivors = fit.numbers[before, :, None] * np.exp(state.numbers[0] - fishing - fit.mortality[before, :, None])
        expected = aged(survivors, plus_group=True)
        parents = fit.spawners[before] * np.exp(state.parents)
        expected[0] = self._recruits(self.fitted[:, fit.last, None] + state.curve[:, 0], parents)
        return np.log(fit.numbers[fit.last, :, None] / expected) + state.numbers[1] - self.process.last_shift[:, None]

    def _in_engine_form(self, logs: Floats) -> tuple[Floats, Floats]:
        """From WHAM's a S / (1 + b S) or a S exp(−b S)."""
        log_a, log_b = logs
        return np.exp(log_a - log_b - (self.fitted_kind == "ricker")), np.exp(-log_b)

    def _recruits(self, logs: Floats, parents: Floats) -> Floats:
        a, b = self._in_engine_form(logs)
        return a if self.fitted_kind == "constant" else CURVES[self.fitted_kind].recruits(parents, a, b)
