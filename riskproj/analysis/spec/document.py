"""The analysis file as a whole."""

import copy
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Discriminator, Tag, field_validator, model_validator

from riskproj.analysis.spec.catch_options import CatchOptionsSpec
from riskproj.analysis.spec.distributions import DistributionSpec
from riskproj.analysis.spec.events import EventSpec, RuleSpec, SurveySpec
from riskproj.analysis.spec.origins import AssessmentSpec, DrawnSpec, MemberSpec
from riskproj.analysis.spec.other_draws import OtherDrawsSpec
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
from riskproj.analysis.spec.reference import ReferenceSpec
from riskproj.analysis.spec.stock import AtAgeSpec, BiomassSpec, FleetSpec, StockSpec, table_or_plain
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.spec.values import AtAge, Flag, Number, Value, Whole, key, only_with
from riskproj.errors import InputError
from riskproj.files.settings import Settings, check, place, problem, refuse_newer

FORMAT = 1
UNDECIDED = "?"

_KEYWORDS = ("breakpoint", "fit")
Spec = TypeVar("Spec", bound="AnalysisSpec")


class UnsetSpec(Settings):
    """A variable that has no value until a table, a limit or --set gives it one."""

    unset: Literal[True]


def _kind_of_variable(given: Any) -> str:
    is_unset = isinstance(given, UnsetSpec) or (isinstance(given, dict) and "unset" in given)
    return "<unset>" if is_unset else table_or_plain(given)


Variable = Annotated[
    Annotated[Value, Tag("<plain>")] | Annotated[UncertainSpec, Tag("<table>")] | Annotated[UnsetSpec, Tag("<unset>")],
    Discriminator(_kind_of_variable),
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


class AnalysisSpec(DrawnSpec):
    """An analysis, but for its kinds of event, which `model.events.AnalysisFile` adds."""

    format: Literal[1] = key("The version of this file's layout.")
    title: str = key("A heading.", "Analysis")
    notes: tuple[str, ...] = key("Assumptions to show with the results.", ())
    meant: tuple[str, ...] = key("Places whose warnings have been looked into, and are to be left out.", ())
    members: dict[str, MemberSpec] = key("In place of draws: the members of an ensemble.", {}, max_length=1000)
    other_draws: dict[str, OtherDrawsSpec] = {}
    assessment: AssessmentSpec | None = None
    defaults: dict[str, Number] = key("Values for optional columns that the draws lack.", {})
    published: PublishedSpec | None = None
    variables: dict[str, Variable] = key("Named values that tables, limits and --set can change.", {})
    labels: dict[str, str] = key("Plain words for variables and columns, used in sentences and on axes.", {})
    simulation: SimulationSpec | None = None
    stock: StockSpec
    at_age: dict[str, AtAgeSpec] = {}
    fleets: dict[str, FleetSpec] = {}
    allocations: dict[str, dict[str, AtAge]] = key("Named shares of fleets, each one value or a list by season.", {})
    biomass: dict[str, BiomassSpec] = {}
    breakpoint: BreakpointSpec | None = None
    recruitment: dict[str, RecruitmentSpec] = {}
    rules: dict[str, RuleSpec] = {}
    survey: tuple[SurveySpec, ...] = ()
    risks: dict[str, RiskSpec] = {}
    limit: LimitSpec | None = None
    tables: dict[str, TableSpec] = {}
    predictions: dict[str, PredictionSpec] = {}
    distributions: dict[str, DistributionSpec] = {}
    years: YearsSpec | None = None
    reference: ReferenceSpec | None = None
    advice: AdviceSpec | None = None
    catch_options: CatchOptionsSpec | None = None
    sensitivity: SensitivitySpec | None = None

    @property
    def events(self) -> dict[str, EventSpec]:
        """Every table of an event, by its place."""
        lists = {table: entries for table, entries in self if isinstance(entries, tuple)}
        numbered = ((place(table, n), entry) for table, entries in lists.items() for n, entry in enumerate(entries))
        return {where: entry for where, entry in numbered if isinstance(entry, EventSpec)}

    @property
    def settings(self) -> SimulationSpec:
        return self.simulation or SimulationSpec.model_validate({})

    @field_validator("variables")
    @classmethod
    def _have_plain_names(cls, variables: dict[str, Any]) -> dict[str, Any]:
        for name in variables:
            if not name.isidentifier():
                raise problem(f"'{name}' cannot name a variable: use letters, digits and _, and start with a letter")
            if name in _KEYWORDS:
                raise problem(f"'{name}' is a word of the analysis file, so give the variable another name")
        return variables

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        only_with(self, not self.members or not self.draws, "cannot go with [members], which each name theirs", "draws")
        return self


def parse(kind: type[Spec], data: Mapping[str, Any], source: object) -> Spec:
    """Check the contents of an analysis file."""
    refuse_newer(data, FORMAT, source)
    if undecided := list(_undecided(data, ())):
        raise InputError(*(f'{source}, {where}: is still "{UNDECIDED}"; fill it in' for where in undecided))
    return check(kind, data, source)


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
