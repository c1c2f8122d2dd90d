"""Stock-recruit curves fitted to each draw's own history. Their results become further columns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from riskproj.analysis.model.quantity import Quantity, Term, kt_per_unit, positive
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.recruitment import SeriesSpec
from riskproj.arrays import Floats
from riskproj.recruitment.curves import CURVES, Fit, fit


@dataclass(frozen=True)
class Fitted:
    kind: str
    series: SeriesSpec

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
        return f"\0{self.kind} {self.series!r} {field}"

    def quantity(self, field: str) -> Quantity:
        return Quantity(1.0, (Term(self.column(field)),))

    def compute(self, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        spawners, recruits = ([columns[n] for n in names] for names in (self.spawner_columns, self.recruit_columns))
        result = fit(CURVES[self.kind], spawners, recruits)
        result = replace(result, b=result.b * kt_per_unit(self.series.spawners))
        return {self.column(field): values for field, values in vars(result).items()}

    def result(self, columns: Mapping[str, Floats]) -> Fit:
        """The fit of every draw, with b in kt."""
        return Fit(*(columns[self.column(field)] for field in Fit.__dataclass_fields__))


def fitted(scope: Scope, kind: str, series: SeriesSpec, place: str) -> Fitted:
    def make() -> Fitted:
        made = Fitted(kind, series)
        for key, lag in (("spawners", 0), ("recruits", series.lag)):
            bounds = positive(f"the fit takes logarithms, so {key}")
            scope.quantities_by(getattr(series, key), f"{place}.{key}", bounds, [[f".{y + lag}" for y in made.years]])
            if any(sign in getattr(series, key) for sign in "*/") or getattr(series, key) in scope.spec.variables:
                scope.complain(f"{place}.{key}", "must be the stem of columns; scale them in [[draws.map]]")
        return made

    return scope.once(("fit", kind, series), make)
