"""The fishing of project_wham(), and the inputs of WHAM's static reference points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.assessment import Assessment, Fishing
from riskproj.importers.ices.forecast import LAST_F, YEARS_AFTER_START
from riskproj.importers.parts import AtAge, Recruitment, Row
from riskproj.importers.wham.fit import Fit
from riskproj.importers.wham.recruits import Future
from riskproj.importers.wham.state import YEARS_AVERAGED

_LAST_F, _CATCH = 1, 5
_OPTIONS = {
    1: "the last year's F",
    2: "a recent mean F",
    3: "F at an SPR",
    4: "a given F",
    5: "a given catch",
    6: "FMSY",
}
"""The values of proj_F_opt."""


def plan(fit: Fit, usual: Assessment, mean_f: Floats, tonnes: float) -> Iterator[Fishing]:
    """`mean_f` is WHAM's own, by year."""
    last, shares = usual.start_year, usual.plan[0].shares
    at_last_f = Fishing(f"the mean F of {last}", (last, last), "mean_fishing_mortality", (LAST_F,), shares)
    yield replace(at_last_f, is_fixed=True)
    if not fit.projected:
        yield replace(at_last_f, years=(last + 1, last + YEARS_AFTER_START))
        return
    options, amounts = fit.data["proj_F_opt"].integers().ravel(), fit.data["proj_Fcatch"].numbers()
    if not (len(options) == len(fit.projected) and np.isin(options, list(_OPTIONS)).all()):
        raise fit.data["proj_F_opt"].error(f"should be from 1 to 6 for each of {len(fit.projected)} projected years")
    for step, (year, option) in enumerate(zip(fit.projected, options.tolist(), strict=True)):
        fishing = replace(at_last_f, source=f"the projection's own: {_OPTIONS[option]}", years=(fit.years[year],) * 2)
        if option == _CATCH:
            yield _catch(fit, usual, fishing, amounts[step : step + 1].ravel() * tonnes)
        else:
            yield fishing if option == _LAST_F else replace(fishing, amounts=(float(mean_f[year]),))


def _catch(fit: Fit, usual: Assessment, fishing: Fishing, catch_t: Floats) -> Fishing:
    """One for all fleets, or one for each."""
    if len(catch_t) not in (1, len(fit.fishing)) or not (catch_t >= 0).all():
        raise fit.data["proj_Fcatch"].error(f"should give a catch for {fishing.years[0]}, in all or for each fleet")
    total = replace(fishing, kind="tonnes", amounts=(float(catch_t.sum()),), is_fixed=True)
    if len(catch_t) == 1 or not catch_t.any():
        return total
    by_name = dict(zip(fit.fleet_names(), catch_t.tolist(), strict=True))
    return replace(total, shares={fleet.name: (by_name[fleet.name],) for fleet in usual.fleets}, split="catch")


def reference(future: Future, usual: Assessment) -> dict[str, object]:
    """Biology and F at age are means of the last years. Recruits are WHAM's mean, or else follow its curve."""
    fit = future.fit
    years = fit.years[: fit.last + 1][-YEARS_AVERAGED:]

    def mean(quantity: AtAge | None) -> AtAge | None:
        values = quantity and np.mean([row.values for row in quantity.rows if row.year in years], axis=0)
        return quantity and AtAge(f"the mean of {years[0]}-{years[-1]}", (Row(years[-1], np.asarray(values)),))

    keys: dict[str, object] = {"spr": [fit.setting("percentSPR", 40) / 100]}
    if future.kind == "constant":
        keys["recruits"] = mean_recruits(fit) * future.units.numbers.in_billions
    else:
        keys["recruitment"] = Recruitment("The curve alone, for reference points.", future.curve() | {"sigma": 0})
    fleets = {fleet.name: {"selectivity": mean(fleet.selectivity)} for fleet in usual.fleets}
    if fit.projected:  # whose biology may be the user's own, and whose last catch may be nothing
        fleets = {fleet.name: fleets[fleet.name] | {"weight": mean(fleet.weight)} for fleet in usual.fleets}
        keys["mortality"] = mean(usual.mortality)
        keys["allocation"] = {name: share for name, (share,) in usual.plan[0].shares.items()}
        keys["spawners"] = {"weight": mean(usual.spawning.weight), "maturity": mean(usual.spawning.maturity)}
    return keys | {"fleets": fleets}


def mean_recruits(fit: Fit) -> float:
    """XSPR_R_opt picks estimated recruits (1, 2) or expected ones (3, 4), and 5 their median."""
    option, chosen = fit.setting("XSPR_R_opt", 2), fit.data.get("XSPR_R_avg_yrs")
    if option == 5 and "R_XSPR" in fit.report:
        return float(fit.by_year(fit.report["R_XSPR"])[fit.last, 0])
    years = chosen.integers().ravel() if chosen else np.arange(fit.last + 1)
    if not (years.size and np.isin(years, range(fit.last + 1)).all()):
        raise fit.data["XSPR_R_avg_yrs"].error("should pick some of the assessed years, counted from 0")
    return float((fit.expected if option > 2 else fit.numbers)[years, 0].mean())
