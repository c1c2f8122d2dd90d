"""A [[component]] of the settings file: its recruitment, and the series that are fitted to it."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from riskproj.assessment.priors import Number, Positive
from riskproj.files.settings import Settings, problem


def _plain_name(name: str) -> str:
    if not name.isidentifier():
        raise problem(f"'{name}' goes into column names, so it should be one word of letters, digits and _")
    return name


Whole = Annotated[int, Field(strict=True)]
Name = Annotated[str, AfterValidator(_plain_name)]


class Series(Settings):
    """A column of a CSV file that also has a column `year`."""

    file: str
    column: str
    where: dict[str, str] = Field(default_factory=dict)
    sum_over: str | None = None


class IndexSeries(Series):
    """Estimates of abundance. Those after `until` are passed over."""

    cv: str | None = None
    until: Whole | None = None

    @model_validator(mode="after")
    def _not_summed(self) -> Self:
        if self.sum_over:
            raise problem("sum_over is for catches only, since CVs do not add up")
        return self


class SurveySeries(IndexSeries):
    cv: str


class RecruitIndex(IndexSeries):
    """An index of each year's recruits at the census itself, such as another model's estimates."""

    bias: Positive
    extra_sd: Positive


class RecruitSeries(SurveySeries):
    months: Number = Field(ge=0, le=12)
    caught_before: str | None = None
    bias: Positive
    extra_sd: Positive


class AssumedBias(Settings):
    """The bias of a recruit survey that is not in the data: another bias times a uniform factor."""

    times: Name
    uniform: tuple[Annotated[Number, Field(gt=0)], Annotated[Number, Field(gt=0)]]


class Span(Settings):
    """Years whose recruits have a median of their own, whatever the spawners."""

    years: tuple[Whole, Whole]
    median_bn: Positive

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.years[0] > self.years[1]:
            raise problem("write the first of the two years first")
        return self

    def column(self, component: str) -> str:
        return f"span_median.{component}.{self.years[0]}"


class Recruitment(Settings):
    asymptote_bn: Positive
    breakpoint_kt: Positive | None = None
    sigma: Positive
    spans: tuple[Span, ...] | None = None

    @model_validator(mode="after")
    def _spans_apart(self) -> Self:
        for earlier, later in pairwise(sorted(span.years for span in self.spans or ())):
            if later[0] <= earlier[1]:
                raise problem(f"two spans hold the year {later[0]}")
        return self


class Component(Settings):
    name: Name
    first_age1_bn: Positive
    recruitment: Recruitment
    catch_t: Series
    survey_t: SurveySeries
    recruit_survey_bn: RecruitSeries | None = None
    recruit_index: RecruitIndex | None = None
    recruit_survey_bias: AssumedBias | None = None
