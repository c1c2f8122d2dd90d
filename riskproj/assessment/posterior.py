"""The log posterior density of the assessment, up to a constant, for many walkers at once."""

import numpy as np

from riskproj.arrays import Floats
from riskproj.assessment.data import Data, Index
from riskproj.assessment.model import History, Model, log_median_recruits

_LEAST_LEFT = 0.05


def log_posterior(walkers: Floats, model: Model, data: Data) -> Floats:
    """Return one density for each row of `walkers`; a history that overflows gets −inf."""
    coordinates = np.ascontiguousarray(walkers.T)
    with np.errstate(all="ignore"):
        history = model.history(coordinates)
        density = (
            _log_prior(coordinates, model, history)
            + _log_likelihood(model, data, history)
            - _catch_penalty(model, history)
        )
    return np.where(np.isfinite(density), density, -np.inf)


def predicted_recruit_survey(
    recruits_bn: Floats, caught_bn: Floats, mortality: float, months: float, bias: Floats
) -> Floats:
    """k_r (R g − C) g, with g = exp(−M_0 t / 2): the fish caught before the survey go half-way to it.

    That catch takes at most 95% of the recruits.
    """
    half_survival = np.exp(-mortality * months / 24)
    half_way = recruits_bn * half_survival
    return bias * np.maximum(half_way - caught_bn, _LEAST_LEFT * half_way) * half_survival


def _log_prior(coordinates: Floats, model: Model, history: History) -> Floats:
    """Each z is standard normal, and ln R_y is normal about the curve with standard deviation σ."""
    density = -0.5 * _sum_of_squares(coordinates[: model.normal_count])
    log_recruits = model.log_recruits(coordinates)
    for c, name in enumerate(model.settings.names):
        sigma = history.values[f"recruitment_sigma.{name}"]
        deviation = log_recruits[:, c] - log_median_recruits(model.settings, history, c)[:-1]
        density -= 0.5 * _sum_of_squares(deviation) / sigma**2 + len(deviation) * np.log(sigma)
    return density


def _log_likelihood(model: Model, data: Data, history: History) -> Floats:
    settings, values = model.settings, history.values
    bias, extra_sd = (values[f"survey_{key}.{settings.surveys.name}"] for key in ("bias", "extra_sd"))
    density = np.zeros_like(bias)
    for c, component in enumerate(settings.components):
        index = data.surveys_kt[c]
        density += _log_normal(index, bias * history.biomass_kt[index.rows, c], extra_sd)
        if survey := component.recruit_survey_bn:
            index, key = data.recruit_surveys_bn[c], f"{settings.surveys.recruit_name}.{component.name}"
            predicted = predicted_recruit_survey(
                history.recruits_bn[index.rows - 1, c],
                index.caught_before[:, None],
                settings.stock.mortality[0],
                survey.months,
                values[f"survey_bias.{key}"],
            )
            density += _log_normal(index, predicted, values[f"survey_extra_sd.{key}"])
        if component.recruit_index:
            index = data.recruit_indices[c]
            predicted = values[f"index_bias.{component.name}"] * history.recruits_bn[index.rows, c]
            density += _log_normal(index, predicted, values[f"index_extra_sd.{component.name}"])
    return density


def _log_normal(index: Index, predicted: Floats, extra_sd: Floats) -> Floats:
    """−½ Σ (ln(I / predicted)² / v + ln v), with v = ln(1 + CV²) + extra_sd²."""
    variance = np.log1p(index.cv**2)[:, None] + extra_sd**2
    return -0.5 * (np.log(index.estimate[:, None] / predicted) ** 2 / variance + np.log(variance)).sum(axis=0)


def _catch_penalty(model: Model, history: History) -> Floats:
    """penalty Σ ln(F / highest)² over the catches that asked for more than the highest rate."""
    fishery = model.settings.fishery
    excess = np.log(np.maximum(history.rate / fishery.highest_rate, 1))
    return fishery.penalty * _sum_of_squares(excess.reshape(-1, excess.shape[-1]))


def _sum_of_squares(rows: Floats) -> Floats:
    return np.einsum("ij,ij->j", rows, rows)
