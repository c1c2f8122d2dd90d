"""The three anchovy TACs of OMP-08 and OMP-04, each a running total for the year (OMP-08, A.3 to A.24)."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from riskproj.arrays import Bools, Floats
from riskproj.files.settings import problem
from riskproj.rules.parameters import Amount, Parameters, Positive, Share
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights, Projection, back_to_november, project
from riskproj.rules.shapes import Values, blend, clip, cut, position


class AnchovyParameters(Parameters):
    """The defaults are OMP-08's."""

    alpha_ns: Amount = 0.78
    alpha_ads: Amount = 1.17
    delta: Share = 0.85
    recruit_weight: Share = 0.7  # p
    anchovy_scale_t: Amount = 300_000  # q
    anchovy_mean_survey_t: Positive = 1_380_280  # mean B
    anchovy_mean_recruits_bn: Positive = 197.96  # mean N
    anchovy_max_drop: Share = 0.25
    anchovy_minimum_t: Amount = 120_000
    anchovy_maximum_t: Amount = 600_000
    anchovy_tier_t: Amount = 330_000
    anchovy_rise_ns_t: Amount = 150_000
    anchovy_rise_ads_t: Amount = 120_000
    anchovy_exceptional_t: Amount = 400_000  # B_ec
    anchovy_zero_share: Share = 0.25  # x
    anchovy_blend_t: Amount = 100_000  # Δ
    anchovy_boost_start_t: Amount | None = 1_000_000  # B_1
    anchovy_boost_full_t: Amount | None = 1_500_000  # B_2
    recruit_catch_from: Literal["november", "april"] = "november"

    @model_validator(mode="after")
    def _check_anchovy(self) -> Self:
        if (self.anchovy_boost_start_t is None) != (self.anchovy_boost_full_t is None):
            raise problem("give both anchovy_boost_start_t and anchovy_boost_full_t, or neither")
        self._in_order("anchovy_minimum_t", "anchovy_maximum_t")
        return self._in_order("anchovy_boost_start_t", "anchovy_boost_full_t")


@dataclass(frozen=True, slots=True)
class AnchovyJanuary:
    """January's TAC and the values on the way to it."""

    tac_t: Floats
    exceptional: Bools
    survey_t: Values
    raw_t: Floats
    above_tier: Bools
    floor_t: Floats
    constrained_t: Floats
    before_t: Floats  # the TAC that exceptional circumstances cut
    blending: Floats  # v
    cut: Floats


@dataclass(frozen=True, slots=True)
class AnchovyRevision:
    """The TAC of June or September and the values on the way to it."""

    tac_t: Floats
    exceptional: Bools
    november_recruits_bn: Floats
    index: Floats
    raw_t: Floats
    floor_t: Floats
    ceiling_t: Floats
    constrained_t: Floats
    before_t: Floats
    projection: Projection | None = None  # None without mean weights, and then the rest do not apply
    boost: Values = 0.0
    boosted_t: Values = np.nan
    blending: Values = 1.0
    enough_index: Values = np.nan
    cut: Values = 1.0


def january(survey_t: Values, previous_tac_t: Values, p: AnchovyParameters) -> AnchovyJanuary:
    """TAC1, from last November's survey A and last year's normal-season TAC U (NaN where there was none).

    raw    = α_ns δ q (p + (1 - p) A / mean B)
    floor  = (1 - drop) tier if U > tier, else max((1 - drop) U, min)
    before = clip(raw, min, max)
    TAC1   = (1 - v) before + v clip(raw, floor, max), with v rising from 0 at B_ec to 1 at B_ec + Δ,
             or before cut(A / B_ec) if A < B_ec.
    """
    previous = np.fmax(previous_tac_t, 0.0)
    kept = 1 - p.anchovy_max_drop
    raw = p.alpha_ns * p.delta * p.anchovy_scale_t * _index(p.anchovy_mean_recruits_bn, survey_t, p)
    above_tier = previous > p.anchovy_tier_t
    floor = np.where(above_tier, kept * p.anchovy_tier_t, np.maximum(kept * previous, p.anchovy_minimum_t))
    constrained = clip(raw, floor, p.anchovy_maximum_t)
    before = clip(raw, p.anchovy_minimum_t, p.anchovy_maximum_t)

    exceptional = np.less(survey_t, p.anchovy_exceptional_t)
    v = _blending(survey_t, p)
    left = cut(survey_t, p.anchovy_exceptional_t, p.anchovy_zero_share)
    tac = np.where(exceptional, before * left, blend(before, constrained, v))
    return AnchovyJanuary(tac, exceptional, survey_t, raw, above_tier, floor, constrained, before, v, left)


