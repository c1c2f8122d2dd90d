"""Future recruits and survival, with the columns that each draw needs for them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.importers.ices.units import Units
from riskproj.importers.parts import Recruitment, Survival
from riskproj.importers.wham.fit import ABOUT_A_MEAN, BEVERTON_HOLT, RANDOM_WALK, Fit
from riskproj.importers.wham.process import ALL_AGES, AS_REFERENCE_POINTS, NO_AGES, SAME, Process
from riskproj.importers.wham.state import State, curve_years
from riskproj.population.transitions import aged
from riskproj.recruitment.curves import CURVES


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
        return (
            self.process.random_ages != NO_AGES and np.ptp(self.fitted[:, 1 : self.fit.last + 1], axis=1).max() > SAME
        )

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

    @cached_property
    def departures(self) -> Floats:
        """The projection's own expected recruits over those of the curve that is imported, by year."""
        fit, years = self.fit, np.array(self.fit.projected, dtype=int)
        if self.takes_reference_recruits or self.process.random_ages == NO_AGES:
            return np.ones(len(years))
        return fit.expected[years, 0] / self._recruits(self.fitted[:, years[:1]], fit.spawners[years - 1])

    def _times(self) -> float | dict[str, float] | None:
        """The bias correction, and any departures."""
        fit, correction = self.fit, float(np.exp(self.process.shift[0]))
        if (np.abs(self.departures - 1) < SAME).all():
            return correction if correction != 1 else None
        by_year = zip(fit.projected, self.departures.tolist(), strict=True)
        return {str(fit.years[year]): correction * ratio for year, ratio in by_year}

    def survival(self) -> Survival | None:
        process = self.process
        if process.random_ages != ALL_AGES:
            return None
        log_sd, log_mean = (np.append(0.0, by_age[1:]) for by_age in (process.sigma, process.shift))
        correlation = process.survival_correlation if log_sd.any() else 0.0
        return Survival(
            "WHAM's random effects on numbers at age.",
            log_sd=log_sd,
            log_mean=log_mean if log_mean.any() else None,
            autocorrelation=correlation,
            age_correlation=process.age_correlation,
            is_coupled=process.is_coupled,
            last_residual="residual" if correlation else None,
        )

    def columns(self, state: State) -> dict[str, Floats]:
        fit, billions = self.fit, self.units.numbers.in_billions
        if self.process.random_ages == NO_AGES:
            return {"recruits_a": np.exp(self.past_recruits[:1]) * billions}
        residuals = self._residuals(state)
        columns = {f"residual.{age}": values for age, values in enumerate(residuals, fit.youngest)}
        if self.takes_reference_recruits:
            return columns | {"recruits_a": fit.expected[fit.last + 1, :1] * billions}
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
