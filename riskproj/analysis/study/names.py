"""Check that the questions of an analysis file name risks and variables that exist."""

from collections.abc import Iterable, Iterator

from riskproj.analysis.model.model import Model
from riskproj.analysis.spec.document import AnalysisSpec, UnsetSpec


def check(model: Model, own_rules: Iterable[str]) -> None:
    scope, spec = model.scope, model.scope.spec
    for name, table in spec.tables.items():
        scope.named("risks", table.risk, f"tables.{name}.risk")
        if table.update and "update" in table.model_fields_set and not spec.survey:
            scope.complain(f"tables.{name}.update", "is true, but the file has no [[survey]]")
        if table.published and not spec.published:
            scope.complain(f"tables.{name}.published", "needs a [published] table that says whose values they are")
    if spec.limit:
        scope.named("risks", spec.limit.risk, "limit.risk")
    columns = [term.name for each in scope.quantities for term in each.leaves]
    columns += scope.draws.names if scope.draws else ()
    for name in spec.labels:
        is_column = scope.has(name) or any(
            each == name or each.startswith((f"{name}.", f"{name}[")) for each in columns
        )
        if name not in spec.biomass and not is_column:
            scope.named("variables", name, "labels")
    for place, names in variables_named(spec):
        for name in names:
            scope.named("variables", name, place)
    for place, asked in (("years.at_limit", spec.years and spec.years.at_limit), ("advice", spec.advice)):
        if asked and not (spec.limit and (spec.limit.accepted or spec.limit.added or spec.limit.headline is not None)):
            scope.complain(place, "needs a [limit] table with an accepted risk")
    if spec.years and not model.whole_years:
        scope.complain("years", "the timeline does not span a whole year")
    for name in (name for name, value in spec.variables.items() if isinstance(value, UnsetSpec)):
        amounts = [order.quantity for order in model.orders if order.only_with == name]
        for use in (use for use in scope.quantities if name in use.variables and use not in amounts):
            scope.complain(use.place, f"uses {name}, but variables.{name} is unset; only a catch that replaces may")
    for number, each in enumerate(spec.sensitivity.alternative if spec.sensitivity else (), 1):
        place = f"sensitivity.alternative[{number}].change"
        for name in (name for name, tables in spec if name in each.change and isinstance(tables, dict) and tables):
            cause = f"replaces the whole of [{name}]; to change one key, put its place in quotes"
            scope.cautions += scope.doubt(place, f"{place}: {cause}")
    for name in own_rules:
        if (rule := scope.named("rules", name, "rules")) and rule.kind != "python":
            scope.complain(f"rules.{name}.kind", 'must be "python" for a function to be passed in its place')


def variables_named(spec: AnalysisSpec) -> Iterator[tuple[str, Iterable[str]]]:
    for name, table in spec.tables.items():
        yield from ((f"tables.{name}.{key}", getattr(table, key)) for key in ("rows", "columns", "set"))
    for name, prediction in spec.predictions.items():
        yield f"predictions.{name}.set", prediction.set
    for name, figure in spec.distributions.items():
        yield from ((f"distributions.{name}.scenarios", scenario) for scenario in figure.scenarios)
    if spec.limit:
        yield "limit.solve", [spec.limit.solve]
        yield "limit.scenarios", spec.limit.scenarios
    if spec.years:
        yield "years.scenarios", spec.years.scenarios
    if spec.sensitivity:
        yield "sensitivity.sweep", spec.sensitivity.sweep
        yield "sensitivity.uncertain", spec.sensitivity.uncertain
