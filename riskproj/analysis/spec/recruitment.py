"""The tables that describe the breakpoint and future recruitment."""

from typing import Annotated, Self

from pydantic import Discriminator, Tag, field_validator, model_validator

from riskproj.analysis.spec.stock import Of, table_or_plain
from riskproj.analysis.spec.values import Flag, Month, Number, Value, Years, exactly_one, key, only_with
from riskproj.errors import suggest
from riskproj.files.settings import Settings, problem
from riskproj.recruitment.curves import CURVES

FROM_HISTORY = ("resample", "interpolate")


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

    values: tuple[Number, ...] | None = key("The values.", None, min_length=1, max_length=10_000)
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

    kind: str = key("hockey_stick, beverton_holt, ricker, constant, resample or interpolate.")
    spawners: Of | None = None
    fit: SeriesSpec | None = key("Take a, b and sigma from a fit to each draw.", None)
    a: Value | None = key("The plateau, asymptote, peak or constant, in billions.", None)
    b: Level | None = key("The breakpoint, half-saturation or peak biomass.", None)
    sigma: Value | None = key("The long-run sd of log recruits about the curve.", None)
    autocorrelation: Value = key('Of the log deviations from one year to the next, or "fit".', 0.0)
    last_residual: Value | None = key('The log deviation of the year before the first, or "fit".', None)
    bias_correction: Flag | None = key("True makes the curve the mean; false makes it the median.", None)
    past_spawners: str | None = key("The stem of columns with the spawners before the start, in kt.", None)
    past_spawners_t: dict[int, Value] = key("Or those spawners by year, in tonnes.", {})
    history: HistorySpec | None = key("Past recruits in billions, to resample or interpolate.", None)

    @field_validator("kind")
    @classmethod
    def _is_known(cls, kind: str) -> str:
        if kind not in (kinds := [*CURVES, "constant", *FROM_HISTORY]):
            raise problem(f"unknown kind '{kind}'{suggest(kind, kinds)}")
        return kind

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        curve, past, unused = self.kind in CURVES, self.kind in FROM_HISTORY, f"does not apply to {self.kind}"
        only_with(self, curve, unused, "spawners", "fit", "b", "past_spawners", "past_spawners_t")
        only_with(self, not past, unused, "a", "sigma", "autocorrelation", "last_residual", "bias_correction")
        only_with(self, past, unused, "history")
        only_with(self, self.fit is None, "cannot go with a fit, which gives it", "a", "b")
        needed = ["history"] if past else [] if self.fit else ["a", "sigma", *(["b"] if curve else [])]
        for name in [*needed, *(["spawners"] if curve else [])]:
            if getattr(self, name) is None:
                raise problem(f"the key '{name}' is missing")
        if self.fit is None and "fit" in (self.autocorrelation, self.last_residual):
            raise problem('"fit" stands for a value only where the table has a fit')
        if not past and self.sigma != 0 and self.bias_correction is None:
            raise problem("choose bias_correction: true makes the curve the mean of recruits, false the median")
        return self
