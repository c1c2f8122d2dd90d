"""The tables that describe the breakpoint and future recruitment."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Tag, field_validator, model_validator

from riskproj.analysis.spec.stock import Of, table_or_plain
from riskproj.analysis.spec.values import Flag, Month, Value, Yearly, Years, exactly_one, key, only_with
from riskproj.errors import suggest
from riskproj.files.settings import Settings, problem
from riskproj.recruitment.curves import CURVES

FROM_HISTORY = ("resample", "interpolate")
KINDS = (*CURVES, "constant", "mean", *FROM_HISTORY, "stages")


class LevelSpec(Settings):
    """A biomass to compare with."""

    tonnes: Value | None = key("A fixed biomass.", None)
    column: str | None = key("A column of the draws, in kt unless its name ends in _t.", None)
    years: Years | None = key("Use the mean of the columns COLUMN.YEAR over these years.", None)
    on: Month | None = key("The same trajectory's biomass on the first of this month.", None)
    times: Value = key("Multiply by this.", 1.0)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "tonnes", "column", "on")
        only_with(self, self.column is not None, "applies only to a column", "years")
        return self


Level = Annotated[
    Annotated[Value, Tag("<plain>")] | Annotated[LevelSpec, Tag("<table>")], Discriminator(table_or_plain)
]
"""Tonnes, the word "breakpoint", or a table."""


class SeriesSpec(Settings):
    """Each draw's history of spawners and recruits, in the columns STEM.YEAR."""

    spawners: str = key("The stem of the spawners' columns, in kt.")
    recruits: str = key("The stem of the recruits' columns, in billions.")
    years: Years = key("The first and the last year of spawners to fit.")
    lag: int = key("The recruits of spawners in year Y are in the column of year Y + lag.", 0, ge=0, le=50)

    @model_validator(mode="after")
    def _is_long_enough(self) -> Self:
        if self.years[1] - self.years[0] < 2:
            raise problem("a fit needs at least 3 years")
        return self


class BreakpointSpec(Settings):
    """Where recruitment starts to suffer."""

    fit: SeriesSpec | None = key("Fit a hockey stick to each draw.", None)
    tonnes: Value | None = key("Or fix the breakpoint.", None)
    column: str | None = key("Or take it from a column, in kt unless its name ends in _t.", None)
    compare_with: str | None = key("A column to show beside it in the report, if the draws have it.", None)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "fit", "tonnes", "column")
        return self


class HistorySpec(Settings):
    """Past values: a list, or each draw's own."""

    values: tuple[Value, ...] | None = key("The values.", None, min_length=1, max_length=10_000)
    column: str | None = key("Or the stem of the columns COLUMN.YEAR.", None)
    years: Years | None = key("The first and the last year of those columns.", None)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "values", "column")
        if (self.column is None) != (self.years is None):
            raise problem("column and years go together")
        return self


