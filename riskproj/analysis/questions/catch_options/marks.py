"""The figures that options aim at and are compared with: the recent past, and the reference points."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from riskproj.analysis.model.fishing import CATCH, LANDINGS
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.catch_options.year import AdviceYear, median
from riskproj.analysis.questions.reference import Found, found_point
from riskproj.analysis.spec.reference import Point
from riskproj.analysis.study.probes import ByDraw
from riskproj.arrays import Floats
from riskproj.risk.weights import Weights

SUPPLIED, ASSESSED, SET, PROJECTED, OWN = "supplied", "assessed", "given", "projected", "estimated"


@dataclass(frozen=True)
class Mark:
    name: str
    """Such as `last_catch`: the word by which an option names it."""
    label: str
    value: float
    unit: str
    source: str


def marks(ahead: AdviceYear, msy: Found | None) -> dict[str, Mark]:
    """Those that are known, in the order in which they are shown. Of two with one name, the later holds."""
    return {each.name: each for each in (*_recent(ahead), *_points(ahead, msy))}


def own_msy(ahead: AdviceYear) -> Found | None:
    """Each draw's MSY, if it is needed and the analysis has one."""
    given = ahead.study.model.supplied
    if (given.f_msy and given.b_msy) or why_no_msy(ahead):
        return None
    weights, table = msy_table(ahead)
    return found_point(weights, Point("msy"), table)


def msy_table(ahead: AdviceYear) -> tuple[Weights, Floats]:
    """Each trajectory's F, spawners and yield at MSY, in rows. They are infinite where the yield has no maximum."""
    reference = ahead.study.model.reference
    return ahead.values(ByDraw(lambda inputs: reference.table(inputs, (Point("msy"),))[0], reference.variables))


def why_no_msy(ahead: AdviceYear) -> str | None:
    reference = ahead.study.model.reference
    if not reference.recruits.has_curve:
        return "the analysis has no stock-recruit curve"
    if obstacles := reference.obstacles():
        return obstacles[0]
    if not {each for use in reference.fishery.uses for each in use.pattern.components} <= ahead.components:
        return "the F of the reference points covers other components too"
    if ahead.control.name in reference.variables:
        return f"the reference points depend on {ahead.control.name}"
    return None


def has_own_b_msy(ahead: AdviceYear) -> bool:
    """Whether the reference points count the same spawners."""
    counted = ahead.study.model.reference.biology.counts[0].measure
    return counted.spec == ahead.spawners.spec or (counted.name is not None and counted.name == ahead.spawners.name)


def _recent(ahead: AdviceYear) -> Iterator[Mark]:
    """The years before the advice year are the timeline's if it has them whole, and else the assessment's."""
    last, unit, spec = ahead.year - 1, ahead.spawners.unit, ahead.study.model.supplied.spec
    name = ahead.name(last)
    if last in ahead.study.model.whole_years:
        weights, fishing = ahead.values(ahead.fished(last))
        yield Mark("last_f", f"F in {name}", median(weights, fishing[ahead.f_row]), "", PROJECTED)
        source = SET if _is_set(ahead, last) else PROJECTED
        interim = Mark("interim_catch", f"Catch in {name}", median(weights, fishing[CATCH]), "t", source)
        known = None if source == SET else next(_assessed_catches(ahead), None)
        yield known or replace(interim, name="last_catch")
        if known and known.label != interim.label:
            yield interim
        if ahead.has_discards:
            yield Mark("interim_landings", f"Landings in {name}", median(weights, fishing[LANDINGS]), "t", source)
    else:
        if (f := ahead.assessed("fishing_mortality", last)) is not None:
            yield Mark("last_f", f"F in {name}", f, "", ASSESSED)
        yield from filter(None, [next(_assessed_catches(ahead), None)])
    if ahead.before:
        is_late = ahead.control.name in ahead.study.engine.variables_behind(Seen(ahead.before))
        label = f"Spawners in {ahead.when(ahead.before)}"
        yield Mark("unchanged", label, ahead.median(Seen(ahead.before)), unit, PROJECTED + ", with no catch" * is_late)
    elif spawners := ahead.assessed("spawners", year := ahead.study.model.scope.year_of(ahead.after.month) - 1):
        yield Mark("unchanged", f"Spawners in {ahead.name(year)}", spawners, unit, ASSESSED)
    if spec.last_catch_t is not None:
        yield Mark("last_catch", f"Catch in {name}", spec.last_catch_t, "t", SUPPLIED)
    if spec.last_tac_t is not None:
        yield Mark("last_tac", f"TAC for {name}", spec.last_tac_t, "t", SUPPLIED)
    if spec.last_advice_t is not None:
        yield Mark("last_advice", f"Advice for {name}", spec.last_advice_t, "t", SUPPLIED)


def _is_set(ahead: AdviceYear, year: int) -> bool:
    """Whether all of a year's fishing is given as catches, and not as an F or by a rule."""
    model, variables = ahead.study.model, ahead.case().scenarios[0]
    mine = [each for each in model.orders if model.scope.year_of(each.first) == year and each.is_on(variables)]
    mine = [each for each in mine if ahead.components.intersection(each.pattern.components)]
    return bool(mine) and all(each.is_catch and each.quantity for each in mine)


def _assessed_catches(ahead: AdviceYear) -> Iterator[Mark]:
    """The latest first."""
    for year in range(ahead.year - 1, ahead.study.model.whole_years.start - 3, -1):
        if (catch_t := ahead.assessed("catch_t", year)) is not None:
            yield Mark("last_catch", f"Catch in {ahead.name(year)}", catch_t, "t", ASSESSED)


def _points(ahead: AdviceYear, msy: Found | None) -> Iterator[Mark]:
    given, unit = ahead.study.model.supplied, ahead.spawners.unit
    own = msy.summaries if msy else {}
    if given.f_msy:
        yield Mark("f_msy", "F_MSY", ahead.median(given.f_msy), "", SUPPLIED)
    elif f := own.get("f"):
        yield Mark("f_msy", "F_MSY", f.median, "", OWN)
    if given.b_msy:
        yield Mark("b_msy", "B_MSY", ahead.median(given.b_msy), unit, SUPPLIED)
    elif (spawners := own.get("spawners")) and has_own_b_msy(ahead):
        yield Mark("b_msy", "B_MSY", spawners.median, unit, OWN)
    if given.btrigger:
        yield Mark("btrigger", "Btrigger", ahead.median(given.btrigger), unit, SUPPLIED)
    if given.blim:
        yield Mark("blim", "Blim", ahead.median(given.blim), unit, SUPPLIED)
