"""The analysis file as a whole."""

import copy
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag, field_validator

from riskproj.analysis.spec.distributions import DistributionSpec
from riskproj.analysis.spec.events import CatchSpec, MovementSpec, RecruitsSpec, RuleSpec, SurveySpec
from riskproj.analysis.spec.questions import (
    AdviceSpec,
    LimitSpec,
    PredictionSpec,
    RiskSpec,
    SensitivitySpec,
    TableSpec,
    YearsSpec,
)
from riskproj.analysis.spec.recruitment import BreakpointSpec, RecruitmentSpec
from riskproj.analysis.spec.stock import AtAgeSpec, BiomassSpec, FleetSpec, StockSpec, table_or_plain
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.spec.values import Flag, Number, Value, Whole, key
from riskproj.draws.source import DrawsSource
from riskproj.errors import InputError
from riskproj.files.settings import Settings, check, place, problem, refuse_newer

FORMAT = 1
UNDECIDED = "?"

# Variables become fields of the JSON rows, beside these.
_RESERVED = frozenset(
    [
        "risk",
        "risk_se",
        "risk_at_zero",
        "risk_at_zero_se",
        "status",
        "catch_t",
        "interval_t",
        "fishing_mortality",
        "accepted_risk",
        "added",
        "interval_fishing_mortality",
        "updated",
        "effective_draws",
        "pareto_k",
        "shortfall_weight",
        "published",
        "matched",
        "reliable",
        "breakpoint",
        "fit",
        "year",
    ]
)

Variable = Annotated[
    Annotated[Value, Tag("<plain>")] | Annotated[UncertainSpec, Tag("<table>")], Discriminator(table_or_plain)
]


class SimulationSpec(Settings):
    """Random numbers and weights."""

    trajectories_per_draw: Whole = key("How many futures each draw gets.", 1, ge=1, le=1_000_000)
    seed: Whole = key("Fixes every random number.", 0, ge=0)
    smooth_weights: Flag = key("Pareto-smooth the largest weights.", False)


class PublishedSpec(Settings):
    """The draws that this file's published values belong to."""

    source: str = key("Where the values were published.")
    fingerprint: str = key("The draws' fingerprint, as `riskproj check` prints it.")
    notice: str | None = key("A line to show with every result from those draws.", None)


class AnalysisSpec(Settings):
    """A riskproj analysis."""

    format: Literal[1] = key("The version of this file's layout.")
    title: str = key("A heading.", "Analysis")
    notes: tuple[str, ...] = key("Assumptions to show with the results.", ())
    draws: Annotated[
        Annotated[str, Tag("<plain>")] | Annotated[DrawsSource, Tag("<table>")], Discriminator(table_or_plain)
    ] = key("The file of draws, or a table that says how to read them.", "")
    defaults: dict[str, Number] = key("Values for optional columns that the draws lack.", {})
    published: PublishedSpec | None = None
    variables: dict[str, Variable] = key("Named values that tables, limits and --set can change.", {})
    labels: dict[str, str] = key("Plain words for variables and columns, used in sentences and on axes.", {})
    simulation: SimulationSpec | None = None
    stock: StockSpec
    at_age: dict[str, AtAgeSpec] = {}
    fleets: dict[str, FleetSpec] = {}
    biomass: dict[str, BiomassSpec] = {}
    breakpoint: BreakpointSpec | None = None
    recruitment: dict[str, RecruitmentSpec] = {}
    rules: dict[str, RuleSpec] = {}
    catch: tuple[CatchSpec, ...] = ()
    recruits: tuple[RecruitsSpec, ...] = ()
    movement: tuple[MovementSpec, ...] = ()
    survey: tuple[SurveySpec, ...] = ()
    risks: dict[str, RiskSpec] = {}
    limit: LimitSpec | None = None
    tables: dict[str, TableSpec] = {}
    predictions: dict[str, PredictionSpec] = {}
    distributions: dict[str, DistributionSpec] = {}
    years: YearsSpec | None = None
    advice: AdviceSpec | None = None
    sensitivity: SensitivitySpec | None = None

    @property
    def source(self) -> DrawsSource:
        if isinstance(self.draws, str):
            return DrawsSource.model_validate({"file": self.draws} if self.draws else {})
        return self.draws

    @property
    def settings(self) -> SimulationSpec:
        return self.simulation or SimulationSpec.model_validate({})

    @field_validator("variables")
    @classmethod
    def _have_plain_names(cls, variables: dict[str, Any]) -> dict[str, Any]:
        for name in variables:
            if not name.isidentifier():
                raise problem(f"'{name}' cannot name a variable: use letters, digits and _, and start with a letter")
            if name in _RESERVED:
                raise problem(f"'{name}' is a word of the results, so give the variable another name")
        return variables


def parse(data: Mapping[str, Any], source: object) -> AnalysisSpec:
    """Check the contents of an analysis file."""
    refuse_newer(data, FORMAT, source)
    if undecided := list(_undecided(data, ())):
        raise InputError(*(f'{source}, {where}: is still "{UNDECIDED}"; fill it in' for where in undecided))
    return check(AnalysisSpec, data, source)


def changed(data: Mapping[str, Any], changes: Mapping[str, Any], source: str) -> dict[str, Any]:
    """Copy a file's contents with new values at places such as `survey[1].bias`. None removes a key."""
    result = copy.deepcopy(dict(data))
    for where, value in changes.items():
        *path, last = [
            int(index) - 1 if index else name for name, index in re.findall(r"([^.\[]+)|\[(\d+)]", where)
        ] or [""]
        try:
            if -1 in (*path, last):
                raise IndexError
            table: Any = result
            for step in path:
                table = table[step] if isinstance(step, int) else table.setdefault(step, {})
            if value is None:
                del table[last]
            else:
                table[last] = value
        except (LookupError, TypeError, AttributeError):
            raise InputError(f"{source}: the analysis has no place '{where}'; entries count from [1]") from None
    return result


def _undecided(value: Any, keys: tuple[str | int, ...]) -> Iterator[str]:
    if isinstance(value, str) and value == UNDECIDED:
        yield place(*keys)
    elif isinstance(value, Mapping | list):
        for name, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _undecided(item, (*keys, name))
