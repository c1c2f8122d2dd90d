"""iSCAM's projection. It starts in the last assessed year, whose recruits it draws afresh from the curve."""

from dataclasses import dataclass, replace

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.text import find
from riskproj.importers.assessment import Assessment, Fishing, Year
from riskproj.importers.ices.units import Units
from riskproj.importers.iscam.chain import PARAMETERS, Chain
from riskproj.importers.iscam.columns import Columns
from riskproj.importers.iscam.files import Table
from riskproj.importers.iscam.fit import BY_NUMBER, Estimates, Fit, Projection
from riskproj.importers.iscam.posterior import rebuilt
from riskproj.importers.parts import AtAge, Fleet, Recruitment, Row, Spawning

YEARS_AHEAD = 2
STANDARD_ERRORS = 4
"""How far apart two means over random recruits may lie."""
_PROJECTED = "iscammcmc_proj_Gear1.csv"


@dataclass(frozen=True, eq=False)
class Forecast:
    fit: Fit
    asked: Projection
    units: Units

    def assessment(self, chain: Chain | None, is_point: bool) -> Assessment:
        fit, last = self.fit, self.fit.years[-1]
        columns, before = Columns(fit, self.asked, self.units), fit.before_spawning or None
        weight = self._by_year("d3_wt_avg", fit.weight * self.units.weight.in_grams)
        name = fit.report.input_file(".dat", "the data").stem
        estimates = replace(fit.mode, sigma=np.zeros(1)) if is_point else fit.mode  # `fitted` then needs no correction
        mode = Assessment(
            program="iscam",
            title=f"{name}: iSCAM fit to {last}",
            origin=f"iSCAM: {fit.report.path.name} of {name}",
            ages=(fit.ages[0], fit.ages[-1]),
            components=("stock",),
            start_year=last,
            last_year=last + YEARS_AHEAD,
            point={name: float(values[0]) for name, values in columns.of(estimates).items()},
            mortality=columns.mortality,
            spawning=Spawning(weight, AtAge("ma", (Row(last, fit.maturity),)), "t", 1, before, before),
            fleets=tuple(
                Fleet(gear, AtAge("log_sel", expression=f"{gear}_selectivity"), weight) for gear in columns.gears
            ),
            recruitment=self._curve("The curve of iSCAM's projection.", "curve_b0", sigma="tau"),
            plan=self._plan(columns),
            history=self._history(fit.mode),
            unfished="sbo",
            labels={"curve_b0": "unfished level of the projection's curve", "tau": "recruitment variability"},
            reference=self._reference(columns),
            notes=self._notes(),
        )
        if not chain:
            absent = f"No {PARAMETERS} lies beside the report or in mcmc/, so the import is the mode."
            return mode if is_point else replace(mode, notes=(*mode.notes, absent))
        posterior = rebuilt(fit, chain)
        order = {"chain": np.ones(chain.count), "draw": np.arange(1.0, chain.count + 1)}
        example = 'draws = { file = "draws.parquet", burn_in = 1000 }'
        burn_in = f"All {chain.count:,} draws are kept, any burn-in too; to drop it, write {example}."
        drawn = replace(
            mode,
            uncertainty="mcmc",
            draws=order | columns.of(posterior.estimates),
            history=self._history(posterior.estimates),
            notes=(*mode.notes, *posterior.notes, burn_in),
            warnings=posterior.warnings,
        )
        return self._with_own_projection(drawn, chain)

    def _by_year(self, source: str, values: Floats) -> AtAge:
        return AtAge(source, tuple(map(Row, self.fit.years, values)), average=self.asked.averaged)

    def _curve(self, source: str, b0: str, sigma: str | float) -> Recruitment:
        keys = {
            "kind": self.fit.curve,
            "steepness": "steepness",
            "r0": "r0",
            "b0": {"column": b0},
            "past_spawners": "spawners",
            "sigma": sigma,
            "bias_correction": True,
        }
        return Recruitment(source, keys, first_year=self.fit.years[-1])

    def _shares(self, columns: Columns) -> dict[str, float]:
        allocation = self.asked.allocation
        return {name: float(allocation[gear]) for name, gear in columns.gears.items() if allocation[gear]}

    def _plan(self, columns: Columns) -> tuple[Fishing, ...]:
        last, tac_t = self.fit.years[-1], float(self.asked.tacs[0] * self.units.tonnes)
        fitted = [
            Fishing("each draw's own F", (last, last), "fishing_mortality", (f"{name}_f",), {name: (1,)}, is_fixed=True)
            for name, gear in columns.gears.items()
            if self.fit.effort[gear, -1]
        ]
        shares = {name: (share,) for name, share in self._shares(columns).items()}
        fitted = fitted or [Fishing("no fishing", (last, last), "tonnes", (0.0,), shares, "catch", is_fixed=True)]
        source = "the first TAC of the .pfc file, shared as the data file says"
        return (*fitted, Fishing(source, (last + 1, last + YEARS_AHEAD), "tonnes", (tac_t,), shares, "catch"))

    def _reference(self, columns: Columns) -> dict[str, object]:
        """The biology of the fit's own curve, so that unfished spawners are its sbo."""
        fit, grams = self.fit, self.units.weight.in_grams

        def mean(source: str, values: Floats) -> AtAge:
            return AtAge(f"the mean of {source} over all years", (Row(fit.years[-1], values.mean(axis=0) * grams),))

        return {
            "recruitment": self._curve("The fitted curve, for reference points.", "sbo", sigma=0),
            "mortality": "mean_mortality",
            "allocation": self._shares(columns),
            "split": "catch",
            "spawners": {"weight": mean("d3_wt_mat", fit.mature_weight), "maturity": 1},
            "fleets": {name: {"weight": mean("d3_wt_avg", fit.weight)} for name in self._shares(columns)},
        }

    def _history(self, estimates: Estimates) -> tuple[Year, ...]:
        fit = self.fit
        low, middle, high = (np.quantile(estimates.spawners, [0.05, 0.5, 0.95], axis=1) * self.units.tonnes).tolist()
        recruits = np.median(estimates.recruits, axis=1) * self.units.numbers.in_billions
        is_counted = (fit.catch_types == BY_NUMBER).any(axis=0)
        return tuple(
            Year(
                year,
                spawners=middle[row],
                recruits=float(recruits[row]),
                catch_t=None if is_counted[row] else float(fit.catch[:, row].sum() * self.units.tonnes),
                fishing_mortality=float(fit.effort[:, row].sum()),
                spawners_interval=(low[row], high[row]) if high[row] > low[row] else None,
            )
            for row, year in enumerate(fit.years)
        )

    def _notes(self) -> tuple[str, ...]:
        last, (first_averaged, last_averaged) = self.fit.years[-1], self.asked.averaged
        ricker = "iSCAM's projection misplaces a bracket in the Ricker curve; the import follows the fit's equation."
        return (
            f"As in iSCAM's projection, the fitted recruits of {last} are replaced by random ones from the curve, so "
            f"that year's spawners differ from the history's. To keep them, add deviations = \"fitted\" to "
            f"[recruitment.future]; those of {last + 1} are then the fit's rbar.",
            f"M and weights are the means of {first_averaged}-{last_averaged}. The projection's curve counts no deaths "
            "before spawning in its unfished level. Reference points take the fit's curve, and M and weights of all "
            "years, as sbo does; they are not iSCAM's own MSY figures.",
            f"The import takes {self.units} (--numbers-unit and --weight-unit), so that the largest catch is "
            f"{self.fit.catch.sum(axis=0).max() * self.units.tonnes:,.0f} t.",
            *[ricker] * (self.fit.curve == "ricker"),
        )

    def _with_own_projection(self, assessment: Assessment, chain: Chain) -> Assessment:
        if not (path := find(chain.folder, _PROJECTED)):
            return assessment
        table, years = Table.read(path), range(assessment.start_year + 1, assessment.last_year + 1)
        if not {"TAC", *(f"B{year}" for year in years)} <= set(table.names):
            return replace(assessment, notes=(*assessment.notes, f"{path.name} has no columns B{years[0]} to replay."))
        tacs, *by_year = table.columns("TAC", *(f"B{year}" for year in years))
        spawners = np.array(by_year)[:, np.isclose(tacs, self.asked.tacs[0], rtol=1e-5)] * self.units.tonnes
        if spawners.shape[1] != chain.count:
            found = f"has {spawners.shape[1]:,} rows at the first TAC of the .pfc file"
            raise InputError(f"{path}: {found}, but there are {chain.count:,} draws")
        means = spawners.mean(axis=1)
        error = np.max(spawners.std(axis=1) / means) * np.sqrt(2 / chain.count)
        note = "iSCAM's projection has its own random recruits, so the replay compares mean spawners over the draws."
        return replace(
            assessment,
            forecast=tuple(Year(year, spawners=float(mean)) for year, mean in zip(years, means, strict=True)),
            forecast_is_mean=True,
            forecast_tolerance=float(max(STANDARD_ERRORS * error, assessment.forecast_tolerance)),
            notes=(*assessment.notes, note),
        )
