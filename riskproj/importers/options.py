"""What a user may say about an import, beyond the files to read."""

from dataclasses import dataclass
from enum import StrEnum


class Count(StrEnum):
    FISH = "fish"
    THOUSANDS = "thousands"
    MILLIONS = "millions"
    BILLIONS = "billions"

    @property
    def in_billions(self) -> float:
        return {"fish": 1e-9, "thousands": 1e-6, "millions": 1e-3, "billions": 1.0}[self.value]


class Weight(StrEnum):
    GRAMS = "g"
    KILOGRAMS = "kg"
    TONNES = "t"

    @property
    def in_grams(self) -> float:
        return {"g": 1.0, "kg": 1e3, "t": 1e6}[self.value]


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the files, or to the program's usual convention."""

    point: bool = False
    """The writer removes all random error. A reader may save itself the work of making draws."""
    advice_year: int | None = None
    """The writer extends the plan to reach it."""
    interim_catch_t: float | None = None
    """The catch of the year before the advice year, which the writer puts in place of the plan's."""
    object_name: str | None = None
    numbers_unit: Count | None = None
    weight_unit: Weight | None = None
    mean_f_ages: tuple[int, int] | None = None
    plus_group: bool | None = None


FLAGS = {
    "object_name": "--object",
    "numbers_unit": "--numbers-unit",
    "weight_unit": "--weight-unit",
    "mean_f_ages": "--mean-f-ages",
    "plus_group": "--plus-group",
}
"""The options that only some readers take, and how the command spells them."""
