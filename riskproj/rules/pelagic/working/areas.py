"""The working of two sardine TACs, west and south of Cape Agulhas."""

from typing import Annotated, Any

from pydantic import Field, create_model

from riskproj.errors import InputError
from riskproj.files.settings import Settings
from riskproj.rules.parameters import Amount, Share
from riskproj.rules.pelagic.areas import SCALED, for_area
from riskproj.rules.pelagic.sardine import SardineParameters
from riskproj.rules.pelagic.working.sardine import work_sardine
from riskproj.rules.working import SURVEY_DOUBT_T, TAC_DOUBT_T, Method, Sheet, step

_AREAS = ("west", "south")
_SHARES = ("beta", "sardine_max_drop")


class Inputs(Settings):
    west_survey_t: Amount | None = None
    south_survey_t: Amount | None = None
    previous_west_tac_t: Amount | None = None
    previous_south_tac_t: Amount | None = None
    west_recruits_bn: Amount | None = None
    south_recruits_bn: Amount | None = None
    west_constraint_share: Annotated[float, Field(gt=0, lt=1, strict=True)] | None = None


def _own_name(area: str, parameter: str) -> str:
    return f"{area}_{parameter.removeprefix('sardine_')}"


_OWN: dict[str, Any] = {
    _own_name(area, name): (Share | None if name in _SHARES else Amount | None, None)
    for area in _AREAS
    for name in (*_SHARES, *SCALED)
}


def work(sheet: Sheet) -> None:
    for area in _AREAS:
        inputs = (f"{area}_survey_t", f"previous_{area}_tac_t", f"{area}_recruits_bn")
        sheet.doubt_thousands(SURVEY_DOUBT_T, inputs[0])
        sheet.doubt_thousands(TAC_DOUBT_T, inputs[1])
        if sheet.ready(f"{area.capitalize()} sardine TAC, January", *inputs[:2]):
            work_sardine(sheet, f"{area} sardine", inputs, _parameters(sheet, area))
    tacs = {s.output: s.value or 0.0 for stage in sheet.stages for s in stage.steps}
    totals = [
        step(
            f"{when.capitalize()} sardine TAC",
            sum(tacs[name] for name in names),
            output=f"sardine_{when}_tac_t",
        )
        for when in ("initial", "final")
        if (names := [f"{area}_{when}_tac_t" for area in _AREAS])[0] in tacs and names[1] in tacs
    ]
    if totals:
        sheet.add("Both areas", totals)


def _parameters(sheet: Sheet, area: str) -> SardineParameters:
    """The area's own values, and the total's, scaled by its share, for the rest."""
    share = sheet.form.west_constraint_share
    if share is None and (lacking := sheet.lacking(*(_own_name(area, name) for name in SCALED))):
        raise InputError(f"{sheet.source}: west_constraint_share is missing; give it, or else {', '.join(lacking)}")
    scaled = for_area(sheet.form, 1 if share is None else share if area == "west" else 1 - share)
    own = {name: getattr(sheet.form, _own_name(area, name)) for name in (*_SHARES, *SCALED)}
    given = {name: value for name, value in own.items() if value is not None}
    return scaled.changed(given, f"{sheet.source}, the {area} area")


METHOD = Method(
    "OMP-08's sardine rule in two areas",
    Inputs,
    create_model("Form", __base__=(SardineParameters, Inputs), **_OWN),
    work,
)
