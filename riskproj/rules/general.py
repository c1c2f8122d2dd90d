"""Rules of one shape, `rule(biomass_t, previous_tac_t) -> tac_t`, so that a projection can take any."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from riskproj.arrays import Floats
from riskproj.errors import InputError, suggest
from riskproj.files.settings import check, problem
from riskproj.rules.parameters import Amount, Parameters, Share
from riskproj.rules.pelagic import omp14, sardine
from riskproj.rules.pelagic.published import PELAGIC_RULES
from riskproj.rules.shapes import Values, clip, position

Rule = Callable[[Floats, Floats], Floats]
"""From the biomass and last year's TAC (NaN where there was none) to the TAC, in tonnes, by trajectory."""


@dataclass(frozen=True, slots=True)
class Limited:
    """A TAC and the bounds on its yearly change."""

    tac_t: Floats
    raw_t: Floats
    floor_t: Floats
    ceiling_t: Floats


class Limits(Parameters):
    """Limits on the yearly change of a TAC, as shares of last year's, a cap and a closure."""

    max_rise: Amount | None = None
    max_drop: Share | None = None
    limits_from_t: Amount = 0  # below this biomass the change is not limited
    maximum_t: Amount | None = None
    closed_below_t: Amount = 0  # below this biomass the TAC is zero, whatever the limits

    def apply(self, raw_t: Floats, biomass_t: Values, previous_tac_t: Values) -> Limited:
        """TAC = min(clip(raw, (1 - drop) T, (1 + rise) T), cap).

        The change is free after a year with no TAC or a zero one, or a closed fishery could never reopen.
        """
        held = np.greater(previous_tac_t, 0) & np.greater_equal(biomass_t, self.limits_from_t)
        floor = np.where(held, 0.0 if self.max_drop is None else (1 - self.max_drop) * previous_tac_t, 0.0)
        highest = np.inf if self.max_rise is None else (1 + self.max_rise) * previous_tac_t
        ceiling = np.where(held, highest, np.inf)
        tac = clip(raw_t, floor, ceiling if self.maximum_t is None else np.minimum(ceiling, self.maximum_t))
        return Limited(np.where(biomass_t < self.closed_below_t, 0.0, tac), raw_t, floor, ceiling)


class GeneralRule(Limits):
    """A TAC that follows from the biomass alone, within limits."""

    def raw(self, biomass_t: Values) -> Floats:
        raise NotImplementedError

    def work(self, biomass_t: Values, previous_tac_t: Values) -> Limited:
        return self.apply(self.raw(biomass_t), biomass_t, previous_tac_t)

    def __call__(self, biomass_t: Floats, previous_tac_t: Floats) -> Floats:
        return self.work(biomass_t, previous_tac_t).tac_t


class ConstantCatch(GeneralRule):
    catch_t: Amount

    def raw(self, biomass_t: Values) -> Floats:
        return np.zeros(np.shape(biomass_t)) + self.catch_t


class ConstantHarvestRate(GeneralRule):
    harvest_rate: Share

    def raw(self, biomass_t: Values) -> Floats:
        return np.multiply(self.harvest_rate, biomass_t)


class Ramp(GeneralRule):
    """No catch up to `lower_t`, and the full harvest rate h from `upper_t`."""

    harvest_rate: Share
    lower_t: Amount = 0
    upper_t: Amount
    form: Literal["ices", "40:10"] = "ices"

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if self.form == "40:10" and "lower_t" not in self.model_fields_set:
            raise problem("the key 'lower_t' is missing; 40:10 puts it at 10% of the unfished biomass")
        return self._in_order("lower_t", "upper_t")

    def raw(self, biomass_t: Values) -> Floats:
        """Between the points, with s = (B - lower) / (upper - lower):

        ices:   the harvest rate is linear in B, so TAC = h s B.
        40:10:  the catch is linear in B, so TAC = h s upper.
        """
        fished = biomass_t if self.form == "ices" else np.maximum(biomass_t, self.upper_t)
        return self.harvest_rate * position(biomass_t, self.lower_t, self.upper_t) * fished


GENERAL_RULES: dict[str, type[GeneralRule]] = {
    "constant_catch": ConstantCatch,
    "constant_harvest_rate": ConstantHarvestRate,
    "ramp": Ramp,
}
RULE_NAMES = (*GENERAL_RULES, *PELAGIC_RULES, "omp14")


def make_rule(name: str, parameters: Mapping[str, float | str], source: str = "rule") -> Rule:
    """Return the named rule with its parameters checked. An InputError names `source`.

    `omp08`, `omp04` and `omp14` give January's sardine TAC, and expect the biomass that a survey would see.
    """
    if name in GENERAL_RULES:
        return check(GENERAL_RULES[name], dict(parameters), source)
    if name in PELAGIC_RULES:
        published = {key: getattr(PELAGIC_RULES[name], key) for key in sardine.SardineParameters.model_fields}
        return _January(check(sardine.SardineParameters, {**published, **parameters}, source))
    if name == "omp14":
        if "beta" not in parameters:
            raise InputError(f"{source}: the key 'beta' is missing; OMP-14's published table does not fix it")
        return _January(check(omp14.Omp14Parameters, dict(parameters), source))
    raise InputError(f"{source}: unknown rule '{name}'{suggest(name, RULE_NAMES)}")


def with_limits(rule: Rule, **limits: float) -> Rule:
    """Return your own rule with its TACs checked, and held within the `Limits` that you name."""
    return OwnRule(rule, check(Limits, limits, "with_limits"))


# Classes and not closures, so that a rule can be sent to another process.
@dataclass(frozen=True)
class _January:
    parameters: sardine.SardineParameters

    def __call__(self, biomass_t: Floats, previous_tac_t: Floats) -> Floats:
        if isinstance(self.parameters, omp14.Omp14Parameters):
            return omp14.january(biomass_t, previous_tac_t, self.parameters).tac_t
        return sardine.january(biomass_t, previous_tac_t, self.parameters).tac_t


@dataclass(frozen=True)
class OwnRule:
    rule: Rule
    limits: Limits

    def __call__(self, biomass_t: Floats, previous_tac_t: Floats) -> Floats:
        raw = np.asarray(self.rule(biomass_t, previous_tac_t), dtype=float)
        name = getattr(self.rule, "__name__", "your rule")
        if raw.shape not in ((), np.shape(biomass_t)):
            raise InputError(f"{name}: gave TACs of shape {raw.shape} for biomass of {np.shape(biomass_t)}")
        if (wrong := raw[~(np.isfinite(raw) & (raw >= 0))]).size:
            raise InputError(f"{name}: gave a TAC of {wrong[0]:g}; a TAC must be finite and not negative")
        return self.limits.apply(raw, biomass_t, previous_tac_t).tac_t
