"""What the figures of a run say of their study, and the part of it that they show."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.study.assessed import History
from riskproj.analysis.study.study import Setting, Study
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Floats
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import PALETTE
from riskproj.report.run import sentences

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TRAJECTORIES = 50_000


def measure_words(unit: str) -> str:
    """For an axis."""
    return "Biomass (t)" if unit == "t" else f"Spawning output ({unit})"


def history(study: Study) -> History | None:
    return study.assessed.history if study.assessed else None


def threshold(axes: "Axes", quantiles: Floats) -> None:
    """Draw a level from its 5%, 50% and 95% points."""
    low, median, high = quantiles
    axes.axhline(median, color=PALETTE[1], linestyle="--", label="threshold" + " (median)" * bool(low < high))
    if low < high:
        axes.axhline(low, color=PALETTE[1], linestyle=":", linewidth=1, label="its 5% and 95%")
        axes.axhline(high, color=PALETTE[1], linestyle=":", linewidth=1)


def for_figures(study: Study, values_each: int = 1, most: int = MOST_TRAJECTORIES) -> tuple[Study, str]:
    """The analysis on no more trajectories than a figure needs, and a sentence to say so if that is fewer."""
    fewer = subsample(study, min(most, 10_000_000 // (values_each * len(study.case().scenarios))))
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
