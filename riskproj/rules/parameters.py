"""What the parameters of all rules share: their kinds, and checked changes."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field

from riskproj.files.settings import Settings, check, problem

# Strict, so that `true` or a quoted "962.229" is never taken for a number. The upper bound, far above
# anything in the sea, keeps every product of two inputs finite.
Amount = Annotated[float, Field(ge=0, le=1e15, strict=True)]
Positive = Annotated[float, Field(gt=0, le=1e15, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Year = Annotated[int, Field(ge=1900, le=2200)]


class Parameters(Settings):
    """The frozen parameters of a rule. Masses are tonnes."""

    def changed(self, changes: Mapping[str, Any], source: object = "parameters") -> Self:
        """Return a checked copy with some values changed; an InputError names `source` and the parameter."""
        return check(type(self), {**dict(self), **changes}, source)

    def _in_order(self, lower: str, upper: str) -> Self:
        low, high = getattr(self, lower), getattr(self, upper)
        if low is not None and high is not None and low > high:
            raise problem(f"{lower} ({low:.10g}) is above {upper} ({high:.10g})")
        return self
