"""The tables that describe the stock, its fleets and the biomasses to measure."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from riskproj.analysis.spec.values import (
    MOST_AGES,
    MOST_YEARS,
    AgeRange,
    Ages,
    AtAge,
    AtAgeByComponent,
    Flag,
    Month,
    Names,
    Number,
    Probability,
    Span,
    Value,
    Whole,
    Years,
    exactly_one,
    key,
    only_with,
)
from riskproj.files.settings import Settings, problem


class StockSpec(Settings):
    """The stock and the span of the projection."""

    components: Names = key("The areas or sub-stocks.", ("stock",), min_length=1, max_length=100)
    ages: Span = key("The youngest and the oldest age.")
    plus_group: Flag = key("Whether the oldest age holds all older fish.", True)
    start: Month = key("The month whose first day the numbers refer to. Ages advance in it every year.")
    end: Month = key("The projection ends on the first of this month.")
    numbers: AtAgeByComponent = key("Numbers at age at the start, in billions.", "numbers")
    start_ages: Ages = key("The ages that have numbers at the start; others start empty.", AgeRange())
    mortality: AtAgeByComponent = key("Natural mortality, a year.")
    weight: AtAgeByComponent = key("Grams at the start of the year; interpolated within it.", "weight")
    max_harvest_rate: Number = key("The most of any age that one pulse takes.", 0.95, gt=0, le=1)
    max_fishing_mortality: Number = key("The highest F of a fleet in a continuous catch.", 5.0, gt=0, le=100)

    seasons: tuple[Whole, ...] = key("The months in each season, from that of the start.", (12,), min_length=1)
    mean_f_ages: Ages | None = key("The ages over which mean fishing mortality is taken.", None)
    pool_discards: Flag = key("Fleets that fish together all discard the same share of an age.", False)

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if min(self.seasons) < 1 or sum(self.seasons) != 12:
            raise problem("seasons must each have a month or more, and add up to 12")
        if self.ages[0] < 0 or self.ages[1] - self.ages[0] >= MOST_AGES:
            raise problem(f"ages must start at 0 or above, and span no more than the limit of {MOST_AGES}")
        if not 0 < self.end - self.start <= 12 * MOST_YEARS:
            raise problem(f"end must come after start, by no more than the limit of {MOST_YEARS} years")
        if len(set(self.components)) < len(self.components):
            raise problem("a component is named twice")
        return self


class WalkSpec(Settings):
    """A random walk in the logarithm of a quantity by age. Its first step is into the second year."""

    sd: AtAge | None = key("The standard deviation of a yearly step.", None)
    correlation: Probability = key("Of the steps at any two ages.", 0.0)
    covariance: tuple[tuple[Number, ...], ...] | None = key("Or the steps' covariance, a row for each age.", None)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        exactly_one(self, "sd", "covariance")
        only_with(self, self.sd is not None, "applies only with an sd", "correlation")
        return self


class AtAgeSpec(Settings):
    """A named quantity by age, which may change by year and season and carry process error."""

    values: AtAge | None = key("The values for all years.", None)
    by_year: dict[int, AtAge] | None = key("The values from each year on.", None, min_length=1)
    by_season: tuple[AtAge, ...] | None = key("The values in each of the stock's seasons.", None)
    average: Years | None = key("Years after the last one given take the mean of these years.", None)
    average_from: Whole | None = key("Or all years from this one do.", None)
    times: AtAge | None = key("Multiply by this.", None)
    cv: AtAge | None = key("The CV of a lognormal process error with mean 1.", None)
    redraw: Literal["trajectory", "year"] | None = key("How often the error is drawn.", None)
    correlation: Probability | None = key("Of that error between any two ages or components; 1 shares it.", None)
    max: Number | None = key("A value that its error takes above this is drawn again.", None, gt=0)
    random_walk: WalkSpec | None = None
    scale_to_one: Flag = key("Divide by the largest value, after any error.", False)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if any(each is not None for each in (self.values, self.by_year, self.by_season)):
            exactly_one(self, "values", "by_year", "by_season")
            only_with(self, self.by_year is not None, "needs values by year", "average")
        only_with(self, self.average is not None, "applies only with an average", "average_from")
        only_with(self, self.cv is not None, "applies only with a cv", "redraw", "max", "correlation")
        only_with(self, not self.correlation, "draws each age again alone, so cannot go with a correlation", "max")
        only_with(self, self.random_walk is None, "bounds only the error, so cannot go with a random_walk", "max")
        if self.cv is not None and self.redraw is None:
            raise problem('with a cv, say how often the error is drawn: redraw = "trajectory" or "year"')
        return self


class FleetSpec(Settings):
    """What a fleet selects, what it keeps, and what its fish weigh."""

    components: Names | None = key("Those that it fishes, all at one rate.", None, min_length=1)
    ages: Ages = key("The ages that it can catch.", AgeRange())
    selectivity: AtAgeByComponent = key("Selectivity at age.", "selectivity")
    weight: AtAgeByComponent | None = key("Grams of a landed fish, used as they are.", None)
    weight_at: Value | None = key("Use the stock's weight at this fraction of the year.", None)
    weightless: Flag = key("It is meant that some fish which it kills weigh nothing in its catch.", False)
    retention: AtAgeByComponent | None = key("The share of the fish caught that is landed.", None)
    discarded: AtAgeByComponent | None = key("Or the share that is thrown back.", None)
    discard_mortality: AtAgeByComponent = key("The share of the others that dies.", 1.0)
    discard_weight: AtAgeByComponent | None = key("Grams of a discarded fish; by default as if landed.", None)
    catch_weight: AtAgeByComponent | None = key("Or the mean grams of all the fish caught, which all die.", None)

    @property
    def discards(self) -> bool:
        return self.retention is not None or self.discarded is not None

    @model_validator(mode="after")
    def _has_one_weight(self) -> Self:
        only_with(self, self.weight is None, "applies only to the stock's own weight", "weight_at")
        only_with(self, self.retention is None, "cannot go with retention, which says the same", "discarded")
        only_with(self, self.discards, "needs a retention", "discard_mortality", "discard_weight", "catch_weight")
        only_with(self, self.catch_weight is None, "cannot go with catch_weight", "discard_mortality", "discard_weight")
        return self


class BiomassSpec(Settings):
    """Which fish a biomass counts."""

    component: Names | None = key("One component or several; all if left out.", None, min_length=1)
    ages: Ages = key("The ages counted.", AgeRange())
    weight: AtAgeByComponent | None = key("Grams, used as they are, in place of the stock's.", None)
    per_fish: AtAgeByComponent | None = key("Or what one fish adds, where the total is not a mass.", None)
    unit: str = key('The unit of that total, such as "eggs".', "t", min_length=1, max_length=60)
    maturity: AtAgeByComponent | None = key("The share that is mature.", None)
    female_share: AtAgeByComponent | None = key("The share that is female.", None)
    month: Whole | None = key("Its month (1 to 12) where only a year is named.", None, ge=1, le=12)
    fishing_before: AtAge | None = key("Count it after this fraction of the year's F.", None)
    natural_before: AtAge | None = key("Count it after this fraction of the year's M.", None)
    year_mean: Flag = key("Count the mean over the year that starts on the date.", False)

    @property
    def looks_ahead(self) -> bool:
        return self.year_mean or self.fishing_before is not None or self.natural_before is not None

    @model_validator(mode="after")
    def _has_one_timing(self) -> Self:
        only_with(self, not self.year_mean, "cannot go with year_mean", "fishing_before", "natural_before")
        only_with(self, not self.year_mean, "cannot go with year_mean", "month")
        only_with(self, self.per_fish is None, "cannot go with per_fish", "weight")
        if (self.per_fish is None) != (self.unit == "t"):
            raise problem('per_fish and a unit other than "t" go together; for a mass, give a weight in grams')
        return self


def table_or_plain(given: Any) -> str:
    return "<table>" if isinstance(given, dict | Settings) else "<plain>"


Of = Annotated[
    Annotated[str, Tag("<plain>")] | Annotated[BiomassSpec, Tag("<table>")],
    Discriminator(table_or_plain),
    Field(description="The name of a [biomass] table, or such a table written in place."),
]
