"""What sardine and anchovy add to a closed-loop file, and what they need of it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from riskproj.analysis.spec.values import key
from riskproj.errors import listing
from riskproj.mse.pelagic.anchovy import Anchovy
from riskproj.mse.pelagic.sardine import Sardine
from riskproj.mse.pelagic.spec import AnchovySpec, SardineSpec
from riskproj.mse.plan import SEEDS_APART, Member, Plan, Problem
from riskproj.rules.pelagic.anchovy import AnchovyParameters
from riskproj.rules.pelagic.bycatch import BycatchParameters
from riskproj.rules.pelagic.published import PELAGIC_RULES

ANCHOVY = "anchovy"
KINDS = (*PELAGIC_RULES, "omp14")
NOVEMBER = 10


class PelagicPlan(Plan):
    """The stock of [models] is sardine wherever it has a May survey or one of these procedures as its rule."""

    models: Mapping[str, SardineSpec] = key("Rival operating models of one stock.", {}, max_length=20)
    anchovy: AnchovySpec | None = None

    def members(self, model: str) -> dict[str, Member]:
        found = super().members(model)
        if self.models and (self.models[model].recruit_survey or any(r.kind in KINDS for r in self.rules.values())):
            found[self.stock] = replace(found[self.stock], fishery=Sardine, follows=ANCHOVY if self.anchovy else None)
        if self.anchovy:
            found[ANCHOVY] = Member(ANCHOVY, self.anchovy, Anchovy, SEEDS_APART)
        return found

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        for rule in self.rules.values():
            if rule.kind == "omp04":
                running = " Its mean recruitment stays at the value of 2006." if self.anchovy else ""
                yield f"OMP-04's exceptional circumstances are not published, and are inferred.{running}"
            if rule.kind == "omp14":
                yield "OMP-14 is inferred from one published table, and only its January TAC is caught."

    def conflicts(self) -> Iterator[Problem]:
        yield from super().conflicts()
        for name, rule in self.rules.items():
            if rule.kind == "omp14" and rule.areas:
                yield f"rules.{name}", "'areas' does not apply to omp14"
            for stock in (stock for stock, table in rule.stocks.items() if table.kind in KINDS):
                yield f"rules.{name}.stocks.{stock}.kind", "is a procedure for the stock of [models] alone"
        for name, model in self.models.items():
            if model.recruit_survey and model.survey.on % 12 != NOVEMBER:
                yield f"models.{name}.recruit_survey", "is the May survey of OMP-08, so survey.on must be a November"
            if model.recruit_survey and model.season and model.season[0] > model.survey.on + 5:
                yield f"models.{name}.season", "must start by April, since the May survey revises its TAC"
        yield from self._with_anchovy(self.anchovy) if self.anchovy else self._without_anchovy()

    def _with_anchovy(self, anchovy: AnchovySpec) -> Iterator[Problem]:
        if not self.models:
            yield ANCHOVY, "is managed beside the sardine of [models]; under a general rule, write [stocks.anchovy]"
        if ANCHOVY in (self.stock, *self.models, *self.stocks):
            yield ANCHOVY, "is also the name of another stock or model, which needs another"
        for name in (name for name, rule in self.rules.items() if rule.kind not in PELAGIC_RULES):
            yield f"rules.{name}.kind", f"sets no anchovy TAC; with [anchovy] use {' or '.join(PELAGIC_RULES)}"
        for name, model in self.models.items():
            place, may = f"models.{name}", model.recruit_survey
            for table in ("bycatch", "recruit_survey"):
                if getattr(model, table) is None:
                    yield place, f"the table '{table}' is missing; it is needed beside [anchovy]"
            if model.survey.on != anchovy.survey.on:
                yield f"{place}.survey.on", "must be the same as anchovy.survey.on"
            if may and may.months_after_1_may != anchovy.recruit_survey.months_after_1_may:
                yield f"{place}.recruit_survey.months_after_1_may", "must be the same as anchovy's: it is one survey"

    def _without_anchovy(self) -> Iterator[Problem]:
        for name in (name for name, model in self.models.items() if model.bycatch):
            yield f"models.{name}.bycatch", "follows the anchovy catch, so it needs an [anchovy] table"
        named = {f"rules.{name}.parameters": rule.parameters.keys() for name, rule in self.rules.items()}
        named |= {place: control.changes(0).keys() for place, _, control in self.controls()}
        theirs = {*AnchovyParameters.model_fields, *BycatchParameters.model_fields}
        for place, names in named.items():
            if idle := [name for name in names if name in theirs]:
                yield place, f"{listing(idle)} would have no effect without an [anchovy] table"
