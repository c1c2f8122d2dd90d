"""The control rule of forecast.ss: F is its full value, times a ramp on the spawners, times a buffer."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import listing
from riskproj.importers.assessment import Fishing
from riskproj.importers.synthesis.forecast_file import ForecastFile
from riskproj.importers.synthesis.forecast_report import ForecastReport
from riskproj.importers.synthesis.plan import Planner
from riskproj.rules.f_ramp import FRamp

ANCHORS = {"ssb_unfished": "unfished_t", "ssb_virgin": "virgin_t", "ssb_msy": "msy_spawners_t"}
"""The column for each level that the rule's limits can be fractions of."""
_FLOOR = 1e-4
_OWN_F = "SS3's own F of each year stands in for it, and does not respond to the spawners."


@dataclass(frozen=True, eq=False)
class RulePlan:
    plan: tuple[Fishing, ...]
    keys: dict[str, object] | None = None
    anchor: str | None = None
    notes: tuple[str, ...] = ()


def own_f(planner: Planner, reason: str) -> RulePlan:
    return RulePlan(planner.plan(), notes=(f"{reason} {_OWN_F}",))


def read_rule(planner: Planner, printed: ForecastReport) -> RulePlan:
    run, settings, layout = planner.run, planner.settings, planner.run.layout
    if planner.last_year > layout.last_year:
        note = (
            f"The model has no forecast of its own, so the years to {planner.last_year} keep the F, selectivity "
            f"and biology of {layout.last_year}."
        )
        return RulePlan(planner.plan(), notes=(note,))
    if settings is None:
        return own_f(planner, "With no forecast.ss to read, any control rule is unknown.")
    unfixed = [year for year in layout.years if not planner.is_fixed(year)]
    if unfixed and settings.beyond_reach:
        return own_f(planner, f"The rule of forecast.ss has {' and '.join(settings.beyond_reach)}, which ours lack.")
    if not unfixed or settings.method == 0:
        return RulePlan(planner.plan())

    always_listed = np.all([planner.listed(year) for year in unfixed], axis=0)
    free = [year for year in unfixed if (planner.listed(year) == always_listed).all()]
    notes = []
    if partly := [year for year in unfixed if year not in free]:
        notes.append(f"In {listing(partly)}, fleets with no listed catch keep SS3's own F in place of the rule.")
    if not free:
        return RulePlan(planner.plan(), notes=tuple(notes))
    anchor = settings.anchor if run.value(settings.anchor) else "ssb_virgin"
    full = printed.full_effort
    if full is None:
        full = _full_effort(planner, settings, free, run.positive(anchor))
    if full is None:
        return own_f(planner, "With no Forecast-report.sso, the full F of the control rule is unknown.")
    # A bycatch fleet may have an F of its own, which the rule leaves alone.
    is_steady = np.all([np.isclose(run.effort(year), full, rtol=1e-5) for year in free], axis=(0, 2))
    is_apart = always_listed | (is_steady & [fishery.is_bycatch for fishery in layout.fisheries])[:, None]
    ruled = full * ~is_apart

    def fishing(year: int) -> list[Fishing]:
        if year not in free:
            return planner.own_year(year)
        by_rule = Fishing("forecast.ss: the control rule", (year, year), "rule", (), planner.shares(ruled))
        return [by_rule, *planner.own_year(year, only=is_apart)]

    keys = _keys(planner, settings, run.total(ruled), ANCHORS[anchor], free[0])
    return RulePlan(planner.plan(fishing), keys, anchor, tuple(notes))


def _buffer(settings: ForecastFile, year: int) -> float:
    return next((buffer for first, buffer in sorted(settings.buffers.items(), reverse=True) if first <= year), 0.0)


def _form(settings: ForecastFile) -> Literal["40:10", "ices"]:
    return "40:10" if settings.method in (1, 3) else "ices"


def _full_effort(planner: Planner, settings: ForecastFile, years: list[int], anchor: float) -> Floats | None:
    """Undo the ramp and the buffer in the year in which they reduce F least."""
    limits = {"lower_t": settings.lower * anchor, "upper_t": settings.upper * anchor}
    ramp = FRamp.model_validate({"fishing_mortality": 1, "form": _form(settings), "floor": _FLOOR, **limits})
    factor, year = max((float(ramp.effort(planner.run.spawners(y))) * _buffer(settings, y), y) for y in years)
    return planner.run.effort(year) / factor if factor > 0.01 else None


def _keys(planner: Planner, settings: ForecastFile, amount: float, anchor: str, first_year: int) -> dict[str, object]:
    layout = planner.run.layout
    buffers = {year: _buffer(settings, year) for year in range(first_year, layout.last_year + 1)}
    changes = {year: buffer for year, buffer in buffers.items() if buffer != buffers.get(year - 1)}
    parameters = {
        "harvest_rate" if layout.is_pulse else "fishing_mortality": amount,
        "form": _form(settings),
        "lower_t": {"column": anchor, "times": settings.lower},
        "upper_t": {"column": anchor, "times": settings.upper},
        "floor": _FLOOR,
        "buffer": changes if len(changes) > 1 else buffers[first_year],
        "buffer_on": "f" if settings.method <= 2 else "catch",
    }
    is_late = layout.spawning_season > 1 or layout.spawning_delay > 0
    return {"kind": "f_ramp", "parameters": parameters} | ({"look_ahead": True} if is_late else {})
