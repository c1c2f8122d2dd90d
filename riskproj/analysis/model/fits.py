"""Stock-recruit curves fitted to each draw's own history. Their results become further columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.quantity import Quantity, Term, kt_per_unit, positive
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.recruitment import SeriesSpec
from riskproj.arrays import Floats
from riskproj.recruitment.curves import CURVES, Fit, fit


@dataclass(frozen=True)
class Fitted:
    kind: str
    series: SeriesSpec
    unit: str = "t"
    fixed_b: Callable[[Inputs], Floats] | None = None
    """In kt, where b is given and not fitted."""
    owner: str = ""
    """The table that fixed b."""

    @property
    def kt_per_unit(self) -> float:
        return kt_per_unit(self.series.spawners, self.unit)

    @property
    def years(self) -> range:
        return range(self.series.years[0], self.series.years[1] + 1)

    @property
    def spawner_columns(self) -> list[str]:
        return [f"{self.series.spawners}.{year}" for year in self.years]

    @property
    def recruit_columns(self) -> list[str]:
        return [f"{self.series.recruits}.{year + self.series.lag}" for year in self.years]

    def column(self, field: str) -> str:
        """The name under which a field of the `Fit` is kept. No column of a file can have it."""
        return f"\0{self.kind} {self.series!r} {self.unit} {self.owner} {field}"

    def quantity(self, field: str) -> Quantity:
        return Quantity(1.0, (Term(self.column(field)),))

    def compute(self, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        spawners, recruits = ([columns[n] for n in names] for names in (self.spawner_columns, self.recruit_columns))
        given = self.fixed_b and self.fixed_b(Inputs(columns, range(len(spawners[0])), 1, 0)) / self.kt_per_unit
        result = fit(CURVES[self.kind], spawners, recruits, given)
        result = replace(result, b=result.b * self.kt_per_unit)
        return {self.column(field): values for field, values in vars(result).items()}

    def ratios(self, inputs: Inputs) -> Floats:
        """Each year's recruits over the curve's, of shape (years, trajectories)."""

        def make(whole: Inputs) -> Floats:
            spawners, recruits = (
                np.array(np.broadcast_arrays(*map(whole.column, names)))
                for names in (self.spawner_columns, self.recruit_columns)
            )
            a, b = (whole.column(self.column(field)) for field in "ab")
            return recruits / CURVES[self.kind].recruits(spawners * self.kt_per_unit, a, b)

        return inputs.cached((self, "ratios"), (), make)

    def result(self, columns: Mapping[str, Floats]) -> Fit:
        """The fit of every draw, with b in kt."""
        return Fit(*(columns[self.column(field)] for field in Fit.__dataclass_fields__))


def fitted(
    scope: Scope,
    kind: str,
    series: SeriesSpec,
    place: str,
    unit: str = "t",
    fixed_b: Callable[[Inputs], Floats] | None = None,
    age: int = 0,
) -> Fitted:
    """`age` is that at which its recruits enter, if that is above the youngest."""
    owner, age = place if fixed_b else "", max(age, scope.all_ages[0])
    if age and "lag" not in series.model_fields_set:
        scope.caution(
            place,
            f"has no lag, so it pairs {series.spawners} with {series.recruits} of the same year, but fish recruit at "
            f"age {age}. Set lag = {age} if recruits stand under the year in which they enter, or lag = 0 if under "
            "the year in which they were spawned",
        )

    def make() -> Fitted:
        made = Fitted(kind, series, unit, fixed_b, owner)
        for key, lag in (("spawners", 0), ("recruits", series.lag)):
            bounds = positive(f"the fit takes logarithms, so {key}")
            stem, endings = getattr(series, key), [[f".{year + lag}" for year in made.years]]
            first = scope.quantities_by(stem, f"{place}.{key}", bounds, endings)[0]
            if not first.is_one_term or first.columns != [stem + endings[0][0]]:
                scope.complain(f"{place}.{key}", "must be the stem of columns; scale them in [[draws.map]]")
        return made

    return scope.once(("fit", kind, series, unit, owner), make)
