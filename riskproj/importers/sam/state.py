"""Give each draw its own numbers and F at age in the last year, from which F takes its random walk."""

from dataclasses import replace

import numpy as np

from riskproj.importers.assessment import Assessment
from riskproj.importers.ices.biology import Biology
from riskproj.importers.ices.stock import Stock, quotient
from riskproj.importers.ices.units import Units
from riskproj.importers.parts import AtAge, Row
from riskproj.importers.sam.errors import SEPARABLE, last_state, walk_covariance
from riskproj.importers.sam.fit import Fit


def with_last_state(assessment: Assessment, fit: Fit, stock: Stock, units: Units, is_point: bool) -> Assessment:
    """F at age is the estimated mean F × the estimated pattern × the draw's ratio to the estimate.

    A target that the median meets thus scales each draw's own F by one multiplier, as in forecast(). The patterns
    of earlier years are kept, so that a user can average them.
    """
    estimate = np.append(fit.value["pl"]["logN"].numbers()[:, -1], fit.log_f[:, -1])
    drawn = None if is_point else last_state(fit, estimate)
    log_numbers, log_f = np.split(drawn.values.T if drawn else estimate[:, None], [len(fit.ages)])
    fishing, past_fishing = fit.fishing(log_f), fit.fishing(fit.log_f)
    past_mean_f = stock.mean_over_f_ages(past_fishing[:, :, None]).sum(axis=0)
    collected = Biology(stock, years_averaged=1)
    collected.add_columns("numbers", np.exp(log_numbers[:, None]) * units.numbers.in_billions)

    fleets, names, last_year = [], [fishery.name for fishery in stock.fisheries], fit.years[-1]
    for fleet in assessment.fleets:
        position, (share,) = names.index(fleet.name), assessment.plan[0].shares[fleet.name]
        patterns = past_fishing[position] / past_mean_f
        rows = tuple(Row(year, pattern / share) for year, pattern in zip(fit.years, patterns.T, strict=True))
        selectivity = AtAge("pl$logF, scaled to a mean F of 1", rows, average=(last_year, last_year))
        if drawn:
            stem, ratios = f"{fleet.name}_ratio", quotient(fishing[position], past_fishing[position, :, -1:])
            collected.add_columns(stem, np.nan_to_num(ratios, nan=1)[:, None])
            walk = None if SEPARABLE in fit.setting("corFlag") else walk_covariance(fit, position)
            source = f"{selectivity.source}, times each draw's ratio to it; the random walk is SAM's process error of F"
            selectivity = replace(selectivity, source=source, expression=stem, walk_covariance=walk)
        fleets.append(replace(fleet, selectivity=selectivity))

    assessment = replace(assessment, fleets=tuple(fleets))
    if not drawn:
        return assessment
    point = dict.fromkeys(collected.columns, 1.0) | dict(assessment.point)  # only the ratios are new
    notes = (*assessment.notes, *(f"For the draws, {note}." for note in drawn.notes))
    return replace(assessment, point=point, uncertainty="hessian", draws=collected.columns, notes=notes)
