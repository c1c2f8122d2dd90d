"""The columns of the draws: the starting numbers, the curve, the levels of spawners and the scale of M."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.assessment import Assessment, Fishing
from riskproj.importers.options import Options
from riskproj.importers.synthesis import uncertainty
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.folder import Folder
from riskproj.importers.synthesis.hessian import read_hessian
from riskproj.importers.synthesis.layout import BILLIONS
from riskproj.importers.synthesis.mcmc import find_chain, read_chain
from riskproj.importers.synthesis.plan import Planner
from riskproj.importers.synthesis.uncertainty import Sample

_MORTALITY, _OUTPUT = "mortality_ratio", "output_ratio"
WORDS = {
    "r0": "virgin recruits",
    "virgin_t": "virgin spawners",
    "benchmark_r0": "unfished recruits in the benchmarks",
    "benchmark_b0_t": "unfished spawners in the benchmarks",
    "msy_spawners_t": "spawners at MSY",
    "planned_t": "planned catch",
    "deviation": "recruitment deviation",
    _MORTALITY: "M over its estimate",
    _OUTPUT: "spawning output over its estimate",
}
"""For a report to call the columns by."""
_LEAST_STEEPNESS, _LEAST_SHAPE = 0.201, 0.01
"""A normal draw can leave the range in which a curve exists, where the model's own bounds are wider."""


@dataclass(frozen=True, eq=False)
class Columns:
    run: Run
    labels: Mapping[str, str]
    """The parameter or derived quantity that each column holds."""
    numbers: Floats
    """Thousands at the start, of shape (components, ages)."""
    output: Floats
    """Of one fish in the first year, of the same shape."""

    def point(self) -> dict[str, float]:
        def estimate(label: str) -> float:
            return self.run.value(label) or 0.0 if label in self.run.parameters else self.run.positive(label)

        values = {name: self._scale(name) * estimate(label) for name, label in self.labels.items()}
        return {name: float(value) for name, value in self._by_age(self.numbers)} | values

    def _scale(self, name: str) -> float:
        return BILLIONS if self.labels[name].startswith(("recr_", "r0_")) else 1.0

    def _by_age(self, numbers: Floats) -> Iterable[tuple[str, Floats]]:
        for component, by_age in zip(self.run.layout.components, numbers * BILLIONS, strict=True):
            yield from ((f"numbers.{component.name}.{age}", value) for age, value in enumerate(by_age))

    def _drawn(self, name: str, sample: Sample) -> Floats | None:
        """A benchmark that the draws lack keeps its ratio to the virgin value."""
        run, label, values = self.run, self.labels[name], sample.values
        if label in run.parameters:
            if label not in values or sample.kind == "mcmc" or name.startswith("log_"):
                return values.get(label)
            return np.maximum(values[label], _LEAST_STEEPNESS if name == "steepness" else _LEAST_SHAPE)
        if label in values:
            return values[label] * self._scale(name)
        virgin = "ssb_virgin" if label.startswith("ssb_") else "recr_virgin"
        if virgin not in values:
            return None
        return values[virgin] * self._scale(name) * run.positive(label) / run.positive(virgin)

    def sample(self, folder: Folder, options: Options) -> Sample:
        """MCMC if the folder has it, or else the Hessian."""
        run, layout, sample = self.run, self.run.layout, Sample()
        wanted = {*self.labels.values(), *uncertainty.cohort_labels(run), *uncertainty.mortality_labels(run).values()}
        if paths := find_chain(folder):
            years = range(layout.first_year, layout.last_year + 1)
            series = [f"{stem}_{year}" for stem in ("ssb", "recr", "forerecr", "forecatch") for year in years]
            sample = read_chain(paths, run, sorted({*wanted, *series}), self.numbers, options.object_name)
        elif options.object_name is not None:
            raise InputError(f"{folder.path}: has no MCMC draws, so no run for --object to pick; leave it out")
        if sample.kind == "none" and (path := folder.find("covar.sso")):
            approximate = read_hessian(path, run, wanted)
            return replace(approximate, warnings=sample.warnings + approximate.warnings)
        return sample

    def with_draws(self, assessment: Assessment, sample: Sample, planner: Planner) -> Assessment:
        run, values = self.run, sample.values
        assessment = replace(
            assessment, notes=assessment.notes + sample.notes, warnings=assessment.warnings + sample.warnings
        )
        if sample.kind == "none":
            return assessment
        numbers = sample.numbers
        if numbers is None:
            numbers = uncertainty.rescaled_numbers(run, self.numbers, self.output, values)
        draws = dict(sample.order) | {name: column for name, column in self._by_age(numbers) if column.any()}
        draws |= {name: column for name in self.labels if (column := self._drawn(name, sample)) is not None}
        assessment = _vary_mortality(replace(assessment, uncertainty=sample.kind, draws=draws), run, values)
        if sample.numbers is not None:
            assessment = self._vary_output(assessment, sample.numbers, values)
        if sample.kind == "mcmc":
            assessment = _own_catches(_own_deviations(_own_history(assessment, values), run, values), planner, values)
        return assessment

    def _vary_output(self, assessment: Assessment, numbers: Floats, values: Mapping[str, Floats]) -> Assessment:
        """Where growth was estimated, one factor on spawning output gives each draw its own first spawners."""
        label = f"ssb_{assessment.start_year}"
        counted = np.einsum("can,ca->n", numbers, self.output) / (self.numbers * self.output).sum()
        ratios = values[label] / self.run.positive(label) / np.maximum(counted, 1e-100)
        if np.allclose(ratios, 1, rtol=1e-4):
            return assessment
        spawning = replace(assessment.spawning, weight=replace(assessment.spawning.weight, expression=_OUTPUT))
        note = (
            f"Each draw's spawning output is scaled by up to {np.abs(ratios - 1).max():.1%}, to give its own spawners."
        )
        return _added(_noting(replace(assessment, spawning=spawning), note), {_OUTPUT: 1.0}, {_OUTPUT: ratios})


