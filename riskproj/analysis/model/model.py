"""All the parts of an analysis, built and checked against one another."""

from functools import cached_property

from riskproj.analysis.engine.timeline import Step
from riskproj.analysis.model import conflicts
from riskproj.analysis.model.at_age import check_unused
from riskproj.analysis.model.catch_options import Supplied
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.fishing import fishing_steps
from riskproj.analysis.model.level import breakpoint_fit, level
from riskproj.analysis.model.measure import Measure, Reading, measure
from riskproj.analysis.model.outcome import outcome
from riskproj.analysis.model.plan import plan
from riskproj.analysis.model.quantity import ANY, not_negative
from riskproj.analysis.model.reference import Basis, Reference, check_names, offer_names
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.model.survey import Survey, seen


class Model:
    """Building it raises nothing: `scope.problems` lists whatever is wrong."""

    def __init__(self, scope: Scope, reference: Reference | None = None) -> None:
        """`reference` is that of another model, whose points are to hold here too."""
        spec = scope.spec
        if reference:
            self.reference = reference
        offer_names(scope, lambda: self.reference)
        self.scope, self.stock = scope, Stock(scope)
        self.events: list[Event] = [entry.resolve(self.stock, place) for place, entry in spec.events.items()]
        self.catches = [event for event in self.events if isinstance(event, Catch)]
        self.decisions = plan(self.stock, self.catches)
        self.orders = [order for catch in self.catches for order in catch.orders]
        self.targets = sorted((target for order in self.orders for target in order.targets), key=lambda t: t.month)
        self.hauls = [haul for catch in self.catches for haul in catch.hauls]
        self.surveys = [Survey(self.stock, entry, f"survey[{n}]") for n, entry in enumerate(spec.survey, 1)]
        self.outcomes = {
            name: outcome(self.stock, risk, f"risks.{name}", self.hauls) for name, risk in spec.risks.items()
        }
        self.predictions = {
            name: seen(self.stock, each, f"predictions.{name}") for name, each in spec.predictions.items()
        }
        self.observations = {
            name: scope.quantity(each.observed_t, f"predictions.{name}.observed_t", not_negative("a biomass", True))
            for name, each in spec.predictions.items()
            if each.observed_t is not None
        }
        self.distributions = {
            name: [
                measure(self.stock, each.of, f"{place}.of").on(each.on, f"{place}.on")
                for place, each in ((f"distributions.{name}.show[{n}]", e) for n, e in enumerate(figure.show, 1))
            ]
            for name, figure in spec.distributions.items()
        }
        self.measures = {name: measure(self.stock, name, f"biomass.{name}") for name in spec.biomass}
        self.spawners = measure(self.stock, spec.years.spawners, "years.spawners") if spec.years else None
        self.yearly = self._yearly(self.spawners) if self.spawners else []
        self.yearly_threshold = None
        if spec.years and spec.years.below is not None:
            self.yearly_threshold = level(scope, spec.years.below, "years.below", self.spawners)
        self.unfished = None
        if spec.assessment and spec.assessment.unfished is not None:
            unit = self.spawners.unit if self.spawners else "t"
            self.unfished = level(scope, spec.assessment.unfished, "assessment.unfished", above_zero=True, unit=unit)
        inputs = spec.advice.inputs if spec.advice else {}
        self.advice_inputs = {
            key: [
                scope.quantity(each, f"advice.inputs.{key}", ANY) for each in (raw if isinstance(raw, tuple) else [raw])
            ]
            for key, raw in inputs.items()
        }
        self.supplied = Supplied(self.stock, self.spawners, self.outcomes.get(spec.limit.risk) if spec.limit else None)
        self.breakpoint = breakpoint_fit(scope)
        if (point := spec.breakpoint) and point.compare_with and scope.draws and scope.has(point.compare_with):
            scope.biomass_kt(point.compare_with, "breakpoint.compare_with", not_negative("a breakpoint"))
        conflicts.check(scope, self.events, self.hauls)
        check_unused(scope)
        if spec.reference or any(each.derived for each in scope.quantities):
            check_names(self.reference, scope)

    @cached_property
    def reference(self) -> Reference:
        """With no [reference] it names no further column, so it can wait until it is wanted."""
        return Reference(Basis(self.stock, self.events))

    @property
    def steps(self) -> tuple[Step, ...]:
        events = (step for event in self.events for step in event.steps)
        return (*self.stock.steps(), *events, *fishing_steps(self.stock, self.hauls))

    @property
    def last_survey(self) -> Survey:
        """The latest survey, of which there must be one. Of several on that date, the last in the file."""
        return max(reversed(self.surveys), key=lambda survey: survey.spec.on)

    @property
    def whole_years(self) -> range:
        """The stock's years that lie wholly within the timeline."""
        return range(self.scope.year_of(self.stock.spec.start), self.scope.year_of(self.stock.spec.end))

    def _yearly(self, spawners: Measure) -> list[Reading]:
        return [spawners.on(spawners.month_in(year), "years.spawners") for year in self.whole_years]
