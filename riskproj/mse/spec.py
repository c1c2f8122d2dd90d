"""The tables of a closed-loop file: operating models, their surveys, the rules to try, and searches."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from riskproj.analysis.model.fishing.keys import Allocation
from riskproj.analysis.spec.events import Parameter
from riskproj.analysis.spec.recruitment import HistorySpec, Level
from riskproj.analysis.spec.stock import Of
from riskproj.analysis.spec.values import (
    MOST_CELLS,
    Flag,
    Month,
    Months,
    Names,
    Number,
    Probability,
    Value,
    Whole,
    key,
    only_with,
)
from riskproj.files.settings import Settings, problem
from riskproj.rules.parameters import Amount

NO_CATCH = "no catch"


class ErrorSpec(Settings):
    """An estimate is the truth times the bias times exp(σ z), with σ² = ln(1 + cv²) + extra_sd²."""

    bias: Value = key("The survey sees this multiple of the truth.", 1.0)
    cv: Value = key("Its coefficient of variation.")
    extra_sd: Value = key("A further standard deviation of its logarithm.", 0.0)


class SurveySpec(ErrorSpec):
    """The yearly survey of biomass that the rule is given."""

    on: Month = key("The first one is on the first of this month.")
    of: Of
    first_t: Amount | dict[str, Amount] | None = key("The first one's real result, in all or by area.", None)
    split: dict[str, tuple[Amount, ...]] = key("Past results by area, to share out the survey of one stock.", {})

    @model_validator(mode="after")
    def _has_whole_years(self) -> Self:
        rows = list(self.split.values())
        if rows and (len({len(row) for row in rows}) > 1 or not rows[0] or not np.sum(rows, axis=0).all()):
            raise problem("split needs the same number of years for each area, and some fish in every year")
        return self


class FisherySpec(Settings):
    """An operating model, and how it is observed and fished."""

    analysis: str = key("The analysis file that holds the stock and its draws.")
    draws: str | None = key("A file of draws to use in place of its own.", None)
    change: dict[str, Any] = key('New values by their place in it, such as "stock.end" = "2037-11".', {})
    fleet: str | None = key("Its fleet that takes the TAC.", None)
    risk: str = key("Its [risks] table that counts most; a risk of low biomass.")
    accepted_risk: Probability | None = key("The most that this risk may be.", None)
    added_risk: Probability = key("Where that is out of reach, the most that fishing may add.", 0.05)
    replaces: Flag = key("Leave out its own catches from the first season on.", False)
    capacity: Level | None = key("Carrying capacity, if not that of the run with no catch.", None)
    previous_tac_t: Amount | None = key("The TAC of the year before the first.", None)
    implementation_bias: Value = key("The fleet tries on average for this multiple of the TAC.", 1.0)
    implementation_cv: Value = key("The CV of that multiple from year to year.", 0.0)
    survey: SurveySpec
    counts: Literal["dead", "landings"] | None = key("What the TAC counts, where fish are discarded.", None)


class ModelSpec(FisherySpec):
    """An operating model of a stock with one fishing season a year."""

    season: Months | None = key("The first TAC's first and last month; by default a year from the survey.", None)
    timing: Literal["pulse", "monthly", "continuous"] = key("As for a [[catch]].", "pulse")
    harvest_rates: dict[str, HistorySpec] = key("Past rates by component, which share out a single TAC.", {})
    fleets: Allocation | None = key("In place of fleet, several with their shares.", None)
    split: Literal["effort", "catch"] = key("Whether those are shares of F or of the catch.", "effort")
    components: Names | None = key('Those that are fished at one rate, or "all".', None, min_length=1)
    shares: tuple[Number, ...] | None = key("The relative size of each month's catch.", None)

    @model_validator(mode="after")
    def _follows_the_survey(self) -> Self:
        if self.season and not self.survey.on <= self.season[0] <= self.season[1] < self.season[0] + 12:
            raise problem("the season must last at most 12 months, and cannot start before the survey")
        only_with(
            self, self.components is None, "cannot go with components, which fishes them at one rate", "harvest_rates"
        )
        return self


class AreaSpec(Settings):
    """An area with a TAC of its own."""

    share: Number = key("Its share of the rule's tonnages and of the previous TAC.", gt=0, le=1)
    parameters: dict[str, Parameter] = key("Parameters that it has to itself.", {})


class RuleSpec(Settings):
    """A rule for one stock."""

    kind: str = key('A rule such as "ramp", or "python" for a function of your own.')
    parameters: dict[str, Parameter] = key("Its parameters.", {})
    areas: dict[str, AreaSpec] = key("Give each of these areas its own TAC.", {})
    every: Whole = key("A TAC holds for this many years.", 1, ge=1, le=100)
    look_ahead: Flag = key("See the year's count of the surveyed fish, at the rule's full F.", False)

    @model_validator(mode="after")
    def _shares_out_all(self) -> Self:
        if self.areas and abs((total := sum(area.share for area in self.areas.values())) - 1) > 1e-6:
            raise problem(f"the areas' shares must add up to 1, not {total:g}")
        return self


class RulesSpec(RuleSpec):
    """What is tested: a rule for the stock of [models], and one for each of [stocks]."""

    kind: str = key("The rule for the stock of [models].", "")
    stocks: dict[str, RuleSpec] = key("The rule for each of [stocks].", {})


class ControlSpec(Settings):
    """A parameter to vary, and the risk that holds it down. More of it must mean more fishing."""

    parameter: str = key('Its name, led by "STOCK." for one of [stocks] and by "AREA." for one area alone.')
    between: tuple[Number, Number] = key("Its lowest and its highest value.")
    points: Whole = key("How many evenly spaced values to try.", 11, ge=2, le=MOST_CELLS)
    follow: dict[str, Number] = key("Parameters that are kept at a multiple of it.", {})
    stock: str | None = key("The stock whose risk it is to meet.", None)
    risk: str | None = key("Another of its [risks] tables than the one that counts most.", None)
    accepted_risk: Probability | None = key("Another limit than the stock's.", None)
    same_risk_as: str | None = key("Accept the risk that this other rule has.", None)

    @property
    def values(self) -> list[float]:
        return [float(f"{value:.12g}") for value in np.linspace(*self.between, self.points)]

    def changes(self, value: float) -> dict[str, float]:
        return {self.parameter: value, **{name: times * value for name, times in self.follow.items()}}

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.between[0] >= self.between[1]:
            raise problem("between needs its lower value first")
        if self.parameter in self.follow:
            raise problem(f"'{self.parameter}' cannot follow itself")
        only_with(self, self.same_risk_as is None, "cannot go with same_risk_as", "accepted_risk")
        return self


class SearchSpec(Settings):
    rule: str | None = key("The rule; may be left out if there is one.", None)
    model: str | None = key("The operating model; may be left out if there is one.", None)


class TuneSpec(ControlSpec, SearchSpec):
    """Find the value of a parameter that just meets a risk, or that depletes the stock as another rule does."""

    same_depletion_as: str | None = key("Match this other rule's lower half of final biomass.", None)

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        alone = self.same_depletion_as is None
        only_with(self, alone, "cannot go with same_depletion_as", "accepted_risk", "same_risk_as")
        return self


class AxisSpec(ControlSpec):
    """One side of a trade-off."""

    yield_: str = key('What it gains, such as "catch_t.west" for one component.', "catch_t", alias="yield")


class TradeOffSpec(SearchSpec):
    """The two yields that meet two risks. Each axis is a table with a name of the user's choice."""

    axes: dict[str, AxisSpec] = Field(alias="<axes>")

    @model_validator(mode="before")
    @classmethod
    def _gather_axes(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        axes = {name: table for name, table in data.items() if name not in SearchSpec.model_fields}
        return {name: value for name, value in data.items() if name not in axes} | {"<axes>": axes}

    @model_validator(mode="after")
    def _is_a_small_grid(self) -> Self:
        if len(self.axes) != 2:
            raise problem(f"needs two tables, one for each parameter to vary, but has {len(self.axes)}")
        first, second = self.axes.values()
        if (cells := first.points * second.points) > MOST_CELLS:
            raise problem(f"has {cells:,} cells, above the limit of {MOST_CELLS:,}")
        if both := first.changes(0).keys() & second.changes(0).keys():
            raise problem(f"both of its tables vary '{min(both)}'")
        return self
