"""The table [reference], and the names of reference points."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riskproj.analysis.spec.values import (
    AtAge,
    AtAgeByComponent,
    Number,
    Value,
    ValueByComponent,
    Whole,
    key,
    one_or_more,
    only_with,
)
from riskproj.files.settings import Settings

_NUMBERS = one_or_more("number")
_Shares = Annotated[tuple[Annotated[Number, Field(gt=0, lt=1)], ...], _NUMBERS[0], _NUMBERS[1], Field(max_length=50)]
_POINT = r"(msy|max|0_1|(?:spr|unfished)_(?:[1-9]\d?|\d\d?_\d*[1-9]))"

Aspect = Literal["f", "spawners", "yield", "harvest_rate"]
ASPECTS: tuple[Aspect, ...] = ("f", "spawners", "yield", "harvest_rate")
UNFISHED = "unfished_spawners"


class SpawnersChanges(Settings):
    """Values in place of those of the spawners' [biomass] table."""

    weight: AtAgeByComponent | None = key("Grams.", None)
    per_fish: AtAgeByComponent | None = key("What one fish adds, where the total is not a mass.", None)
    maturity: AtAgeByComponent | None = key("The share that is mature.", None)


class FleetChanges(Settings):
    """Values in place of those of a fleet."""

    selectivity: AtAgeByComponent | None = key("Selectivity at age.", None)
    weight: AtAgeByComponent | None = key("Grams of a landed fish.", None)
    retention: AtAgeByComponent | None = key("The share of the fish caught that is landed.", None)
    discard_mortality: AtAgeByComponent | None = key("The share of the others that dies.", None)
    discard_weight: AtAgeByComponent | None = key("Grams of a discarded fish.", None)
    catch_weight: AtAgeByComponent | None = key("Or the mean grams of all the fish caught.", None)


class ReferenceSpec(Settings):
    """What reference points rest on, where that is not the analysis's last year of fishing."""

    year: Whole | None = key("The year whose biology, recruits, movement and catches repeat for ever.", None)
    of: str | None = key("The [biomass] table of the spawners.", None)
    spr: _Shares = key("The spawners per recruit to report, as shares of those without fishing.", (0.3, 0.4))
    unfished_shares: _Shares = key("The spawners to report, as shares of those without fishing.", (0.4,))
    counts: Literal["dead", "landings"] = key("What counts as yield.", "dead")
    allocation: str | dict[str, AtAge] | None = key(
        "The fleets' shares, or an [allocations] table, in place of that year's catches.", None
    )
    split: Literal["effort", "catch"] = key("What those are shares of.", "effort")
    recruitment: str | None = key("A [recruitment] table in place of that year's.", None)
    recruits: Value | None = key("Billions of recruits a year, in place of any curve.", None)
    recruit_shares: tuple[ValueByComponent, ...] | None = key(
        "The `shares` of each [[recruits]] table of that year, in the file's order.", None
    )
    mortality: AtAgeByComponent | None = key("Natural mortality, a year.", None)
    spawners: SpawnersChanges | None = None
    fleets: dict[str, FleetChanges] = {}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        only_with(self, self.allocation is not None, "applies only with an allocation", "split")
        only_with(self, self.recruitment is None, "cannot go with a recruitment, which gives them", "recruits")
        return self

    @property
    def points(self) -> list["Point"]:
        """Those to report."""
        levels = [*(("spr", each) for each in self.spr), *(("unfished", each) for each in self.unfished_shares)]
        names = [f"{kind}_{100 * level:.8f}".rstrip("0").rstrip(".").replace(".", "_") for kind, level in levels]
        return [Point(name) for name in dict.fromkeys(["msy", "max", "0_1", *names])]


@dataclass(frozen=True)
class Point:
    name: str
    """`msy`, `max`, `0_1`, or a kind and a percentage: `spr_40`, `unfished_37_5`."""

    @property
    def kind(self) -> str:
        return self.name if self.name == "0_1" else self.name.partition("_")[0]

    @property
    def level(self) -> float:
        return float(self.name.partition("_")[2].replace("_", ".")) / 100

    @property
    def label(self) -> str:
        if self.kind in ("spr", "unfished"):
            return f"{100 * self.level:.8g}% {'SPR' if self.kind == 'spr' else 'of unfished'}"
        return {"msy": "MSY", "max": "F_max", "0_1": "F0.1"}[self.name]

    def field(self, aspect: Aspect) -> str:
        """Its name in results, and after `reference.` in a value."""
        if aspect == "yield":
            return "msy_t" if self.name == "msy" else f"yield_{self.name}_t"
        return f"{aspect}_{self.name}"


def named_point(field: str) -> tuple[Point, Aspect] | None:
    """The opposite of `Point.field`."""
    if match := re.search(_POINT + "(_t)?$", field):
        point = Point(match[1])
        return next(((point, aspect) for aspect in ASPECTS if point.field(aspect) == field), None)
    return None
