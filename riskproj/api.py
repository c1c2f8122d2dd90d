"""What the commands do, from Python, with pandas tables."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from riskproj.analysis import dates
from riskproj.analysis.questions.frames import frame
from riskproj.analysis.questions.limits import Limit, Target
from riskproj.analysis.questions.years import monthly
from riskproj.analysis.results.catch_options import AdviceTables, find_advice
from riskproj.analysis.results.reference import ReferencePoints, find_reference
from riskproj.analysis.results.run import Findings, find_all, find_limit
from riskproj.analysis.results.sensitivity import find_sensitivity
from riskproj.analysis.review.refusals import refuse
from riskproj.analysis.spec.values import parse_month
from riskproj.analysis.study.loading import load_analysis
from riskproj.analysis.study.probes import NumbersAtAge
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError, suggest
from riskproj.files.plain import json_ready
from riskproj.report.run.records import run_records
from riskproj.report.run.terminal import run_text
from riskproj.rules import Rule


def load(
    path: str | PathLike[str],
    *,
    draws: object | None = None,
    variables: Mapping[str, float | str] | None = None,
    rules: Mapping[str, Rule] | None = None,
) -> "Analysis":
    """Read and check an analysis file and its draws, or raise an `InputError` that lists the problems.

    `draws` replaces the file's own: a path, a DataFrame, a dict of arrays, an ArviZ or xarray object, or an
    emcee sampler. `variables` gives variables other values. `rules` gives a function
    `(biomass_t, previous_tac_t) -> tac_t` for each [rules] table whose kind is "python".
    """
    study = load_analysis(path, draws, variables, rules)
    refuse(study)
    return Analysis(study)


class Analysis:
    """An analysis that is ready to run. Get one from `load`."""

    def __init__(self, study: Study) -> None:
        self._study = study

    def __repr__(self) -> str:
        return f"<Analysis {self._study.spec.title!r}, {self._study.draws.count:,} draws>"

    @property
    def notice(self) -> str | None:
        """The line that the draws ask to have shown with their results. Every table has it in `attrs`."""
        return self._study.notice

    def run(self) -> "Results":
        """Work out everything that the file asks, as `riskproj run` does."""
        found = find_all(self._study)
        _warn(found.warnings)
        return Results(found)

    def limit(self, risk: float, *, added: bool = False, update: bool = True, of: str | None = None) -> Limit:
        """The largest catch whose risk is at most `risk`, or with `added` at most that much above no fishing's.

        Without `update` the surveys are left out. `of` names another [risks] table to hold.
        """
        answer = find_limit(self._study, Target(risk, added), update, of)
        _warn(answer.warnings)
        return answer.limits[0]

    def reference(self) -> ReferencePoints:
        """The reference points, as `riskproj reference` gives them: see `to_frame`, `per_draw` and `to_dict`."""
        found = find_reference(self._study)
        _warn(found.warnings)
        return found

    def advice(self, **supplied: float | str) -> AdviceTables:
        """The tables of `riskproj advice`: see `to_frame`, `decision_table`, `kobe_matrix` and `to_dict`.

        Arguments replace keys of [catch_options]: blim, btrigger, f_msy, b_msy, last_tac_t and last_advice_t.
        """
        found = find_advice(self._study, supplied)
        _warn(found.warnings)
        return found

    def sensitivity(
        self, *, risk: float | None = None, added: bool = False, sweep: Mapping[str, Sequence[float]] | None = None
    ) -> dict[str, pd.DataFrame]:
        """The tables of `riskproj sensitivity`. `risk` and `sweep` replace the file's own."""
        if added and risk is None:
            raise InputError("added needs a risk, the accepted rise")
        found = find_sensitivity(self._study, [] if risk is None else [Target(risk, added)], sweep)
        _warn(found.warnings)
        return {name: _table(self._study, records) for name, records in found.tables().items()}

    def biomass(self, name: str, *, update: bool = True) -> pd.DataFrame:
        """The tonnes of a [biomass] table on the first of every month: a row for each trajectory, with its weight."""
        study = self._study
        if name not in study.model.measures:
            raise InputError(f"{study.path}: has no table [biomass.{name}]{suggest(name, study.model.measures)}")
        weights, by_month = monthly(study, study.model.measures[name], study.case(), update)
        columns = {dates.iso(month): tonnes for month, tonnes in by_month.items()}
        return _noted(study, pd.DataFrame({"weight": weights.values / weights.total, **columns}))

    def numbers(self, on: str, *, update: bool = True) -> pd.DataFrame:
        """Billions at age on the first of a month such as "2016-11": a row for each trajectory, with its weight."""
        study, stock = self._study, self._study.spec.stock
        try:
            month = parse_month(on)
        except ValueError as error:
            raise InputError(f"the date {error}") from None
        if not stock.start <= month <= stock.end:
            raise InputError(
                f"{study.path}: {on} is outside the timeline, {dates.iso(stock.start)} to {dates.iso(stock.end)}"
            )
        weights, (state,) = study.answer_one(study.case(), [NumbersAtAge(month)], update)
        columns = {
            f"numbers.{component}.{age}": state[index, row]
            for index, component in enumerate(stock.components)
            for row, age in enumerate(study.model.scope.all_ages)
        }
        return _noted(study, pd.DataFrame({"weight": weights.values / weights.total, **columns}))


class Results:
    """The results of `Analysis.run`. Printing them gives the text of `riskproj run`."""

    def __init__(self, found: Findings) -> None:
        self._found = found

    def __repr__(self) -> str:
        return run_text(self._found)

    @property
    def headline(self) -> Limit | None:
        """The limit that the file leads with, if it asks for one."""
        return self._found.answer.limits[0] if self._found.answer else None

    @property
    def limits(self) -> pd.DataFrame:
        return self._part("limits")

    @property
    def risks(self) -> pd.DataFrame:
        return self._part("risks")

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each of the file's tables, with a row for each cell."""
        return {name: _noted(self._found.study, table.to_frame()) for name, table in self._found.tables.items()}

    @property
    def predictions(self) -> pd.DataFrame:
        return self._part("predictions")

    @property
    def years(self) -> pd.DataFrame:
        return self._part("years")

    @property
    def decision_table(self) -> pd.DataFrame:
        return self._part("decision_table")

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._found.warnings

    def to_dict(self) -> dict[str, Any]:
        """The document of `riskproj run --json`."""
        return json_ready(self._found.to_dict())

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write the report and its files, as `--out` does, and return the page's path."""
        from riskproj.report.run.folder import write_report

        return write_report(self._found, Path(folder))

    def _part(self, key: str) -> pd.DataFrame:
        return _table(self._found.study, run_records(self._found)[key])


def _table(study: Study, records: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    return _noted(study, frame(records))


def _noted(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    table.attrs["notice"] = study.notice
    return table


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=3)
