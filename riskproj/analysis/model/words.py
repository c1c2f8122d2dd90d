"""Put the parts of a model into words, for the timeline, the assumptions and the answer."""

from collections.abc import Sequence

from riskproj.analysis import dates
from riskproj.analysis.model.frame import Frame
from riskproj.analysis.spec.questions import RiskSpec
from riskproj.analysis.spec.stock import BiomassSpec


def of_components(frame: Frame, components: Sequence[int]) -> str:
    """Such as 'west + south '. It is empty for a stock of one component, or for all of more than three."""
    names = list(dict.fromkeys(frame.components[each] for each in components))
    is_plain = len(frame.components) == 1 or len(names) == len(frame.components) > 3
    return "" if is_plain else " + ".join(names) + " "


def of_biomass(
    frame: Frame, spec: BiomassSpec, components: Sequence[int], ages: range, look_ahead: bool, name: str | None
) -> str:
    """Such as 'west biomass of ages 2+', unless [labels] has words for its table."""
    if name in frame.spec.labels and name not in frame.spec.variables:
        return frame.spec.labels[name]
    kind = "mature " * (spec.maturity is not None) + "female " * (spec.female_share is not None)
    details = [f"by {spec.weight}"] if isinstance(spec.weight, str) and not kind else []
    if look_ahead and spec.looks_ahead:
        details.append("mean over the year" if spec.year_mean else "after the deaths before spawning")
    what = f"{kind}biomass" if spec.unit == "t" else "spawning output"
    detail = f" ({', '.join(details)})" if details else ""
    return f"{of_components(frame, components)}{what} of {frame.ages_words(ages)}{detail}"


def of_years(spec: RiskSpec, span: str) -> str:
    return f"at least once, {span}" if spec.when == "ever" else f"in the worst year, {span}"


def of_counts(spec: RiskSpec, first: int, last: int, looks_ahead: bool) -> str:
    """Such as 'at least once, on 1 November from 2017 to 2021'."""
    day = "" if looks_ahead else f"on 1 {dates.NAMES[first % 12]} "
    return of_years(spec, f"{day}from {first // 12} to {last // 12}")