def june(initial: AnchovyJanuary, may: MaySurvey, weights: MeanWeights | None, p: AnchovyParameters) -> AnchovyRevision:
    """TAC2 = clip(α_ns q index, max(floor, TAC1), min(max, TAC1 + rise_ns)), then as `_revise` says."""
    floor = np.maximum(initial.floor_t, initial.tac_t)
    return _revise(initial.survey_t, may, weights, p, initial.tac_t, floor, additional=False)


def september(
    initial: AnchovyJanuary,
    revised: AnchovyRevision,
    may: MaySurvey,
    weights: MeanWeights | None,
    p: AnchovyParameters,
) -> AnchovyRevision:
    """TAC3 = clip(α_ads q index, max(TAC2, min), min(max, TAC2 + rise_ads)), then as `_revise` says."""
    floor = np.maximum(revised.tac_t, p.anchovy_minimum_t)
    return _revise(initial.survey_t, may, weights, p, revised.tac_t, floor, additional=True)


def keep_allocated(revised_tac_t: Values, final_tac_t: Values, allocated_t: Values) -> tuple[Floats, Floats]:
    """Raise TAC2 to what was already allocated; the additional season keeps its size."""
    raised = np.maximum(revised_tac_t, allocated_t)
    return raised, np.maximum(final_tac_t + (raised - revised_tac_t), raised)


def _revise(
    survey_t: Values,
    may: MaySurvey,
    weights: MeanWeights | None,
    p: AnchovyParameters,
    earlier_t: Floats,
    floor: Floats,
    additional: bool,
) -> AnchovyRevision:
    """Constrain the raw TAC, then adjust it by the biomass P projected under before = clip(raw, ..., max).

    B_1 to B_2, in the additional season:  the TAC moves linearly up to TAC2 + rise_ads.
    B_ec to B_ec + Δ:                      it moves linearly from `before` to the constrained TAC.
    P < B_ec:                              TAC = max(earlier TAC, before cut(index(N) / index(θ))).
    """
    alpha, rise = (p.alpha_ads, p.anchovy_rise_ads_t) if additional else (p.alpha_ns, p.anchovy_rise_ns_t)
    recruits = back_to_november(may.recruits_bn, may, p.recruit_catch_from)
    index = _index(recruits, survey_t, p)
    raw = alpha * p.anchovy_scale_t * index
    ceiling = np.minimum(earlier_t + rise, p.anchovy_maximum_t)
    constrained = clip(raw, floor, ceiling)
    before = clip(raw, np.maximum(earlier_t, p.anchovy_minimum_t), p.anchovy_maximum_t)
    working = (recruits, index, raw, floor, ceiling, constrained, before)
    if weights is None:
        return AnchovyRevision(np.maximum(constrained, earlier_t), np.zeros_like(constrained, bool), *working)

    ahead = project(survey_t, may, weights, before, p.anchovy_exceptional_t)
    boost: Values = 0.0
    boosted = constrained
    if additional and p.anchovy_boost_start_t is not None and p.anchovy_boost_full_t is not None:
        boost = position(ahead.biomass_t, p.anchovy_boost_start_t, p.anchovy_boost_full_t)
        boosted = blend(constrained, earlier_t + rise, boost)
    v = _blending(ahead.biomass_t, p)
    exceptional = ahead.biomass_t < p.anchovy_exceptional_t
    enough = _index(back_to_november(ahead.enough_recruits_bn, may, p.recruit_catch_from), survey_t, p)
    left = cut(index / np.where(enough > 0, enough, np.inf), 1.0, p.anchovy_zero_share)
    tac = np.maximum(np.where(exceptional, before * left, blend(before, boosted, v)), earlier_t)
    return AnchovyRevision(tac, exceptional, *working, ahead, boost, boosted, v, enough, left)


def _index(november_recruits_bn: Values, survey_t: Values, p: AnchovyParameters) -> Floats:
    """p N / mean N + (1 - p) A / mean B. January takes the coming recruitment to be average."""
    adults, recruits = survey_t / p.anchovy_mean_survey_t, november_recruits_bn / p.anchovy_mean_recruits_bn
    return blend(adults, recruits, p.recruit_weight)


def _blending(biomass_t: Values, p: AnchovyParameters) -> Floats:
    return position(biomass_t, p.anchovy_exceptional_t, p.anchovy_exceptional_t + p.anchovy_blend_t)
