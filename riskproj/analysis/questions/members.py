"""An ensemble's members, one by one: their weights before and after the surveys, and their own limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from riskproj.analysis.questions.control import Control
from riskproj.analysis.questions.limits import Limit, Target, limits
from riskproj.analysis.study.study import Study
from riskproj.analysis.study.subsample import members


@dataclass(frozen=True)
class Member:
    name: str
    draws: int
    weight_before: float
    weight_after: float
    """Its share of the weight after the surveys, or its prior share again if they are left out."""
    limits: tuple[Limit, ...]
    """If it alone were true; one for each target."""

    def records(self) -> list[dict[str, Any]]:
        own = {"member": self.name, "draws": self.draws, "weight_before": self.weight_before}
        own["weight_after"] = self.weight_after
        return [{**own, **limit.to_dict()} for limit in self.limits] or [own]


def by_member(study: Study, control: Control | None, targets: Sequence[Target], update: bool) -> tuple[Member, ...]:
    if not study.spec.members:
        return ()
    case = study.case({control.name: 0.0} if control and update else {})
    shares = [study.answer_one(case, [], each)[0] for each in (False, update)]
    before, after = (study.layout.sum_by_draw(each.values) / each.total for each in shares)
    found = []
    for (name, alone), rows in zip(members(study).items(), study.member_rows, strict=True):
        [own] = limits(alone, control, [{}], targets, update) if control else [[]]
        found.append(Member(name, len(rows), float(before[rows].sum()), float(after[rows].sum()), tuple(own)))
    return tuple(found)
