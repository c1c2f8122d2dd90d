"""What the figures of a run say of their study, and the part of it that they show."""

from collections.abc import Mapping

from riskproj.analysis.questions.control import Control
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.study.study import Setting, Study
from riskproj.analysis.study.subsample import subsample
from riskproj.report.common.sheet import capital
from riskproj.report.run import sentences

MOST_TRAJECTORIES = 50_000


def control_words(control: Control) -> str:
    return capital(control.words) + (" (t)" if control.is_catch else " (per year)")


def for_figures(study: Study, values_each: int = 1) -> tuple[Study, str]:
    """The analysis on no more trajectories than a figure needs, and a sentence to say so if that is fewer."""
    fewer = subsample(study, min(MOST_TRAJECTORIES, 10_000_000 // (values_each * len(study.case().scenarios))))
    return fewer, subsample_note(study, fewer)


def subsample_note(whole: Study, part: Study) -> str:
    if part.engine.trajectories == whole.engine.trajectories:
        return ""
    if part.draws.count < whole.draws.count:
        return f"This uses a random subsample of {part.draws.count:,} of the {whole.draws.count:,} draws."
    return f"This uses a subsample of {part.engine.repeats:,} trajectories for each draw, not {whole.engine.repeats:,}."


def scenario_words(study: Study, changes: Mapping[str, Setting]) -> str:
    """Such as 'Movement in 2016 at 0.37'."""
    fixed = {name: value for name, value in changes.items() if not isinstance(value, UncertainSpec)}
    unknown = [f"{study.label(name)} not known" for name in changes if name not in fixed]
    words = ", ".join(filter(None, [sentences.held(study, fixed), *unknown]))
    return capital(words) or "As the analysis stands"


def weighting_words(study: Study, updated: bool) -> str:
    return f"This is {sentences.weighting(study, updated)}." if study.model.surveys else ""
