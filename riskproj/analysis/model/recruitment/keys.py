"""The keys of a [[recruits]] table."""

from typing import Literal, Self

from pydantic import model_validator

from riskproj.analysis.spec.events import EventSpec
from riskproj.analysis.spec.values import Flag, Month, Number, ValueByComponent, Whole, exactly_one, key, only_with
from riskproj.files.settings import problem


class RecruitsKeys(EventSpec):
    on: Month = key("They enter on the first of this month.")
    age: Whole | None = key("The age at which they enter; the youngest if left out.", None)
    billions: ValueByComponent | None = key("An observed or assumed number.", None)
    bias: ValueByComponent | None = key("The number is divided by this survey bias.", None)
    stocked: Flag = key("They are released fish, added to any other recruits of that date.", False)
    model: str | dict[str, Number] | None = key("A [recruitment] table, or several with their chances.", None)
    component: str | None = key("The component that a model's recruits enter.", None)
    shares: ValueByComponent | None = key("Or each component's part of one year class that all share.", None)
    choose: Literal["year", "trajectory"] = key("How often a mixture's model is chosen.", "year")
    before_spawning: Flag = key("They are counted from this date, though spawned later in the year.", False)

    @property
    def models(self) -> dict[str, float]:
        return {self.model: 1.0} if isinstance(self.model, str) else self.model or {}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, "billions", "model")
        only_with(self, self.billions != {}, "names no component", "billions")
        only_with(self, self.shares != {}, "names no component", "shares")
        only_with(self, self.billions is not None, "applies only to billions", "bias", "stocked")
        only_with(self, self.model is not None, "applies only to a model", "component", "shares", "before_spawning")
        only_with(self, not isinstance(self.shares, dict), "cannot go with shares by component", "component")
        only_with(self, isinstance(self.model, dict), "applies only to a mixture of models", "choose")
        if isinstance(self.model, dict):
            chances = list(self.model.values())
            if abs(sum(chances) - 1) > 1e-3 or min(chances) < 0:
                raise problem(f"the models' chances must not be negative and must add up to 1, not {sum(chances):g}")
        return self
