"""What a scientist must be told about a run before using it."""

import re

import numpy as np

from riskproj.errors import InputError
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.layout import setting
from riskproj.importers.synthesis.report import Report, number_in

LARGEST_GRADIENT = 1e-3
"""Ten times the criterion that SS3 suggests, which many accepted assessments miss by a little."""


def convergence(report: Report) -> list[str]:
    found = re.search(r"^Convergence_Level: *(\S+)", report.text[:20_000], re.MULTILINE)
    if not found:
        return ["The report does not give its final gradient, so the run may not have converged."]
    if (gradient := number_in(found[1])) is None:
        raise InputError(f"{report.path}: the run did not converge: its final gradient is {found[1][:20]}")
    if abs(gradient) > LARGEST_GRADIENT:
        return [f"The run may not have converged: its final gradient is {gradient:.3g}, above {LARGEST_GRADIENT:g}."]
    return [] if gradient else ["The final gradient is exactly 0, as when a run estimates nothing."]


def completeness(report: Report) -> list[str]:
    """A full report ends with the tables of Z at age, or the profile of yield after them."""
    if report.find("Z_AT_AGE_Annual_1") or re.search(r"\nN +Dynamic_Bzero", report.text[:20_000]):
        return []
    return [f"{report.path.name} seems to be cut off, though after the tables that are needed."]


def oddities(run: Run) -> list[str]:
    layout, warnings = run.layout, []
    if abs((span := layout.lengths.sum()) - 1) > 1e-3:
        warnings.append(f"Each of this model's years lasts {12 * span:.3g} months, and so does each catch and F here.")
    if not all(map(run.spawners, layout.years)):
        warnings.append("SS3's own forecast has years with no spawners, as when wtatage.ss does not cover them.")
    retrospective = setting(run.report, "Retro_year")
    if retrospective and retrospective < layout.end_year:
        warnings.append(f"This is a retrospective run, which leaves out the data after {retrospective:g}.")
    return warnings


def approximations(run: Run) -> list[str]:
    layout, notes = run.layout, []
    if (layout.stretch != 1).any():
        months = ", ".join(map(str, layout.months))
        notes.append(f"Seasons are set to {months} months, with their rates scaled so that the same fish die.")
    counted = [(run.value(f"forecatch_{year}"), run.by_fleet("dead(b)", year).sum()) for year in layout.years]
    if any(theirs and not np.isclose(theirs, ours, rtol=1e-3) for theirs, ours in counted):
        notes.append("Catches here include the bycatch that SS3 leaves out of ForeCatch.")
    return notes