class RecruitmentSpec(Settings):
    """A model of future recruits."""

    kind: str = key(f"One of {', '.join(KINDS)}.")
    spawners: Of | None = None
    fit: SeriesSpec | None = key("Take a, sigma and, unless it is given, b from a fit to each draw.", None)
    a: Value | None = key("The plateau, asymptote, peak or constant, in billions.", None)
    b: Level | None = key("The breakpoint, half-saturation or peak biomass.", None)
    c: Value | None = key("The power in a curve that has one.", None)
    steepness: Value | None = key("In place of a and b: the share of r0 that a fifth of b0 gives.", None)
    r0: Value | None = key("Unfished recruits, in billions.", None)
    b0: Level | None = key("Unfished spawners.", None)
    max_billions: Value | None = key("A cap on the curve, before any error.", None)
    spawners_added: Level | None = key("The curve reads the spawners plus this.", None)
    past_spawners: str | None = key("The stem of columns with the spawners before the start, in kt.", None)
    past_spawners_t: dict[int, Value] = key("Or those spawners by year, in tonnes.", {})
    history: HistorySpec | None = key("Past recruits in billions, to resample, interpolate or average.", None)
    mean: Literal["arithmetic", "geometric"] | None = key("Which mean of the history.", None)
    models: tuple[str, ...] | None = key("The model of each stage, from the fewest spawners up.", None, min_length=2)
    thresholds: tuple[Level, ...] | None = key("The most spawners in each stage but the last.", None, min_length=1)
    times: Yearly = key("Multiply the expected recruits by this.", 1.0)
    sigma: Value | None = key("The long-run sd of log recruits about the curve; or of a, with normal error.", None)
    autocorrelation: Value = key('Of the log deviations from one year to the next, or "fit".', 0.0)
    last_residual: Value | None = key('The log deviation of the year before the first, or "fit".', None)
    deviations: str | None = key("The stem of columns that give the log deviations of some years.", None)
    bias_correction: Flag | None = key("True makes the curve the mean; false makes it the median.", None)
    error: Literal["lognormal", "normal"] = key("The distribution of the error.", "lognormal")
    min_billions: Value = key("A normal error is cut off where it would leave fewer recruits.", 0.0)
    ratios: (
        Annotated[
            Annotated[Literal["fit"], Tag("<plain>")] | Annotated[HistorySpec, Tag("<table>")],
            Discriminator(table_or_plain),
        ]
        | None
    ) = key("Past ratios of recruits to the curve, to resample in place of sigma.", None)
    interpolate: Flag = key("Draw between the sorted ratios, not only at them.", False)
    deviation: Literal["shared", "independent"] | None = key("Between the components that name it.", None)

    @field_validator("kind")
    @classmethod
    def _is_known(cls, kind: str) -> str:
        if kind not in KINDS:
            raise problem(f"unknown kind '{kind}'{suggest(kind, KINDS)}")
        return kind

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._check_expected()
        self._check_error()
        return self

    def _check_expected(self) -> None:
        kind, curve, unused = self.kind, CURVES.get(self.kind), f"does not apply to {self.kind}"
        reads_spawners, is_past = bool(curve) or kind == "stages", kind in (*FROM_HISTORY, "mean")
        only_with(self, reads_spawners, unused, "spawners", "past_spawners", "past_spawners_t")
        only_with(self, bool(curve), unused, "b", "max_billions", "spawners_added")
        only_with(self, bool(curve and not curve.shape), unused, "fit")
        only_with(self, bool(curve and curve.shape), unused, "c")
        only_with(self, bool(curve and curve.from_steepness), unused, "steepness", "r0", "b0")
        only_with(self, bool(curve) or kind == "constant", unused, "a")
        only_with(self, is_past, unused, "history")
        only_with(self, kind == "mean", unused, "mean")
        only_with(self, kind == "stages", unused, "models", "thresholds")
        only_with(self, self.fit is None, "cannot go with a fit, which gives it", "a", "steepness", "r0", "b0")
        only_with(self, self.steepness is None, "cannot go with steepness, which gives it", "a", "b")
        only_with(self, self.steepness is not None, "applies only with a steepness", "r0", "b0")
        needed = {"constant": ["a"], "mean": ["history", "mean"], "stages": ["models", "thresholds"]}.get(kind, [])
        if kind in FROM_HISTORY:
            needed = ["history"]
        elif curve and self.fit:
            needed = [] if curve.locate else ["b"]
        elif curve and curve.needs_steepness:
            needed = ["steepness", "r0", "b0", *curve.shape]
        elif curve:
            needed = [*(["a", "b"] if self.steepness is None else ["r0", "b0"]), *curve.shape]
        self._require(*needed, *["spawners"] * reads_spawners)
        if self.models and self.thresholds and len(self.models) != len(self.thresholds) + 1:
            raise problem("needs one threshold fewer than it has models")

    def _check_error(self) -> None:
        lognormal = "autocorrelation", "last_residual", "deviations", "bias_correction"
        has_error = self.kind not in (*FROM_HISTORY, "stages")
        only_with(self, has_error, f"does not apply to {self.kind}", "sigma", "error", "ratios", *lognormal)
        only_with(self, self.ratios is None, "cannot go with ratios", "sigma", "error", *lognormal)
        only_with(self, self.ratios is not None, "applies only to ratios", "interpolate")
        only_with(self, self.error == "lognormal", "applies only to lognormal error", "fit", "max_billions", *lognormal)
        only_with(self, self.error == "normal", 'needs error = "normal"', "min_billions")
        if self.fit is None and "fit" in (self.autocorrelation, self.last_residual, self.ratios):
            raise problem('"fit" stands for a value only where the table has a fit')
        if not has_error or self.ratios is not None:
            return
        if self.kind == "mean" and self.sigma is None:
            return only_with(self, False, "applies only with a sigma", "error", *lognormal)
        self._require(*["sigma"] * (self.fit is None))
        if self.error == "lognormal" and self.sigma != 0 and self.bias_correction is None:
            raise problem("choose bias_correction: true makes the curve the mean of recruits, false the median")

    def _require(self, *names: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise problem(f"the key '{name}' is missing")
