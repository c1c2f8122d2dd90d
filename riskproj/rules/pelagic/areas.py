"""Two sardine TACs: the rule of `sardine` is applied to each area's survey, with that area's parameters."""

from riskproj.rules.pelagic.sardine import SardineParameters

SCALED = (
    "sardine_minimum_t",
    "sardine_maximum_t",
    "sardine_tier_t",
    "sardine_smooth_t",
    "sardine_exceptional_t",
    "sardine_critical_recruits_bn",
)


def for_area(total: SardineParameters, share: float, source: object = "parameters") -> SardineParameters:
    """Scale every tonnage of the rule, and R_crit, by an area's share. Proportions such as β stay.

    An area with that share of the survey, the recruits and last year's TAC then gets that share of the
    single TAC. Call `changed` on the result to give the area a constraint of its own.
    """
    own = {name: getattr(total, name) for name in SardineParameters.model_fields}
    return SardineParameters().changed(own | {name: share * own[name] for name in SCALED}, source)