def _added(assessment: Assessment, point: Mapping[str, float], draws: Mapping[str, Floats]) -> Assessment:
    return replace(assessment, point={**assessment.point, **point}, draws={**assessment.draws, **draws})


def _noting(assessment: Assessment, note: str) -> Assessment:
    return replace(assessment, notes=(*assessment.notes, note))


def _vary_mortality(assessment: Assessment, run: Run, values: Mapping[str, Floats]) -> Assessment:
    ratios = {f"{_MORTALITY}.{name}": ratio for name, ratio in uncertainty.mortality_ratios(run, values).items()}
    if not ratios:
        rates = [line for label, line in run.parameters.items() if label.startswith("natm")]
        if any(line.optional("active_cnt") for line in rates) and not uncertainty.mortality_labels(run):
            return _noting(
                assessment, "M has several parameters or changes over time, so all draws share its estimate."
            )
        return assessment
    first, *others = ratios.values()
    if all((other == first).all() for other in others):
        ratios = {_MORTALITY: first}
    assessment = replace(assessment, mortality=replace(assessment.mortality, expression=_MORTALITY))
    return _added(assessment, dict.fromkeys(ratios, 1.0), ratios)


def _own_history(assessment: Assessment, values: Mapping[str, Floats]) -> Assessment:
    history = []
    for year in assessment.history:
        if (spawners := values.get(f"ssb_{year.year}")) is not None:
            low, median, high = map(float, np.quantile(spawners, [0.05, 0.5, 0.95]))
            year = replace(year, spawners=median, spawners_interval=(low, high))
        if (recruits := values.get(f"recr_{year.year}")) is not None:
            year = replace(year, recruits=float(np.median(recruits)) * BILLIONS)
        history.append(year)
    return replace(assessment, history=tuple(history))


def _own_deviations(assessment: Assessment, run: Run, values: Mapping[str, Floats]) -> Assessment:
    """In MCMC, recruits are the curve times exp(deviation − σ² / 2). `times` already has the estimated deviation."""
    draws = {
        f"deviation.{year}": values[label] - (run.value(label) or 0.0)
        for year in run.layout.years
        if (label := f"forerecr_{year}") in values
    }
    if not draws:
        return assessment
    recruitment = replace(assessment.recruitment, keys={**assessment.recruitment.keys, "deviations": "deviation"})
    return _added(replace(assessment, recruitment=recruitment), dict.fromkeys(draws, 0.0), draws)


def _own_catches(assessment: Assessment, planner: Planner, values: Mapping[str, Floats]) -> Assessment:
    """SS3 solves for F in each draw, with that draw's selectivity. So its catches are carried over, and not its F."""
    run = planner.run
    catches = {year.year: year.catch_t or 0.0 for year in assessment.forecast}
    years = [year for year in run.layout.years if not planner.is_fixed(year) and f"forecatch_{year}" in values]
    if not years or not all(np.isclose(run.value(f"forecatch_{y}") or 0, catches[y], rtol=1e-4) for y in years):
        return assessment

    def fishing(year: int) -> list[Fishing]:
        if year not in years:
            return planner.own_year(year)
        source = "derived_posteriors.sso: the catch that SS3 set in each draw"
        return [Fishing(source, (year, year), "tonnes", (f"planned_t.{year}",), planner.shares(run.effort(year)))]

    assessment = _noting(
        replace(assessment, plan=planner.plan(fishing)),
        "Each draw takes the catches that SS3 set for it, so later catches do not respond to an earlier one.",
    )
    point = {f"planned_t.{year}": catches[year] for year in years}
    return _added(assessment, point, {f"planned_t.{year}": values[f"forecatch_{year}"] for year in years})
