"""The table [catch_options], which shapes `riskproj advice`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riskproj.analysis.spec.recruitment import Level
from riskproj.analysis.spec.stock import Of
from riskproj.analysis.spec.values import (
    MOST_YEARS,
    Flag,
    Number,
    Probability,
    Value,
    Whole,
    exactly_one,
    key,
    one_or_more,
    only_with,
)
from riskproj.files.settings import Settings, problem

Aim = Literal["f", "catch_t", "landings_t", "spawners", "rule", "risk"]
AIMS: tuple[Aim, ...] = ("f", "catch_t", "landings_t", "spawners", "rule", "risk")
_CATCH_WORDS = ("last_catch", "last_tac", "last_advice")
WORDS: dict[Aim, tuple[str, ...]] = {
    "f": ("f_msy", "last_f"),
    "catch_t": _CATCH_WORDS,
    "landings_t": _CATCH_WORDS,
    "spawners": ("blim", "btrigger", "b_msy", "unchanged"),
}
"""What each aim may name in place of a value."""
ICES_RULE = "ices"

_NUMBERS = one_or_more("number")
_Tonnes = Annotated[tuple[Annotated[Number, Field(ge=0)], ...], _NUMBERS[0], _NUMBERS[1]]


class OptionSpec(Settings):
    """One row of the catch options."""

    basis: str | None = key("The row's name; by default it is made from the aim.", None)
    f: Value | None = key('The aim is this F: a value, "f_msy" or "last_f".', None)
    catch_t: Value | None = key('Or this dead catch: tonnes, "last_catch", "last_tac" or "last_advice".', None)
    landings_t: Value | None = key("Or these landings, in the same forms.", None)
    spawners: Level | None = key('Or to leave these: a level, "blim", "btrigger", "b_msy" or "unchanged".', None)
    rule: str | None = key('Or the catch of a [rules] table, or of "ices", the ICES advice rule.', None)
    risk: Probability | None = key("Or the limit at this accepted risk.", None)
    added: Flag = key("That risk is the accepted rise over the risk with no fishing.", False)
    times: Number = key("Multiply the aim by this.", 1.0, ge=0)
    change_percent: Number = key("Or change it by this percentage.", 0.0, ge=-100)

    @property
    def aim(self) -> Aim:
        return next(name for name in AIMS if getattr(self, name) is not None)

    @property
    def word(self) -> str | None:
        """The name that the aim has in place of a value, if any."""
        given = getattr(self, self.aim)
        return given if given in WORDS.get(self.aim, ()) else None

    @property
    def factor(self) -> float:
        return self.times * (1 + self.change_percent / 100)

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        exactly_one(self, *AIMS)
        only_with(self, self.aim == "risk", "applies only to a risk", "added")
        only_with(self, self.aim in WORDS, f"cannot go with {self.aim}", "times", "change_percent")
        only_with(self, "times" not in self.model_fields_set, "cannot go with times", "change_percent")
        return self


class CatchSeriesSpec(Settings):
    """The catches of one block of the decision table."""

    title: str | None = key("Its name.", None)
    catch_t: _Tonnes = key("Tonnes from the advice year on; the last holds.", min_length=1, max_length=MOST_YEARS)


class CatchOptionsSpec(Settings):
    """The catch options, the decision table and the Kobe matrix of `riskproj advice`."""

    of: Of | None = None
    blim: Level | None = key("The spawners below which the stock must not fall.", None)
    btrigger: Level | None = key("The spawners below which the ICES rule lowers F.", None)
    f_msy: Value | None = key("F_MSY, in place of each draw's own.", None)
    b_msy: Level | None = key("The spawners at MSY, in place of each draw's own.", None)
    last_tac_t: Number | None = key("The TAC of the year before the advice year.", None, ge=0)
    last_advice_t: Number | None = key("The catch that was advised for that year.", None, ge=0)
    last_catch_t: Number | None = key("That year's catch, in place of the last that is known.", None, ge=0)
    defaults: Flag = key("Whether the usual rows follow the file's own.", True)
    option: tuple[OptionSpec, ...] = key("Rows of the catch options.", (), max_length=200)
    series: tuple[CatchSeriesSpec, ...] = key("The catches of the decision table.", (), max_length=30)
    states_by: Value | None = key("What ranks the draws into states of nature.", None)
    state_shares: tuple[Annotated[Number, Field(gt=0, le=1)], ...] = key(
        "The share of the draws in each state, from the lowest up.", (0.25, 0.5, 0.25), min_length=1, max_length=9
    )
    kobe_catches_t: _Tonnes = key("The constant catches of the Kobe matrix.", (), max_length=50)
    most_trajectories: Whole | None = key("For the decision table and the Kobe matrix.", None, ge=100)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if abs(sum(self.state_shares) - 1) > 0.011:
            raise problem(f"state_shares must add up to 1, but add up to {sum(self.state_shares):g}")
        only_with(self, self.defaults or bool(self.option), "is false, so at least one option is needed", "defaults")
        return self
