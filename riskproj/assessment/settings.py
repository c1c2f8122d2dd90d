"""The settings file of an assessment: the model, its priors, where its data are, and what to write."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from riskproj.assessment.components import Component, Name, Whole
from riskproj.assessment.priors import Number, Positive, Share
from riskproj.errors import suggest
from riskproj.files.settings import Settings, check, problem, read_toml


def _parquet_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w .-]*\.parquet", name):
        raise problem(f"should be a file name that ends in .parquet, with no folder, but is '{name}'")
    return name


Fraction = Annotated[Number, Field(ge=0, le=1)]


class Stock(Settings):
    first_year: Whole
    last_year: Whole
    mortality: tuple[Annotated[Number, Field(ge=0)], ...]
    weight_g: tuple[Annotated[Number, Field(gt=0)], ...]
    weight_multiplier: Positive
    spawners_from_age: Whole = Field(ge=1)
    first_year_decline: Number = Field(ge=0)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not 2 <= self.last_year - self.first_year <= 300:
            raise problem("last_year should be 2 to 300 years after first_year")
        if len(self.mortality) < 3:
            raise problem("mortality needs at least ages 0, 1 and 2")
        if len(self.weight_g) != len(self.mortality):
            raise problem(f"weight_g has {len(self.weight_g)} ages, but mortality has {len(self.mortality)}")
        if self.spawners_from_age >= len(self.mortality):
            raise problem(f"spawners_from_age is above the oldest age, {len(self.mortality) - 1}")
        return self


class Fishery(Settings):
    selectivity: tuple[Fraction, ...]
    multiplier: Share
    multiplied_ages: tuple[Whole, ...]
    highest_rate: Number = Field(default=0.9, gt=0, lt=1)
    penalty: Number = Field(default=50.0, gt=0)


class Surveys(Settings):
    name: Name
    recruit_name: Name = "recruits"
    bias: Positive
    extra_sd: Positive


class Movement(Settings):
    source: Name = Field(alias="from")
    target: Name = Field(alias="to")
    first_year: Whole
    share: Share
    yearly_logit_sd: Number = Field(gt=0, le=5)
    older_ratio: Share


class Sampler(Settings):
    seed: Whole = Field(ge=0)
    walkers: Whole = Field(ge=8, le=10_000)
    warm_up: Whole = Field(ge=0)
    steps: Whole = Field(ge=1)
    thin: Whole = Field(ge=1)

    @model_validator(mode="after")
    def _whole_draws(self) -> Self:
        if self.steps % self.thin or self.warm_up % self.thin:
            raise problem(f"steps and warm_up should be multiples of thin, {self.thin}")
        if self.steps < 8 * self.thin:
            raise problem("steps should be at least 8 times thin, so that convergence can be checked")
        return self


class Output(Settings):
    file: Annotated[str, AfterValidator(_parquet_name)]
    year: Whole | None = None
    draws: Whole | None = Field(default=None, ge=1)


class Assessment(Settings):
    """A whole settings file."""

    format: Literal[1]
    notice: str | None = None
    stock: Stock
    fishery: Fishery
    surveys: Surveys
    components: tuple[Component, ...] = Field(alias="component")
    movement: Movement | None = None
    sampler: Sampler
    outputs: tuple[Output, ...] = Field(alias="output")

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    @property
    def years(self) -> range:
        return range(self.stock.first_year, self.stock.last_year + 1)

    @property
    def ages(self) -> range:
        return range(len(self.stock.mortality))

    @model_validator(mode="after")
    def _check_fishery(self) -> Self:
        fishery, ages = self.fishery, self.ages
        if len(fishery.selectivity) != len(ages):
            raise problem(f"fishery.selectivity should have {len(ages)} ages, as stock.mortality has")
        if not any(fishery.selectivity):
            raise problem("fishery.selectivity is 0 at every age")
        if not set(fishery.multiplied_ages) <= set(ages):
            raise problem(f"fishery.multiplied_ages should lie between 0 and {ages[-1]}")
        return self

    @model_validator(mode="after")
    def _check_components(self) -> Self:
        if not (self.components and self.outputs):
            raise problem("at least one [[component]] and one [[output]] are needed")
        if len({*self.names, self.surveys.name}) <= len(self.names):
            raise problem("each component needs a name of its own, which is not the survey's")
        biases = [self.surveys.name]
        for number, component in enumerate(self.components, 1):
            assumed, place = component.recruit_survey_bias, f"component[{number}].recruit_survey_bias"
            if assumed and component.recruit_survey_bn:
                raise problem(f"{place}: leave it out, since recruit_survey_bn estimates that bias")
            if assumed and assumed.times not in biases:
                raise problem(f"{place}: no earlier bias is '{assumed.times}'{suggest(assumed.times, biases)}")
            if assumed and assumed.uniform[0] > assumed.uniform[1]:
                raise problem(f"{place}: write the lower end of uniform first")
            if assumed or component.recruit_survey_bn:
                biases.append(component.name)
        return self

    @model_validator(mode="after")
    def _check_spans(self) -> Self:
        for number, component in enumerate(self.components, 1):
            place, spans = f"component[{number}].recruitment.spans", component.recruitment.spans or ()
            if any(year not in self.years for span in spans for year in span.years):
                raise problem(f"{place}: the years should be from {self.years[0]} to {self.years[-1]}")
        return self

    @model_validator(mode="after")
    def _check_movement(self) -> Self:
        if movement := self.movement:
            for name in (movement.source, movement.target):
                if name not in self.names:
                    raise problem(f"movement: there is no component '{name}'{suggest(name, self.names)}")
            if movement.source == movement.target:
                raise problem("movement: from and to are the same component")
            if movement.first_year not in self.years[1:]:
                raise problem(f"movement.first_year should be from {self.years[1]} to {self.years[-1]}")
        return self

    @model_validator(mode="after")
    def _check_outputs(self) -> Self:
        kept = self.sampler.walkers * self.sampler.steps // self.sampler.thin
        if len({output.file.casefold() for output in self.outputs}) < len(self.outputs):
            raise problem("two outputs have the same file")
        for number, output in enumerate(self.outputs, 1):
            if output.year is not None and output.year not in self.years:
                raise problem(f"output[{number}].year should be from {self.years[0]} to {self.years[-1]}")
            if output.draws and output.draws > kept:
                raise problem(f"output[{number}].draws is more than the {kept:,} that the sampler keeps")
        return self


def load_settings(path: Path) -> Assessment:
    return check(Assessment, read_toml(path), path)
