"""The kinds of event. Each is one module, with its keys, its checks, its steps and its words, and one line here."""

from riskproj.analysis.model.events.catch import CatchSpec
from riskproj.analysis.model.events.movement import MovementSpec
from riskproj.analysis.model.events.recruits import RecruitsSpec
from riskproj.analysis.model.events.survival import SurvivalSpec
from riskproj.analysis.spec.document import AnalysisSpec


class AnalysisFile(AnalysisSpec):
    """A riskproj analysis."""

    survival: tuple[SurvivalSpec, ...] = ()
    movement: tuple[MovementSpec, ...] = ()
    recruits: tuple[RecruitsSpec, ...] = ()
    catch: tuple[CatchSpec, ...] = ()
