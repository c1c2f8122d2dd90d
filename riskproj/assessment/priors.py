"""Priors as a settings file writes them. Each turns a standard normal z into a value."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from riskproj.arrays import Floats
from riskproj.files.settings import Settings, problem

Number = Annotated[float, Field(strict=True)]


def logistic(x: Floats) -> Floats:
    return 1 / (1 + np.exp(-x))


def _is_number(data: Any) -> bool:
    return isinstance(data, int | float) and not isinstance(data, bool)


class Positive(Settings):
    """value = median exp(log_sd z). A plain number in the file is a fixed value."""

    median: Number = Field(gt=0)
    log_sd: Number = Field(ge=0, le=5)

    @model_validator(mode="before")
    @classmethod
    def _fixed(cls, data: Any) -> Any:
        return {"median": data, "log_sd": 0.0} if _is_number(data) else data

    @property
    def is_fixed(self) -> bool:
        return self.log_sd == 0

    def value(self, z: Floats) -> Floats:
        return self.median * np.exp(self.log_sd * z)


class Share(Settings):
    """value = logistic(logit_mean + logit_sd z). A plain number from 0 to 1 in the file is a fixed value."""

    logit_mean: Number
    logit_sd: Number = Field(ge=0, le=5)

    @model_validator(mode="before")
    @classmethod
    def _fixed(cls, data: Any) -> Any:
        if not _is_number(data):
            return data
        if not 0 <= data <= 1:
            raise problem(f"should be a share from 0 to 1, but is {data}")
        with np.errstate(divide="ignore"):
            logit = np.clip(np.log(data) - np.log1p(-data), -100, 100)
        return {"logit_mean": float(logit), "logit_sd": 0.0}

    @property
    def is_fixed(self) -> bool:
        return self.logit_sd == 0

    def logit(self, z: Floats) -> Floats:
        return self.logit_mean + self.logit_sd * z

    def value(self, z: Floats) -> Floats:
        return logistic(self.logit(z))
