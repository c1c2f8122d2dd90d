"""Run an assessment from its settings file to its draws."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.assessment.checkpoint import Checkpoint
from riskproj.assessment.columns import draw_columns
from riskproj.assessment.data import load_data
from riskproj.assessment.diagnostics import Diagnostics, diagnose
from riskproj.assessment.model import Model
from riskproj.assessment.sampler import sample
from riskproj.assessment.settings import Output, load_settings
from riskproj.assessment.store import write_draws
from riskproj.errors import InputError
from riskproj.files.output import staged_folder

_SUMMARY_DRAWS = 20_000


@dataclass(frozen=True, eq=False)
class Fit:
    """What an assessment found, and the files that it wrote."""

    year: int
    biomass_t: dict[str, Floats]
    """The 5th, 50th and 95th percentiles of each component's 1+ biomass in the last year."""
    diagnostics: Diagnostics
    files: list[Path]
    notice: str | None


def assess(
    path: Path,
    out: Path,
    data_folder: Path | None = None,
    report: Callable[[int, int], None] = lambda *_: None,
) -> Fit:
    """Sample the model of the settings file `path`, or carry on from the checkpoint in `out`."""
    settings = load_settings(path)
    data = load_data(settings, data_folder or path.parent)
    model, sampler = Model(settings, data.catch_kt), settings.sampler
    if sampler.walkers < 2 * len(model.names):
        raise InputError(
            f"{path}, sampler.walkers: is {sampler.walkers}, but the model has {len(model.names)} "
            f"parameters, so it needs at least {2 * len(model.names)}"
        )
    chain = sample(model, data, Checkpoint(out / "checkpoint", settings, data), report)
    diagnostics = diagnose(chain.positions, model.names, sampler.thin, chain.acceptance)
    with staged_folder(out) as scratch:
        for output in settings.outputs:
            write_draws(scratch / output.file, _table(model, chain.positions, output), settings.notice)
        diagnostics.to_frame().to_csv(scratch / "diagnostics.csv", index=False, float_format="%.6g")
    files = [out / output.file for output in settings.outputs] + [out / "diagnostics.csv"]
    return Fit(settings.years[-1], _last_biomass(model, chain.positions), diagnostics, files, settings.notice)


def _table(model: Model, positions: Floats, output: Output) -> dict[str, NDArray]:
    """The draws of one output, in single precision: the walkers one after another, each in order of time."""
    kept, count = _spread(positions, output.draws), output.draws or positions[:, :, 0].size
    rng = np.random.default_rng([model.settings.sampler.seed, 1])
    columns = draw_columns(model, kept, model.settings.years[-1] if output.year is None else output.year, rng)
    return {"draw": np.arange(count)} | {name: columns.pop(name).astype(np.float32) for name in list(columns)}


def _spread(positions: Floats, count: int | None) -> Floats:
    """Pick `count` positions at even spacing along the walkers, laid end to end."""
    steps, walkers, _ = positions.shape
    count = min(count or steps * walkers, steps * walkers)
    walker, step = np.divmod(np.arange(count) * (steps * walkers) // count, steps)
    return positions[step, walker]


def _last_biomass(model: Model, positions: Floats) -> dict[str, Floats]:
    biomass = model.history(np.ascontiguousarray(_spread(positions, _SUMMARY_DRAWS).T)).biomass_kt[-1]
    return dict(zip(model.settings.names, np.percentile(biomass * TONNES_PER_KT, [5, 50, 95], axis=1).T, strict=True))
