"""The directed sardine fishery: January's TAC, and under exceptional circumstances June's top-up."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.management import TAC, Decision
from riskproj.analysis.model.rule import HarvestRule
from riskproj.arrays import Floats
from riskproj.mse.loop.directed import Directed
from riskproj.mse.loop.history import History, Tables
from riskproj.mse.loop.rules import WHOLE, GivenRule
from riskproj.mse.pelagic.bycatch import Bycatch, SardineYear
from riskproj.mse.pelagic.common import AUGUST, RecruitSurvey, as_function, noted, order, parameters, pulse, tonnages
from riskproj.mse.pelagic.spec import SardineSpec
from riskproj.rules.pelagic import sardine
from riskproj.rules.pelagic.areas import for_area
from riskproj.rules.pelagic.published import PELAGIC_RULES
from riskproj.rules.pelagic.sardine import SardineParameters


class Sardine(Directed):
    spec: SardineSpec

    def set_up(self) -> None:
        super().set_up()
        self.may = RecruitSurvey(self, self.spec.recruit_survey) if self.spec.recruit_survey else None
        self.bycatch = Bycatch(self, self.spec.bycatch, self.may) if self.spec.bycatch and self.may else None
        if self.may:
            self.end = max(self.end, self.survey.months[-1] + AUGUST[1])

    def watch(self, history: History) -> None:
        history.notes = [SardineYear() for _ in self.years]
        history.steps += self.may.steps(history.notes) if self.may else []

    def harvest_rule(self, rule: GivenRule, area: str) -> HarvestRule:
        if rule.spec.kind in PELAGIC_RULES:
            rule = as_function(rule, partial(_january_t, _parameters(rule, area)))
        return super().harvest_rule(rule, area)

    def manage(self, history: History, rule: GivenRule) -> None:
        super().manage(history, rule)
        if rule.spec.kind not in PELAGIC_RULES:
            return
        by_area = {area: _parameters(rule, area) for area in rule.areas}
        for number, year in enumerate(history.notes):
            history.steps.append(
                Step(self.season[0] + 12 * number, Phase.DECISION, partial(self._judge, by_area, year, number))
            )
            for area, p in by_area.items() if self.may else ():
                decision = history.decisions[area][number]
                decision.revised = partial(self._june_t, decision, p, year, area, number)
                for components, times in self.parts(area, "tonnes"):
                    pattern = pulse(self, AUGUST, components, **self.fleet_keys())
                    top_up_t = partial(_top_up_t, decision, partial(times, number))
                    history.catches[number].append(order(self, number, AUGUST, pattern, top_up_t))
        if self.bycatch:
            self.bycatch.manage(history, parameters(rule))

    def tonnages(self, rule: GivenRule, inputs: Inputs) -> dict[str, float]:
        if rule.spec.kind not in PELAGIC_RULES:
            return super().tonnages(rule, inputs)
        return tonnages(rule, "sardine")

    def seen(self, history: History) -> Tables:
        recruits = self.may.seen(history) if self.may else {}
        return super().seen(history) | recruits | noted(history, "ratio_survey", "ratio_catch")

    def decided(self, history: History) -> Tables:
        return super().decided(history) | noted(history, "initial_tab_t", "revised_tab_t", "tab_t")

    def series(self, history: History) -> Tables:
        found = super().series(history)
        if self.bycatch:
            found["tab_t"] = history.table(getattr(year, "tab_t", 0) for year in history.notes)
            found["bycatch_t"] = self.caught_t(history, "bycatch_t")
        return found | noted(history, "exceptional")

    def caught_t(self, history: History, name: str) -> Floats:
        return history.caught_t(history.bycatches) if name == "bycatch_t" else super().caught_t(history, name)

    @property
    def yields(self) -> list[str]:
        return super().yields + ["bycatch_t"] * bool(self.bycatch)

    def warnings(self, rule: GivenRule) -> Iterator[str]:
        yield from super().warnings(rule)
        if rule.spec.kind == "omp08" and not self.may:
            yield "it has no recruit_survey, so OMP-08's June top-up is never given"

    def _judge(self, by_area: dict[str, SardineParameters], year: SardineYear, number: int, run: Run) -> None:
        low = [self.survey.seen(area, number, run) < p.sardine_exceptional_t for area, p in by_area.items()]
        year.exceptional = np.any(low, axis=0)

    def _june_t(
        self, january: Decision, p: SardineParameters, year: SardineYear, area: str, number: int, run: Run
    ) -> Floats:
        return sardine.june(run[january][TAC], self.survey.seen(area, number, run), year.recruits_bn[area], p)


def _parameters(rule: GivenRule, area: str) -> SardineParameters:
    whole, source = parameters(rule), rule.source(area)
    return whole if area == WHOLE else for_area(whole, rule.share(area), source).changed(rule.parameters(area), source)


def _january_t(p: SardineParameters, survey_t: Floats, previous_tac_t: Floats) -> Floats:
    return sardine.january(survey_t, previous_tac_t, p).tac_t


def _top_up_t(decision: Decision, times: Callable[[Run], Floats], run: Run) -> Floats:
    return (decision.tac_t(run) - run[decision][TAC]) * times(run)
