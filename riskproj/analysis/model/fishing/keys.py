"""The keys of a [[catch]]."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Tag, model_validator

from riskproj.analysis.spec.events import EventSpec
from riskproj.analysis.spec.recruitment import Level
from riskproj.analysis.spec.stock import Of, table_or_plain
from riskproj.analysis.spec.values import (
    Amounts,
    AtAge,
    Flag,
    Month,
    Months,
    Names,
    Number,
    exactly_one,
    key,
    only_with,
)
from riskproj.files.settings import Settings, problem

AMOUNTS = ("tonnes", "billions", "fishing_mortality", "mean_fishing_mortality", "harvest_rate", "leaves", "rule")
Allocation = Annotated[
    Annotated[str, Tag("<plain>")] | Annotated[dict[str, AtAge], Tag("<table>")], Discriminator(table_or_plain)
]


class LeavesSpec(Settings):
    """A biomass that fishing is to leave."""

    of: Of
    level: Level = key("Tonnes, or another level.")
    on: Month | None = key("The date of the count; by default the first after the period.", None)


class CatchKeys(EventSpec):
    fleet: str | None = key("The fleet; may be left out if there is at most one.", None)
    fleets: Allocation | None = key("Or several fleets with their shares, or an [allocations] table's name.", None)
    split: Literal["effort", "catch"] = key("Whether those are shares of F or of the catch.", "effort")
    components: Names | None = key('Those that are fished at one rate, or "all".', None, min_length=1)
    months: Months = key("The first and the last month of the period.")
    timing: Literal["pulse", "monthly", "continuous"] | None = key(
        "One pulse at the midpoint (the default), one in the middle of each month, or Baranov's equation.",
        None,
    )
    shares: tuple[Number, ...] | None = key("The relative size of each month's catch.", None)
    tonnes: Amounts | None = key("The catch.", None)
    billions: Amounts | None = key("The catch in numbers.", None)
    fishing_mortality: Amounts | None = key("F a year at selectivity 1.", None)
    mean_fishing_mortality: Amounts | None = key("F a year, as the mean over stock.mean_f_ages.", None)
    harvest_rate: Amounts | None = key("The share taken at selectivity 1, in one pulse.", None)
    leaves: LeavesSpec | None = None
    rule: str | dict[str, str] | None = key("The name of the [rules] table that sets the catch.", None)
    share: Number | None = key("Its part of that rule's yearly TAC or F.", None, ge=0, le=1)
    counts: Literal["dead", "landings"] | None = key("What a quota counts, where fish are discarded.", None)
    met_by: Literal["each", "median"] = key("Each trajectory meets the amount, or their median does.", "each")
    replaces: Flag = key("Once its variable is set, it replaces every other catch of its months.", False)

    @property
    def amount_key(self) -> str:
        return next(name for name in AMOUNTS if getattr(self, name) is not None)

    def timing_of(self, kind: str) -> str:
        if kind in ("fishing_mortality", "mean_fishing_mortality") and not self.shares:
            return self.timing or "continuous"
        return self.timing or ("monthly" if self.shares else "pulse")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, *AMOUNTS)
        if getattr(self, self.amount_key) == {}:
            raise problem(f"{self.amount_key} names no component")
        amount, how = self.amount_key, self.timing_of(self.amount_key)
        is_catch = amount in ("tonnes", "billions", "rule")
        only_with(self, how == "pulse", 'needs timing = "pulse"', "harvest_rate")
        only_with(self, how == "monthly", 'needs timing = "monthly"', "shares")
        only_with(self, self.fleets is None, "cannot go with fleets", "fleet")
        only_with(self, self.fleets is not None, "applies only to fleets", "split")
        only_with(self, amount == "rule", "applies only to a rule", "share")
        only_with(self, is_catch, f"applies only to a catch, not to {amount}", "counts")
        only_with(self, amount not in ("rule", "harvest_rate"), f"cannot go with {amount}", "met_by")
        only_with(
            self, not isinstance(getattr(self, amount), dict), f"cannot go with {amount} by component", "components"
        )
        if self.split == "catch" and not is_catch:
            raise problem(f'split = "catch" cannot go with {amount}, which sets an effort')
        if self.met_by == "median" and is_catch and (self.split == "catch" or how == "monthly"):
            raise problem('met_by = "median" finds one effort, so the catch cannot be split by catch or by month')
        length = self.months[1] - self.months[0] + 1
        if length > 12:
            raise problem("a period is at most 12 months; repeat it with every_year_until")
        if self.shares is not None and (len(self.shares) != length or min(self.shares) < 0 or not any(self.shares)):
            raise problem(f"shares needs {length} numbers, one for each month, none negative and not all zero")
        return self
