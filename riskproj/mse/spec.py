"""The file that describes a closed-loop test: operating models, their surveys, and the rules to try."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from riskproj.analysis.spec.recruitment import HistorySpec, Level
from riskproj.analysis.spec.stock import Of
from riskproj.analysis.spec.values import (
    MOST_CELLS,
    MOST_YEARS,
    Month,
    Months,
    Number,
    Probability,
    Value,
    Whole,
    key,
    only_with,
)
from riskproj.errors import InputError, suggest
from riskproj.files.settings import Settings, check, problem, refuse_newer
from riskproj.rules.parameters import Amount, Positive

FORMAT = 1
NO_CATCH = "no catch"
ANCHOVY = "anchovy"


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


class RecruitSurveySpec(ErrorSpec):
    """The May survey of age 0, in billions."""

    months_after_1_may: Number = key("When it starts.", 0.5, ge=0, le=2)


class FisherySpec(Settings):
    """An operating model, and how it is observed and fished."""

    analysis: str = key("The analysis file that holds the stock and its draws.")
    draws: str | None = key("A file of draws to use in place of its own.", None)
    change: dict[str, Any] = key('New values by their place in it, such as "stock.end" = "2037-11".', {})
    fleet: str | None = key("Its fleet that takes the TAC.", None)
    risk: str = key("Its [risks] table that counts most; a risk of low biomass.")
    accepted_risk: Probability | None = key("The most that this risk may be.", None)
    added_risk: Probability = key("Where that is out of reach, the most that fishing may add.", 0.05)
    capacity: Level | None = key("Carrying capacity, if not that of the run with no catch.", None)
    previous_tac_t: Amount | None = key("The TAC of the year before the first.", None)
    implementation_bias: Value = key("The fleet tries on average for this multiple of the TAC.", 1.0)
    implementation_cv: Value = key("The CV of that multiple from year to year.", 0.0)
    survey: SurveySpec
    recruit_survey: RecruitSurveySpec | None = None


class BycatchSpec(Settings):
    """The sardine that the anchovy and round herring fisheries take."""

    fleet: str = key("The fleet that catches juveniles with anchovy.")
    component: str | None = key("The component that they come from.", None)
    availability: Value = key("Their ratio to anchovy in the catch, as a multiple of that in the sea.")
    cv: Value = key("The CV of that multiple from year to year.", 0.0)
    round_herring_t: Amount = key("Adults caught with round herring, if the allowance permits.", 0.0)


class ModelSpec(FisherySpec):
    """An operating model of the stock that every rule manages."""

    season: Months | None = key("The first TAC's first and last month; by default a year from the survey.", None)
    timing: Literal["pulse", "monthly", "continuous"] = key("As for a [[catch]].", "pulse")
    harvest_rates: dict[str, HistorySpec] = key("Past rates by component, which share out a single TAC.", {})
    bycatch: BycatchSpec | None = None

    @model_validator(mode="after")
    def _follows_the_survey(self) -> Self:
        if self.season and not self.survey.on <= self.season[0] <= self.season[1] < self.season[0] + 12:
            raise problem("the season must last at most 12 months, and cannot start before the survey")
        return self


class AnchovySpec(FisherySpec):
    """The anchovy that is managed beside the sardine."""

    recruit_survey: RecruitSurveySpec
    early_share: Probability = key("The share of January's TAC that is caught before the recruit survey.")
    catch_weight_g: Positive = key("What the rule takes a recruit in the catch to weigh.")
    age1_weight_g: Positive = key("What it takes a 1-year-old to weigh in November.")
    age2_weight_g: Positive = key("And a 2-year-old.")


class AreaSpec(Settings):
    """An area with a TAC of its own."""

    share: Number = key("Its share of the rule's tonnages and of the previous TAC.", gt=0, le=1)
    parameters: dict[str, Number | str] = key("Parameters that it has to itself.", {})


class RuleSpec(Settings):
    """A rule to test."""

    kind: str = key('A rule such as "omp08" or "ramp", or "python" for a function of your own.')
    parameters: dict[str, Number | str] = key("Its parameters.", {})
    areas: dict[str, AreaSpec] = key("Give each of these areas its own TAC.", {})

    @model_validator(mode="after")
    def _shares_out_all(self) -> Self:
        if self.areas and abs((total := sum(area.share for area in self.areas.values())) - 1) > 1e-6:
            raise problem(f"the areas' shares must add up to 1, not {total:g}")
        only_with(self, self.kind != "omp14", "does not apply to omp14", "areas")
        return self


class ControlSpec(Settings):
    """A parameter to vary. More of it must mean more fishing."""

    parameter: str = key('Its name, or "AREA.NAME" for one area alone.')
    between: tuple[Number, Number] = key("Its lowest and its highest value.")
    points: Whole = key("How many evenly spaced values to try.", 11, ge=2, le=MOST_CELLS)
    follow: dict[str, Number] = key("Parameters that are kept at a multiple of it.", {})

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
        return self


class SearchSpec(Settings):
    rule: str | None = key("The rule; may be left out if there is one.", None)
    model: str | None = key("The operating model; may be left out if there is one.", None)


class TuneSpec(ControlSpec, SearchSpec):
    """Find the value of a parameter that just meets a risk."""

    stock: str | None = key('"anchovy" to meet a risk to anchovy.', None)
    risk: str | None = key("Another of its model's [risks] tables than the one that counts most.", None)
    accepted_risk: Probability | None = key("Another limit than its model's.", None)


class TradeOffSpec(SearchSpec):
    """The catches of both species that meet both accepted risks."""

    sardine: ControlSpec
    anchovy: ControlSpec

    @model_validator(mode="after")
    def _is_small(self) -> Self:
        if (cells := self.sardine.points * self.anchovy.points) > MOST_CELLS:
            raise problem(f"has {cells:,} cells, above the limit of {MOST_CELLS:,}")
        return self


class LoopSpec(Settings):
    """A closed-loop test of harvest rules."""

    format: Literal[1] = key("The version of this file's layout.")
    title: str = key("A heading.", "Closed-loop test")
    notes: tuple[str, ...] = key("Assumptions to show with the results.", ())
    stock: str = key("What to call the stock.", "stock", min_length=1)
    years: Whole = key("How many years' TACs are set.", ge=1, le=MOST_YEARS)
    seed: Whole | None = key("Fixes every random number; by default the operating model's own.", None, ge=0)
    trajectories_per_draw: Whole | None = key("By default the operating model's own.", None, ge=1, le=1_000_000)
    models: Annotated[dict[str, ModelSpec], Field(min_length=1, max_length=20)]
    anchovy: AnchovySpec | None = None
    rules: Annotated[dict[str, RuleSpec], Field(min_length=1, max_length=100)]
    tune: tuple[TuneSpec, ...] = key("Parameters to tune.", (), max_length=100)
    trade_off: TradeOffSpec | None = None

    def fishery(self, model: str, stock: str) -> FisherySpec:
        return self.anchovy if self.anchovy and stock == ANCHOVY else self.models[model]

    def subject(self, search: SearchSpec) -> tuple[str, str]:
        """The operating model and the rule that a search is about."""
        return search.model or next(iter(self.models)), search.rule or next(iter(self.rules))


def parse(data: Mapping[str, Any], source: object) -> LoopSpec:
    """Check the contents of a closed-loop file."""
    refuse_newer(data, FORMAT, source)
    if isinstance(data.get("stock"), dict) and "models" not in data:
        raise InputError(
            f"{source}: describes a stock but no closed loop; name it as `analysis` under [models.NAME] "
            "in a file like analyses/omp08-mse.toml"
        )
    return check(LoopSpec, data, source)


def unknown(name: str | None, known: Mapping[str, Any], what: str) -> str | None:
    """Why `name` does not pick one of `known`, or None if it does."""
    if name is None:
        return f"there are several {what}s, so name one{suggest('', known)}" if len(known) > 1 else None
    return None if name in known else f"there is no {what} '{name}'{suggest(name, known)}"
