"""A [[survey]] that reweights the draws, and what a survey would see."""

from dataclasses import dataclass

from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.measure import Reading, measure
from riskproj.analysis.model.quantity import Bounds, Quantity, positive, variables_of
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import SurveySpec
from riskproj.analysis.spec.questions import PredictionSpec
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.recruitment import variation
from riskproj.risk.weights import survey_log_likelihood

_CV = Bounds("a CV must be above 0, and is a fraction such as 0.35, not a percentage", 1e-9, 5, open=True)


@dataclass(frozen=True)
class Seen:
    """A probe: a biomass in tonnes, times a survey's bias if there is one."""

    reading: Reading
    bias: Quantity | None = None

    @property
    def keys(self) -> tuple[Reading]:
        return (self.reading,)

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.bias)

    def __call__(self, run: Run) -> Floats:
        tonnes = run[self.reading] * TONNES_PER_KT
        return tonnes if self.bias is None else tonnes * self.bias.of(run.inputs)


def seen(stock: Stock, spec: SurveySpec | PredictionSpec, place: str) -> Seen:
    reading = measure(stock, spec.of, f"{place}.of").on(spec.on, f"{place}.on")
    if spec.bias is None:
        return Seen(reading)
    return Seen(reading, stock.scope.quantity(spec.bias, f"{place}.bias", positive("a survey bias")))


class Survey:
    """A probe: each trajectory's log likelihood of the estimate."""

    def __init__(self, stock: Stock, spec: SurveySpec, place: str) -> None:
        self.spec, self.place, self.predicted = spec, place, seen(stock, spec, place)
        self.observed = stock.scope.quantity(spec.tonnes, f"{place}.tonnes", positive("a survey estimate", True))
        self.cv = stock.scope.quantity(spec.cv, f"{place}.cv", _CV)
        self.keys, self.variables = self.predicted.keys, variables_of(self.predicted, self.observed, self.cv)

    def __call__(self, run: Run) -> Floats:
        log_sd = self.log_sd(self.cv.of(run.inputs))
        return survey_log_likelihood(self.observed.of(run.inputs), self.predicted(run), log_sd)

    def log_sd(self, cv: Floats) -> Floats:
        return cv if self.spec.log_sd == "cv" else variation.log_sd(cv)
