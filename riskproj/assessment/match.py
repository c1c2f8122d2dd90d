"""Make equally weighted draws that give the table cells which an analysis marks as matched."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd

from riskproj.analysis.questions.tables import matched_cells
from riskproj.analysis.study.loading import load_analysis
from riskproj.analysis.study.study import Study
from riskproj.arrays import Floats
from riskproj.assessment.store import write_draws
from riskproj.assessment.tilting import effective_draws, resample, tilted_weights
from riskproj.draws.load import open_draws
from riskproj.errors import InputError
from riskproj.files.names import NameIndex
from riskproj.files.output import staged_file

ENOUGH_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class Match:
    """The arrays hold one risk for each matched cell, in the order of the analysis file."""

    published: Floats
    before: Floats
    after: Floats
    given: int
    effective: float
    written: int
    distinct: int
    notice: str
    warnings: list[str]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"published": self.published, "before": self.before, "after": self.after})


def match(
    analysis: Path, draws: Path, out: Path, seed: int, keep: Sequence[str] = (), most: int | None = None
) -> Match:
    """Reweight `draws`, and write as many to `out` as their effective number and `most` allow."""
    if out.suffix.lower() != ".parquet":
        raise InputError(f"--out {out}: the name should end in .parquet")
    if out.resolve() == draws.resolve():
        raise InputError(f"--out {out}: is the file of draws itself; choose another name")
    study = load_analysis(analysis, draws=draws)
    indicators, published = matched_cells(study)
    count, log_weight, order = study.draws.count, study.draws.log_weight, study.layout.order
    rows = np.arange(count) if order is None else order
    columns = {name: values[rows] for name, values in _kept_columns(study, draws, keep).items()}
    indicators, start = indicators[:, rows], np.zeros(count) if log_weight is None else log_weight[rows]
    try:
        weights = tilted_weights(indicators, published, start)
    except InputError as error:
        raise InputError(f"{draws}: {error}") from None
    effective = effective_draws(weights, [*indicators, *columns.values()], order is not None)
    written = max(1, min(int(effective), most or count))
    chosen = resample(weights, indicators, written, np.random.default_rng(seed))
    notice = _notice(study.draws.notice, len(published))
    with staged_file(out) as path:
        rounded = {name: _seven_digits(values[chosen]) for name, values in columns.items()}
        write_draws(path, {"draw": np.arange(written), **rounded}, notice)
    warnings = list(study.draws.warnings)
    if effective < ENOUGH_DRAWS:
        warnings.append(f"the matched draws are worth only {effective:,.0f} independent ones; start from more")
    before = np.average(indicators, axis=1, weights=np.exp(start - start.max()))
    after, distinct = indicators[:, chosen].mean(axis=1), len(np.unique(chosen))
    return Match(published, before, after, count, effective, written, distinct, notice, warnings)


def _kept_columns(study: Study, draws: Path, patterns: Sequence[str]) -> dict[str, Floats]:
    """Every column, or else those that the analysis uses and those that fit a pattern."""
    opened = open_draws(study.spec.source, study.path.parent, draws, str(study.path))
    wanted = set(study.draws.columns)
    for pattern in patterns or ["*"]:
        if not (found := [name for name in opened.names if fnmatchcase(name, pattern)]):
            raise InputError(f"--keep {pattern}: no column of {draws} fits it")
        wanted.update(found)
    # The analysis may spell a column otherwise than the file does, and it must not be written twice.
    names = NameIndex(opened.names)
    places = sorted({place for name in wanted for place in names.find(name)})
    return dict(opened.read([opened.names[place] for place in places]).columns)


def _notice(own: str | None, cells: int) -> str:
    if own:
        return f"{own} They are reweighted to give {cells} of the published risks."
    return f"These draws are reweighted to give {cells} of the published risks; they are not a plain posterior."


def _seven_digits(values: Floats) -> Floats:
    """Round, so that the draws survive being saved as text or in a spreadsheet."""
    return np.array([float(f"{value:.7g}") for value in values.tolist()])
