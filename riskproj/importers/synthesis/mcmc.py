"""The draws of an MCMC run, which lie beside the optimiser's report or in a folder `mcmc` within."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.load import open_draws
from riskproj.draws.selection import DROP_ADVICE
from riskproj.draws.source import DrawsSource
from riskproj.draws.table import Draws
from riskproj.errors import InputError, listing
from riskproj.files.text import read_lines
from riskproj.importers.synthesis.estimates import Run, modern
from riskproj.importers.synthesis.folder import Folder
from riskproj.importers.synthesis.uncertainty import Sample

_FILES = ("derived_posteriors.sso", "posteriors.sso", "posterior_vectors.sso")
_BENCHMARK = "_unfished|_bench|_msy"
_FEWEST_DRAWS = 10


def find_chain(folder: Folder) -> list[Path]:
    """The files of the first place that has draws. Every run of the optimiser leaves them too, with none."""
    for place in (folder.inner("mcmc"), folder.inner("mcmc").inner("sso"), folder, folder.inner("sso")):
        if (derived := place.find(_FILES[0])) and any(re.match(r"\s*[1-9]", line) for line in read_lines(derived)):
            return [path for name in _FILES if (path := place.find(name))]
    return []


def read_chain(paths: list[Path], run: Run, wanted: Collection[str], numbers: Floats, chosen: str | None) -> Sample:
    layout = run.layout
    opened = open_draws(DrawsSource(object=chosen), Path(), given=paths)
    own = {modern(name): name for name in opened.names}
    years = [int(label[4:]) for label in own if re.fullmatch(r"ssb_[0-9]{1,4}", label)]
    if layout.start_year not in years or max(years) > max(layout.last_year, layout.end_year + 2):
        return Sample(warnings=(f"{paths[0].name} is not used: its years of spawners are not those of the report.",))
    states = [f"n_at_age[{c.area},{c.sex},{age}]" for c in layout.components for age in range(layout.ages)]
    has_states = layout.start_year > layout.end_year and all(state in own for state in states)
    try:
        draws = opened.read([own[label] for label in dict.fromkeys([*wanted, *states * has_states]) if label in own])
    except InputError as error:
        cure = "; delete that draw from each file of the chain, or import with --point"
        raise InputError(*(problem.replace(DROP_ADVICE, cure) for problem in error.problems)) from None
    if draws.count < _FEWEST_DRAWS:
        return Sample(warnings=(f"{paths[0].name} is not used, as it has fewer than {_FEWEST_DRAWS} draws.",))
    # Version 3.30 leaves some benchmarks at 0 in every draw.
    unset = [name for name, column in draws.columns.items() if re.search(_BENCHMARK, modern(name)) and not column.any()]
    draws = replace(draws, columns={name: column for name, column in draws.columns.items() if name not in unset})
    values = {modern(name): column for name, column in draws.columns.items()}
    _check_signs(draws, layout.start_year)
    drawn = None
    if has_states:
        totals = np.reshape([values[state] for state in states], (*numbers.shape, draws.count))
        drawn = totals * _parts_of_sex(run, numbers)[:, :, None]
    order = {"chain": draws.chain, "draw": draws.draw}
    note = (
        f"The {draws.count:,} MCMC draws hold selectivity, growth and movement fixed at the optimiser's values, "
        "as their files lack them by age."
    )
    rebuilt = "The files have no numbers at age for the start, so each draw's are scaled to its recruits and spawners."
    lacking = [
        line.word("label")
        for label, line in run.parameters.items()
        if label in wanted and label not in values and line.optional("active_cnt") and not label.startswith("forerecr")
    ]
    fixed = f"The MCMC files lack {listing(lacking)}, which {_FILES[1]} holds, so all draws share the optimiser's."
    return Sample(
        "mcmc",
        values,
        drawn,
        {name: column.astype(float) for name, column in order.items() if column is not None},
        tuple(path.name for path in paths),
        (note,) if has_states else (note, rebuilt),
        (*draws.warnings, *[fixed] * bool(lacking)),
    )


def _check_signs(draws: Draws, start_year: int) -> None:
    for name, column in draws.columns.items():
        is_level = re.search(rf"_virgin|ssb_{start_year}|{_BENCHMARK}", modern(name))
        if is_level or re.match(r"n_at_age|ssb_|recr_|forecatch_", modern(name)):
            for row in np.flatnonzero(column <= 0 if is_level else column < 0)[:1]:
                raise InputError(f"{draws.where(name, int(row))}: {name} is {column[row]:g}, but must be above 0")


def _parts_of_sex(run: Run, numbers: Floats) -> Floats:
    """The files add up the morphs of each sex and area, so each keeps its estimated part of that sum."""
    groups = [(c.area, c.sex) for c in run.layout.components]
    totals = np.array([[one == other for other in groups] for one in groups]) @ numbers
    return np.divide(numbers, totals, out=np.zeros_like(numbers), where=totals > 0)
