"""A rule's working: its stages and their steps, as a paper would set them out."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from riskproj.arrays import Floats
from riskproj.files.settings import Settings
from riskproj.rules.shapes import Values

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Step:
    label: str
    value: float | None
    unit: str = "t"
    note: str = ""
    output: str | None = None  # the name under which the value is a result


@dataclass(frozen=True)
class Stage:
    title: str
    steps: tuple[Step, ...]
    exceptional: bool | None = None  # None where the stage has no such test, or could not make it
    inferred: bool = False  # the formula is inferred, and not published


@dataclass(frozen=True)
class Curve:
    """Results of a rule over a range of one input, with the other inputs held."""

    title: str
    x_label: str
    x: Floats
    lines: Mapping[str, Floats]
    point: tuple[float, float]  # this calculation, on the first line
    unit: str = "t"


@dataclass(frozen=True)
class Calculation:
    """A rule worked for one set of inputs."""

    rule: str
    title: str
    inputs: Mapping[str, Any]
    parameters: Mapping[str, Any]
    changed: tuple[str, ...]  # the parameters that differ from the published ones
    stages: tuple[Stage, ...]
    waiting: Mapping[str, tuple[str, ...]]  # each stage not worked, and the inputs that it lacks
    warnings: tuple[str, ...]
    curves: tuple[Curve, ...]

    @property
    def outputs(self) -> dict[str, float]:
        """The results by name. Those of a waiting stage are absent."""
        steps = (step for stage in self.stages for step in stage.steps)
        return {step.output: step.value for step in steps if step.output and step.value is not None}

    @property
    def inferred(self) -> bool:
        return any(stage.inferred for stage in self.stages)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, with the results as top-level fields."""
        return {
            "format": 1,
            "rule": self.rule,
            "title": self.title,
            **self.outputs,
            "inferred": self.inferred,
            "inputs": dict(self.inputs),
            "parameters": dict(self.parameters),
            "stages": [asdict(stage) for stage in self.stages],
            "waiting": [{"stage": title, "needs": needs} for title, needs in self.waiting.items()],
            "warnings": self.warnings,
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each step."""
        import pandas as pd

        return pd.DataFrame([{"stage": s.title, **asdict(step)} for s in self.stages for step in s.steps])


@dataclass
class Sheet:
    """What a rule writes its working on. `form` holds its checked inputs and parameters."""

    form: Any
    source: str
    given: frozenset[str]  # the names that the user supplied
    stages: list[Stage] = field(default_factory=list)
    waiting: dict[str, tuple[str, ...]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)

    def lacking(self, *inputs: str) -> tuple[str, ...]:
        return tuple(name for name in dict.fromkeys(inputs) if getattr(self.form, name) is None)

    def ready(self, title: str, *inputs: str) -> bool:
        """Say whether a stage has its inputs, and note what it waits for if not."""
        if lacking := self.lacking(*inputs):
            self.waiting[title] = lacking
        return not lacking

    def add(self, title: str, steps: list[Step], exceptional: Any = None, inferred: bool = False) -> None:
        self.stages.append(Stage(title, tuple(steps), None if exceptional is None else bool(exceptional), inferred))

    def doubt_thousands(self, below_t: float, *inputs: str) -> None:
        """Warn of masses so small that they were probably typed in thousand tonnes."""
        for name in inputs:
            if 0 < (value := getattr(self.form, name) or 0) < below_t:
                self.warnings.append(
                    f"{name} is only {value:g} t; if you meant thousand tonnes, give {1000 * value:.0f}"
                )

    def doubt_above(self, most: float, unit: str, *inputs: str) -> None:
        for name in inputs:
            if (value := getattr(self.form, name) or 0) > most:
                self.warnings.append(f"{name} is {value:g}, which is very high; it should be in {unit}")


@dataclass(frozen=True)
class Method:
    """How the calculator works one rule."""

    title: str
    inputs: type[Settings]
    form: type[Settings]  # the inputs and the parameters together
    work: Callable[[Sheet], None]
    published: Mapping[str, Any] = field(default_factory=dict)  # where they differ from the form's defaults


def step(label: str, value: Values, note: str = "", unit: str = "t", output: str | None = None) -> Step:
    return Step(label, float(value), unit, note, output)


def remark(label: str, note: str) -> Step:
    return Step(label, None, "", note)


def tonnes(value: Values) -> str:
    return f"{float(value):,.0f} t"


def bounds(raw_t: Values, floor: tuple[Values, str], ceiling: tuple[Values, str]) -> list[Step]:
    """The two constraints on a TAC, each with its reason, and which of them binds."""
    ceiling_binds = max(float(raw_t), float(floor[0])) > ceiling[0]
    floor_binds = raw_t < floor[0] and not ceiling_binds
    return [
        step("Lower bound", floor[0], floor[1] + ("; BINDS" if floor_binds else "")),
        step("Upper bound", ceiling[0], ceiling[1] + ("; BINDS" if ceiling_binds else "")),
    ]


def circumstances(exceptional: Any, what: str, threshold_t: float) -> Step:
    verdict, side = ("APPLY", "is below") if exceptional else ("do not apply", "is not below")
    return remark("Exceptional circumstances", f"{verdict}: {what} {side} {tonnes(threshold_t)}")


SURVEY_DOUBT_T = 10_000  # no survey of sardine or anchovy has reached 10,000 thousand tonnes
TAC_DOUBT_T = 1_000
CURVE_POINTS = 4001
