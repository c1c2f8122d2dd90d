"""The advice year: the first in which the limit's variable fishes, and the counts of spawners on either side of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.fishing import FISHING_MORTALITY, MEAN_F
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.fishing.tally import record_rows
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.quantity import Quantity
from riskproj.analysis.questions.control import Control, control
from riskproj.analysis.study.loading import altered
from riskproj.analysis.study.probes import Amount, Fished, Threshold
from riskproj.analysis.study.study import Case, Study
from riskproj.arrays import Floats
from riskproj.risk.weights import Weights


@dataclass(frozen=True, eq=False)
class AdviceYear:
    study: Study
    control: Control
    spawners: Measure

    @property
    def update(self) -> bool:
        """The draws have the weights that the limit gives them."""
        return self.study.updates_limit

    @cached_property
    def weights(self) -> Weights:
        return self.study.answer_one(self.case(), [], self.update)[0]

    @cached_property
    def year(self) -> int:
        return self.study.model.scope.year_of(self.control.orders[0].first)

    @cached_property
    def orders(self) -> list[Order]:
        """The limit's own, in the advice year."""
        return [each for each in self.control.orders if self.study.model.scope.year_of(each.first) == self.year]

    @cached_property
    def components(self) -> set[int]:
        """Those whose catch and F are shown."""
        return {*self.spawners.components, *(each for order in self.orders for each in order.pattern.components)}

    @property
    def f_row(self) -> int:
        return MEAN_F if self.study.model.stock.mean_f_ages else FISHING_MORTALITY

    @property
    def has_discards(self) -> bool:
        return self.study.model.stock.has_discards

    @property
    def counts_landings(self) -> bool:
        """Whether a TAC is one of landings, and not of all the dead catch."""
        return self.has_discards and any(each.counts == "landings" for each in self.orders)

    @cached_property
    def after(self) -> Reading:
        """The first count after the year's catch. If the timeline has none, its very end."""
        last = max(haul.end + (not haul.years) / 4 for order in self.orders for haul in order.hauls)
        counts = [count(self.spawners, self.year + ahead) for ahead in range(3)]
        if self.holds_spawners and isinstance(held := self.control.outcome, LowBiomass):
            is_late = held.readings[0].looks_ahead and held.readings == counts[:1]  # spawning follows the year's F
            last = held.readings[0].month if is_late else last
        end = Reading(self.spawners, self.study.spec.stock.end, look_ahead=False)
        return next((each for each in counts if each and each.month >= last), end)

    @cached_property
    def before(self) -> Reading | None:
        """The same count a year earlier, if that is on the timeline."""
        month = self.after.month - 12
        return Reading(self.spawners, month, self.after.look_ahead) if month >= self.study.spec.stock.start else None

    @property
    def holds_spawners(self) -> bool:
        """Whether the limit's risk is one on these spawners."""
        held = self.control.outcome
        return isinstance(held, LowBiomass) and held.measure.spec == self.spawners.spec

    @property
    def has_history_of_spawners(self) -> bool:
        """Whether an import's past and unfished spawners, which are those of [years], are these."""
        yearly = self.study.model.spawners
        return yearly is not None and yearly.spec == self.spawners.spec

    def name(self, year: int) -> str:
        """2017, or 2016/17 where the stock's year is not the calendar's."""
        return f"{year}" if self.study.spec.stock.start % 12 == 0 else f"{year}/{(year + 1) % 100:02d}"

    def when(self, reading: Reading) -> str:
        """The year of a count, with its month unless that goes without saying."""
        is_usual = self.study.spec.stock.start % 12 == 0 and count(self.spawners, reading.month // 12) == reading
        return f"{reading.month // 12}" if is_usual else dates.month_name(reading.month)

    def case(self, value: float = 0.0) -> Case:
        return self.study.case({self.control.name: value})

    def fished(self, year: int, model: Model | None = None) -> Fished:
        """The catches that start in a year. `model` may be that of the analysis with other catches."""
        model = model or self.study.model
        hauls = (haul for order in model.orders if model.scope.year_of(order.first) == year for haul in order.hauls)
        return Fished(tuple(h for h in hauls if h.fleet.component in self.components), record_rows(model.stock))

    def values(self, what: Probe | Quantity | Level) -> tuple[Weights, Floats]:
        """Something that the advice year's catch does not change."""
        if isinstance(what, Quantity | Level):
            what = Amount(what) if isinstance(what, Quantity) else Threshold(what)
        weights, (values,) = self.study.answer_one(self.case(), [what], self.update)
        return weights, values

    def median(self, what: Probe | Quantity | Level) -> float:
        return median(*self.values(what))

    def assessed(self, field: str, year: int) -> float | None:
        """A value of an import's history."""
        history = self.study.assessed.history if self.study.assessed else None
        if field == "spawners" and not self.has_history_of_spawners:
            return None
        found = getattr(history, field)[history.years == year] if history else []
        return float(found[0]) if len(found) and np.isfinite(found[0]) else None


def median(weights: Weights, values: Floats) -> float:
    return float(weights.quantiles(values, [0.5])[0])


def count(spawners: Measure, year: int) -> Reading | None:
    """A year's count of spawners, if the timeline holds it."""
    month, stock = spawners.month_in(year), spawners.stock.spec
    needed = spawners.season_from(month)[1] if spawners.spec.looks_ahead else month
    return Reading(spawners, month) if stock.start <= month and needed <= stock.end else None


def advice_year(study: Study, supplied: Mapping[str, Any]) -> AdviceYear:
    """`supplied` replaces keys of [catch_options]. A Blim becomes the level of the limit's risk on the spawners."""
    control(study, study.updates_limit)  # refuses an analysis with no limit
    changes = {f"catch_options.{name}": value for name, value in supplied.items()}
    if study.model.supplied.spawners is None and "of" not in supplied:
        counts = study.model.reference.biology.counts
        changes["catch_options.of"] = (counts[0].measure.name if counts else None) or {"ages": "all"}
    found = _advice_year(altered(study, changes, "advice") if changes else study)
    if found.study.model.supplied.blim and found.holds_spawners and study.spec.limit:
        risks, name = found.study.data["risks"], study.spec.limit.risk
        held = {**risks[name], "below": found.study.data["catch_options"]["blim"], "provisional": False}
        found = _advice_year(altered(found.study, {"risks": {**risks, name: held}}, "catch_options.blim"))
    return found


def _advice_year(study: Study) -> AdviceYear:
    assert study.model.supplied.spawners is not None
    return AdviceYear(study, control(study, study.updates_limit), study.model.supplied.spawners)
