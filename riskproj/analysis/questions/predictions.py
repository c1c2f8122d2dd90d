"""The distributions of biomasses on single dates, and of what surveys would see of them."""

from dataclasses import asdict, dataclass
from typing import Any

from riskproj.analysis.questions.estimate import Summary, Support, summary, support
from riskproj.analysis.questions.frames import in_unit
from riskproj.analysis.study.study import Question, Study


@dataclass(frozen=True)
class Prediction:
    title: str
    what: str
    """Which ages, components and date, and which bias."""
    variables: dict[str, float]
    updated: bool
    biomass_t: Summary
    observed_t: float | None
    published_median_t: float | None
    published_mean_t: float | None
    support: Support
    unit: str = "t"

    def to_dict(self) -> dict[str, Any]:
        fields = {k: v for k, v in asdict(self).items() if v is not None and k not in ("support", "unit")}
        return in_unit(fields, "biomass_t", self.unit)


def questions(study: Study) -> dict[str, Question]:
    return {
        name: Question(study.case(spec.set, f"predictions.{name}.set"), [study.model.predictions[name]], spec.update)
        for name, spec in study.spec.predictions.items()
    }


def predictions(study: Study) -> dict[str, Prediction]:
    asked, result = questions(study), {}
    for (name, question), (weights, (tonnes,)) in zip(asked.items(), study.answer(list(asked.values())), strict=True):
        spec, probe, variables = (
            study.spec.predictions[name],
            study.model.predictions[name],
            question.case.variables,
        )
        what = probe.reading.words() + (f", times {probe.bias.words(variables)}" if probe.bias else "")
        behind = study.engine.variables_behind(probe) - set(spec.set)
        as_published = study.is_published and behind.isdisjoint(study.overrides)
        observed = study.model.observations.get(name)
        result[name] = Prediction(
            title=spec.title or name,
            what=what,
            variables=spec.set,
            updated=spec.update and bool(study.model.surveys),
            biomass_t=summary(weights, tonnes),
            observed_t=observed.number(variables) if observed else None,
            published_median_t=spec.published_median_t if as_published else None,
            published_mean_t=spec.published_mean_t if as_published else None,
            support=support(weights),
            unit=probe.reading.measure.unit,
        )
    return result
