"""Approximate draws from covar.sso, which has standard errors and correlations but no numbers at age."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.normal import generator, normal_draws
from riskproj.errors import InputError
from riskproj.files.text import read_lines
from riskproj.importers.synthesis.estimates import Run, modern
from riskproj.importers.synthesis.report import number_in
from riskproj.importers.synthesis.uncertainty import Sample, are_offsets, mortality_labels

DRAWS = 1000
_SEED = 1
_WIDEST = 3.0
"""A standard error of more than this many times its estimate says only that the quantity is unknown."""


def read_hessian(path: Path, run: Run, wanted: Collection[str]) -> Sample:
    """Derived quantities and M are lognormal about their estimates. Other parameters are normal, within bounds."""
    spawners = f"ssb_{run.layout.start_year}"
    errors, correlations = _read_covar(path, wanted)
    if not errors or not (spawners in errors or run.standard_error("ssb_virgin")):
        return Sample(notes=(f"{path.name} holds no standard errors: the run made no Hessian, or it failed.",))
    if spawners not in errors:
        return Sample(warnings=(f"{path.name} is not used, as it lacks the spawners of {run.layout.start_year}.",))
    if not np.isclose(errors[spawners], run.standard_error(spawners), rtol=0.01):
        return Sample(warnings=(f"{path.name} is not used: it differs from the report, so is from another run.",))
    labels = list(errors)
    rates = set(list(mortality_labels(run).values())[: 1 if are_offsets(run) else None])
    estimates = np.array([run.value(label) or 0.0 for label in labels])
    is_logged = np.array([label in run.derived or label in rates for label in labels]) & (estimates > 0)
    spreads = np.array(list(errors.values())) / np.where(is_logged, estimates, 1)
    if (spreads[is_logged] > _WIDEST).any():
        worst = labels[int(np.argmax(spreads * is_logged))]
        return Sample(warnings=(f"{path.name} is not used: the standard error of {worst} is over 3 times its value.",))
    made = normal_draws(np.zeros(len(labels)), correlations * np.outer(spreads, spreads), DRAWS, generator(_SEED), path)
    values = {}
    for label, estimate, logged, error in zip(labels, estimates, is_logged, made.values.T, strict=True):
        values[label] = estimate * np.exp(error) if logged else estimate + error
        if line := run.parameters.get(label):
            low, high = line.number("min", least=-np.inf), line.number("max", least=-np.inf)
            values[label] = np.clip(values[label], low + 1e-4 * (high - low), high - 1e-4 * (high - low))
    note = (
        f"The {DRAWS:,} draws from the Hessian vary each cohort, the spawners, the curve and M where they were "
        "estimated. They hold growth, selectivity and the forecast's F fixed."
    )
    return Sample("hessian", values, files=(path.name,), notes=(note, *made.notes))


def _read_covar(path: Path, wanted: Collection[str]) -> tuple[dict[str, float], Floats]:
    """Each quantity has a row with its standard error, and then one for its correlation with each earlier one."""
    errors: dict[str, float] = {}
    pairs: dict[tuple[str, str], float] = {}
    label, line, rows, last, promised = "", "\n", 0, "0", None
    for number, line in enumerate(read_lines(path), 1):
        rows += 1
        if not label and " Std " not in line:
            if number < 10 and len(words := line.split()) >= 2 and words[0].isdigit() and words[1].isdigit():
                promised = promised or words[1]
            continue
        words = line.split()
        if len(words) != 9 or (value := number_in(words[8])) is None:
            if label or (words[6:7] and modern(words[6]) in wanted):
                raise InputError(f"{path}, line {number}: is cut off or damaged; it must have 9 entries")
            continue
        if words[5] == "Std":
            label, last, rows = (modern(words[6]) if modern(words[6]) in wanted and value > 0 else ""), words[0], 1
            if label:
                errors[label] = value
        elif modern(words[7]) in errors:
            if abs(value) > 1.001:
                raise InputError(f"{path}, line {number}: has a correlation of {value:g}")
            pairs[label, modern(words[7])] = value
    if errors and (not line.endswith("\n") or last != promised or str(rows) != last):
        raise InputError(f"{path}: is cut off, in the rows of quantity {last} of {promised}; run the model again")
    matrix, places = np.eye(len(errors)), {name: at for at, name in enumerate(errors)}
    if len(pairs) != len(errors) * (len(errors) - 1) // 2:
        raise InputError(f"{path}: lacks some of its correlations")
    for (one, other), value in pairs.items():
        matrix[places[one], places[other]] = matrix[places[other], places[one]] = value
    return errors, matrix
