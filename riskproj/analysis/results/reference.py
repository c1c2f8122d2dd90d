"""Work out an analysis's reference points."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from riskproj.analysis.questions.estimate import Summary, support
from riskproj.analysis.questions.frames import frame
from riskproj.analysis.questions.reference import Found, YieldCurve, known_summary, reference_points, yield_curve
from riskproj.analysis.results.run import RESULTS_FORMAT
from riskproj.analysis.review import cautions, plausibility
from riskproj.analysis.review.reference import about_points, basis_words, f_words
from riskproj.analysis.spec.reference import ASPECTS, UNFISHED, Aspect
from riskproj.analysis.study.study import Study
from riskproj.arrays import Floats
from riskproj.files.plain import json_ready
from riskproj.risk.weights import Weights

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ReferencePoints:
    """An analysis's reference points, with the weights after any surveys."""

    study: Study
    weights: Weights
    unfished_values: Floats
    points: list[Found]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<ReferencePoints of {self.title!r}: {', '.join(each.label for each in self.points)}>"

    @property
    def title(self) -> str:
        return self.study.spec.title

    @property
    def notice(self) -> str | None:
        return self.study.notice

    @property
    def unfished(self) -> Summary | None:
        return known_summary(self.weights, self.unfished_values)

    @property
    def spawners_unit(self) -> str:
        return self.study.model.reference.biology.counts[0].measure.unit

    @property
    def f_words(self) -> str:
        return f_words(self.study.model.reference)

    def to_dict(self) -> dict[str, Any]:
        """The document of `riskproj reference --json`."""
        study, reference = self.study, self.study.model.reference
        return json_ready(
            {
                "format": RESULTS_FORMAT,
                "title": self.title,
                "draws": {"count": study.draws.count, "notice": self.notice},
                "year": reference.basis.year,
                "f_measure": reference.f_key,
                "f_words": self.f_words,
                "spawners_unit": self.spawners_unit,
                **{name: each and asdict(each) for name, each in self._summaries().items()},
                "missing": {
                    each.point.name: {
                        "beyond_highest_f": each.beyond_weight,
                        "no_equilibrium": each.no_equilibrium_weight,
                    }
                    for each in self.points
                },
                "assumptions": self.assumptions,
                "warnings": self.warnings,
            }
        )

    def records(self) -> list[dict[str, Any]]:
        return [{"name": name, **asdict(each)} for name, each in self._summaries().items() if each]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each quantity that some draw has, with its summaries."""
        table = frame(self.records())
        table.attrs["notice"] = self.notice
        return table

    def per_draw(self) -> "pd.DataFrame":
        """A row for each draw, and for each value of any uncertain variable. What a draw lacks is NaN."""
        import pandas as pd

        study, case, repeats = self.study, self.study.case(), self.study.engine.repeats
        table = pd.DataFrame({"weight": self.weights.values.reshape(-1, repeats).sum(axis=1) / self.weights.total})
        table.insert(0, "row", table.index % study.draws.count + 1)
        for name in (name for name in case.scenarios[0] if name not in case.variables):
            table[f"variables.{name}"] = [each[name] for each in case.scenarios for _ in range(study.draws.count)]
        values = {UNFISHED: self.unfished_values}
        values |= {each.point.field(aspect): each.values[aspect] for each in self.points for aspect in self._aspects}
        table = table.assign(**{name: each[::repeats] for name, each in values.items()})
        table.attrs["notice"] = self.notice
        return table

    def yield_curve(self) -> YieldCurve | None:
        """It runs to 2.5 times the highest F among the kinds of point. F_max counts only where there is no MSY."""
        medians = {each.point.kind: f.median for each in self.points if (f := each.summaries["f"])}
        shown = [f for kind, f in medians.items() if kind != "max" or "msy" not in medians]
        return yield_curve(self.study, self.study.model.reference, 2.5 * max(shown, default=1.0))

    @property
    def _aspects(self) -> tuple[Aspect, ...]:
        return ASPECTS if self.study.model.reference.has_harvest_rate else ASPECTS[:-1]

    def _summaries(self) -> dict[str, Summary | None]:
        """Every field is there, so that those of MSY are null without a curve."""
        asked = self.study.model.reference.spec.points
        empty: dict[str, Summary | None] = {point.field(aspect): None for point in asked for aspect in self._aspects}
        found = {each.point.field(aspect): each.summaries[aspect] for each in self.points for aspect in self._aspects}
        return {UNFISHED: self.unfished} | empty | found


def find_reference(study: Study) -> ReferencePoints:
    reference = study.model.reference
    weights, unfished, points = reference_points(study, reference)
    warnings = [
        *(study.spec.assessment.warnings if study.spec.assessment else ()),
        *plausibility.warnings(study),
        *study.draws.warnings,
        *cautions.about_weights(study, [support(weights)]),
        *about_points(points),
    ]
    assumptions = tuple(basis_words(reference, study.case().variables))
    return ReferencePoints(study, weights, unfished, points, assumptions, tuple(warnings))
