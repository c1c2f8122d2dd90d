"""The tables that list what happens to the stock."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Tag, model_validator

from riskproj.analysis.spec.recruitment import HistorySpec
from riskproj.analysis.spec.stock import Of, table_or_plain
from riskproj.analysis.spec.values import (
    AgeRange,
    Ages,
    Month,
    Months,
    Number,
    Value,
    ValueByComponent,
    exactly_one,
    key,
    only_with,
)
from riskproj.files.settings import Settings, problem


class EventSpec(Settings):
    every_year_until: Month | None = key("Repeat each year while the event ends by this month.", None)


class CatchSpec(EventSpec):
    """One fleet's fishing in one period."""

    fleet: str | None = key("The fleet; may be left out if there is at most one.", None)
    months: Months = key("The first and the last month of the period.")
    timing: Literal["pulse", "monthly", "continuous"] | None = key(
        "One pulse at the midpoint (the default), one in the middle of each month, or Baranov's equation.",
        None,
    )
    shares: tuple[Number, ...] | None = key("The relative size of each month's catch.", None)
    tonnes: ValueByComponent | None = key("The catch.", None)
    fishing_mortality: ValueByComponent | None = key("F a year at selectivity 1; continuous.", None)
    harvest_rate: ValueByComponent | None = key("The share taken at selectivity 1, in one pulse.", None)
    rule: str | dict[str, str] | None = key("The name of the [rules] table that sets the catch.", None)

    @property
    def how(self) -> str:
        implied = "continuous" if self.fishing_mortality is not None else "monthly" if self.shares else "pulse"
        return self.timing or implied

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, "tonnes", "fishing_mortality", "harvest_rate", "rule")
        only_with(self, self.how == "continuous", 'needs timing = "continuous"', "fishing_mortality")
        only_with(self, self.how == "pulse", 'needs timing = "pulse"', "harvest_rate")
        only_with(self, self.how == "monthly", 'needs timing = "monthly"', "shares")
        length = self.months[1] - self.months[0] + 1
        if length > 12:
            raise problem("a period is at most 12 months; repeat it with every_year_until")
        if self.shares is not None and (len(self.shares) != length or min(self.shares) < 0 or not any(self.shares)):
            raise problem(f"shares needs {length} numbers, one for each month, none negative and not all zero")
        return self


class RuleSpec(Settings):
    """A harvest rule that sets a catch from the true biomass at the start of its period."""

    kind: str = key('The rule, such as "ramp", or "python" for a function passed to riskproj.load.')
    of: Of
    parameters: dict[str, Value] = key("The rule's parameters.", {})
    previous_tac_t: Value | None = key("The TAC of the year before the first, for limits on change.", None)


class MovementSpec(EventSpec):
    """Fish that leave one component for another."""

    on: Month = key("Fish move on the first of this month, after ages advance.")
    origin: str = key("The component that they leave.", alias="from")
    to: str = key("The component that they join.")
    ages: Ages = key("The ages that move.", AgeRange())
    share: Annotated[
        Annotated[Value, Tag("<plain>")] | Annotated[HistorySpec, Tag("<table>")],
        Discriminator(table_or_plain),
    ] = key("The share that moves, or a history to resample each year.")
    older_ratio: Value | None = key("Fish older than `ages` move at this multiple of the share.", None)


class RecruitsSpec(EventSpec):
    """Fish that enter the youngest age."""

    on: Month = key("They enter on the first of this month.")
    billions: ValueByComponent | None = key("An observed or assumed number.", None)
    bias: ValueByComponent | None = key("The number is divided by this survey bias.", None)
    model: str | dict[str, Number] | None = key("A [recruitment] table, or several with their chances.", None)
    component: str | None = key("The component that a model's recruits enter.", None)
    choose: Literal["year", "trajectory"] = key("How often a mixture's model is chosen.", "year")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, "billions", "model")
        only_with(self, self.billions is not None, "applies only to billions", "bias")
        only_with(self, self.model is not None, "applies only to a model", "component")
        only_with(self, isinstance(self.model, dict), "applies only to a mixture of models", "choose")
        if isinstance(self.model, dict):
            chances = list(self.model.values())
            if abs(sum(chances) - 1) > 1e-3 or min(chances) < 0:
                raise problem(f"the models' chances must not be negative and must add up to 1, not {sum(chances):g}")
        return self


class SurveySpec(Settings):
    """A survey estimate that reweights the draws."""

    on: Month = key("It sees the stock on the first of this month.")
    of: Of
    tonnes: Value = key("The estimate.")
    cv: Value = key("Its coefficient of variation.")
    bias: Value = key("The survey sees this multiple of the true biomass.", 1.0)
    log_sd: Literal["cv", "exact"] = key("The sd of the log: the CV itself, or sqrt(ln(1 + CV^2)).", "cv")
