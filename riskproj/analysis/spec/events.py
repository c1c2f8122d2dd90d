"""What the tables of events share, and the tables of rules and surveys. Each event's own keys stand with the event."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from riskproj.analysis.spec.recruitment import LevelSpec
from riskproj.analysis.spec.stock import Of
from riskproj.analysis.spec.values import Flag, Month, Value, Whole, Yearly, is_by_year, key
from riskproj.files.settings import Settings


class EventSpec(Settings):
    every_year_until: Month | None = key("Repeat each year while the event ends by this month.", None)

    def resolve(self, stock: Any, place: str) -> Any:
        """Check it against the model's `Stock`, and return its `Event`."""
        raise NotImplementedError


def _level_or_yearly(given: Any) -> str:
    return "<table>" if isinstance(given, dict | Settings) and not is_by_year(given) else "<plain>"


Parameter = Annotated[
    Annotated[Yearly, Tag("<plain>")] | Annotated[LevelSpec, Tag("<table>")], Discriminator(_level_or_yearly)
]


class RuleSpec(Settings):
    """A harvest rule that makes one decision a year, from the true biomass at the start of its first catch."""

    kind: str = key('The rule, such as "ramp", or "python" for a function passed to riskproj.load.')
    of: Of
    parameters: dict[str, Parameter] = key("The rule's parameters: values, levels, or values by year.", {})
    previous_tac_t: Value | None = key("The TAC of the year before the first, for limits on change.", None)
    every: Whole = key("A TAC holds for this many years.", 1, ge=1, le=100)
    look_ahead: Flag = key("See the biomass as it would be counted in that year, at the rule's full F.", False)


class SurveySpec(Settings):
    """A survey estimate that reweights the draws."""

    on: Month = key("It sees the stock on the first of this month.")
    of: Of
    tonnes: Value = key("The estimate.")
    cv: Value = key("Its coefficient of variation.")
    bias: Value = key("The survey sees this multiple of the true biomass.", 1.0)
    log_sd: Literal["cv", "exact"] = key("The sd of the log: the CV itself, or sqrt(ln(1 + CV^2)).", "cv")
