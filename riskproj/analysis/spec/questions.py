"""The tables that say what to work out."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from riskproj.analysis.spec.recruitment import Level
from riskproj.analysis.spec.stock import Of
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.spec.values import (
    MOST_CELLS,
    AtAge,
    Flag,
    Grid,
    Month,
    Number,
    Probabilities,
    Probability,
    Value,
    Years,
    exactly_one,
    key,
    only_with,
)
from riskproj.files.settings import Settings, problem


def _count_cells(*grids: Grid) -> int:
    cells = math.prod(len(values) for grid in grids for values in grid.values())
    if cells > MOST_CELLS:
        raise problem(f"has {cells:,} cells, above the limit of {MOST_CELLS:,}")
    return cells


class RiskSpec(Settings):
    """An outcome whose chance is wanted."""

    on: Month | None = key("Test on the first of this month.", None)
    years: Years | None = key("Or test in each of these years.", None)
    when: Literal["ever", "worst_year"] | None = key("At least once, or in the riskiest year.", None)
    of: Of | None = None
    below: Level | None = key('The outcome is a biomass below this: "breakpoint", tonnes or a table.', None)
    fishing_mortality_above: Value | None = key("Or a year's fishing mortality above this.", None)
    component: str | None = key("The component whose fishing mortality is meant.", None)
    mean_fishing_mortality_above: Value | None = key("Or its mean over stock.mean_f_ages above this.", None)
    provisional: Flag = key("Results say that the level is still to be reviewed.", False)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        exactly_one(self, "on", "years")
        exactly_one(self, "below", "fishing_mortality_above", "mean_fishing_mortality_above")
        only_with(self, self.below is not None, "applies only to a biomass; give years", "on", "of")
        only_with(self, self.below is None, "applies only to fishing mortality; put it in `of`", "component")
        only_with(self, self.years is not None, "applies only to years", "when")
        if self.below is not None and self.of is None:
            raise problem("the key 'of' is missing")
        if self.years and self.years[0] != self.years[1] and self.when is None:
            raise problem('over several years, choose when = "ever" or "worst_year"')
        return self


class TableSpec(Settings):
    """A risk at every combination of some variables."""

    title: str | None = key("A heading.", None)
    risk: str = key("The name of a [risks] table.")
    rows: Grid = key("The variables down the side, with their values.", min_length=1)
    columns: Grid = key("The variables along the top.", {})
    set: dict[str, Number] = key("Variables held at other values for this table.", {})
    update: Flag = key("Whether the surveys reweight the draws.", True)
    published: tuple[tuple[Probability, ...], ...] | None = key("Outside values, row by row.", None)
    matched: tuple[tuple[int, int], ...] = key("Cells [row, column], from 1, that the draws were fitted to.", ())

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        _count_cells(self.rows, self.columns)
        names = [*self.rows, *self.columns, *self.set]
        if twice := [name for name in names if names.count(name) > 1]:
            raise problem(f"'{twice[0]}' is given twice among rows, columns and set")
        rows, columns = _count_cells(self.rows), _count_cells(self.columns)
        if self.published is not None and [len(row) for row in self.published] != [columns] * rows:
            raise problem(f"published needs {rows} rows of {columns} values")
        only_with(self, self.published is not None, "needs published values", "matched")
        if not all(1 <= row <= rows and 1 <= column <= columns for row, column in self.matched):
            raise problem(f"matched names a cell outside the {rows} rows and {columns} columns")
        return self


class LimitSpec(Settings):
    """The largest catch or fishing mortality that keeps a risk acceptable."""

    risk: str = key("The name of a [risks] table.")
    solve: str = key("The variable to solve for.")
    accepted: Probabilities = key("The accepted risks.", (), max_length=100)
    added: Probabilities = key("The accepted rises over the risk with no fishing.", (), max_length=100)
    headline: Probability | None = key("The accepted risk to lead with; the first if left out.", None)
    scenarios: Grid = key("Give the limits at each of these values of other variables.", {})
    update: Flag = key("Whether the surveys reweight the draws.", True)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        _count_cells(self.scenarios)
        if self.solve in self.scenarios:
            raise problem(f"'{self.solve}' is solved for, so it cannot be among the scenarios")
        return self


class PredictionSpec(Settings):
    """A biomass to summarise, or what a survey would see of it."""

    title: str | None = key("A heading.", None)
    on: Month = key("On the first of this month.")
    of: Of
    bias: Value | None = key("Multiply by this survey bias.", None)
    set: dict[str, Number] = key("Variables held at other values.", {})
    update: Flag = key("Whether the surveys reweight the draws.", False)
    observed_t: Value | None = key("An estimate to show beside it. It reweights nothing.", None)
    published_median_t: Number | None = key("An outside value.", None)
    published_mean_t: Number | None = key("An outside value.", None)


class YearsSpec(Settings):
    """Spawners, catch and fishing mortality year by year."""

    spawners: Of
    below: Level | None = key("Also give each year's chance that spawners are below this.", None)
    at_limit: Flag = key("Give the years and the [risks] at the headline limit, not its variable's value.", False)
    tables: tuple[Literal["fleets", "recruits", "numbers"], ...] = key("Further tables by year to give.", ())
    scenarios: Grid = key("Also give a decision table at each of these values of variables.", {})

    @model_validator(mode="after")
    def _is_small(self) -> Self:
        _count_cells(self.scenarios)
        return self


class RuleTableSpec(Settings):
    """The rule's results at every combination of some of its inputs."""

    title: str = key("A heading.", "The rule's results")
    inputs: dict[str, Number] = key("The inputs that stay the same.", {})
    rows: Grid = key("The inputs down the side, with their values.", min_length=1)
    columns: Grid = key("The inputs along the top.", {})


class AdviceSpec(Settings):
    """The last step: a harvest rule's TAC, held down by the limit."""

    rule: str = key("A rule that `riskproj rule` knows.")
    tac: str = key("The rule's output that is the TAC.")
    inputs: dict[str, AtAge] = key("The rule's inputs. A list is added up.")
    margin_percent: tuple[Annotated[Number, Field(ge=0)], ...] = key(
        "The TAC may exceed the limit by each of these percentages.", (0.0,), min_length=1
    )
    table: RuleTableSpec | None = None


class AlternativeSpec(Settings):
    """Another reading of the analysis, whose effect on the limit is wanted."""

    title: str = key("What is different.")
    change: dict[str, Any] = key('New values by their place, such as "survey[1].bias" = 1.', {})
    remove: tuple[str, ...] = key("The places of keys to leave out.", ())


class SensitivitySpec(Settings):
    """What the report and `riskproj sensitivity` vary."""

    sweep: Grid = key("One or two variables, with their values.", {}, max_length=2)
    uncertain: dict[str, UncertainSpec] = key("Variables to treat as unknown, for one limit over them.", {})
    survey_results_t: tuple[Number, ...] | None = key("Results of the last survey to try.", None, max_length=200)
    target_error: Number = key("The wanted half-width of the limit's interval, as a share of it.", 0.05, gt=0)
    alternative: tuple[AlternativeSpec, ...] = key("Other readings.", (), max_length=100)

    @model_validator(mode="after")
    def _is_small(self) -> Self:
        _count_cells(self.sweep)
        if self.survey_results_t is not None and min(self.survey_results_t, default=0) <= 0:
            raise problem("survey_results_t needs results above 0")
        return self
