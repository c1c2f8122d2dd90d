"""The limit under other readings of the method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.questions.control import control
from riskproj.analysis.questions.limits import Limit, Target, curves
from riskproj.analysis.study.loading import altered
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError


@dataclass(frozen=True)
class Alternative:
    title: str
    limits: tuple[Limit, ...]
    """One for each target; none if it could not be run."""
    problem: str | None = None

    def records(self) -> list[dict[str, Any]]:
        own = {"title": self.title, "problem": self.problem}
        return [{**own, **limit.to_dict()} for limit in self.limits] or [own]


def readings(study: Study) -> Iterator[tuple[str, dict[str, Any], str]]:
    """The title, changes and place of the file's alternatives, and of a monthly catch in place of each pulse."""
    for number, each in enumerate(study.spec.sensitivity.alternative if study.spec.sensitivity else (), 1):
        yield each.title, {**each.change, **dict.fromkeys(each.remove)}, f"sensitivity.alternative[{number}]"
    pulses = [each for each in study.model.catches if _is_plain_pulse(each)]
    if pulses:
        changes = {f"{each.place}.timing": "monthly" for each in pulses}
        yield "Catches taken month by month, not in one pulse", changes, "the monthly catch"


def _is_plain_pulse(catch: Catch) -> bool:
    is_quota = all(order.is_catch and not order.targets and order.pattern.timing == "pulse" for order in catch.orders)
    return is_quota and len(catch.stock.scope.seasons) == 1


def _refuse_hidden_draws(study: Study, other: Study, place: str) -> None:
    old, new = ((each.file, each.chains, each.join, each.normal) for each in (study.spec.source, other.spec.source))
    if study.given_draws is not None and old != new:
        raise InputError(f"{study.path}, {place}: names other draws, which those of --draws would replace")


def alternatives(study: Study, targets: Sequence[Target]) -> Iterator[Alternative]:
    """One that cannot be run, say for want of a column in these draws, is listed with the reason."""
    for title, changes, place in readings(study):
        try:
            other = altered(study, changes, place)
            _refuse_hidden_draws(study, other, place)
            update = other.updates_limit
            [curve] = curves(other, control(other, update), [{}], update)
            yield Alternative(title, tuple(map(curve.limit, targets)))
        except InputError as error:
            problem = error.problems[0].replace(str(study.path), study.path.name)
            yield Alternative(title, (), problem.replace(study.draws.source, "the draws"))
