"""Import a set of Lowestoft (VPA) files that includes stock numbers and F."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError, listing
from riskproj.importers.assessment import Assessment
from riskproj.importers.ices.forecast import Heading
from riskproj.importers.ices.slots import Catches, first_positive, stf, years_with
from riskproj.importers.ices.stock import Fishery, Series, Stock, aligned
from riskproj.importers.ices.units import count_in, settle_units, weight_in
from riskproj.importers.lowestoft import folder as roles
from riskproj.importers.lowestoft.folder import Role, contradictions, index_title, read_folder
from riskproj.importers.lowestoft.table import Table
from riskproj.importers.options import Options

OPTIONS = ("numbers_unit", "weight_unit", "mean_f_ages", "plus_group")


def recognises(source: Path) -> bool:
    if not source.is_dir() and not roles.may_be_of_set(source):
        return False
    folder = read_folder(source)
    is_of_set = source in (folder.path, folder.index, *(table.path for table in folder.tables))
    return is_of_set and len(folder.tables) >= 3


def read(source: Path, options: Options) -> Assessment:
    folder = read_folder(source)
    tables = _Tables(folder.roles())
    _check_complete(folder.path, tables.found)
    ages = tables.found[roles.NUMBERS].ages
    catches = _catches(tables)
    reported_t = first_positive(tables.total(roles.CATCH_T), tables.total(roles.LANDINGS_T))
    stock = Stock(
        place=str(folder.path),
        first_year=tables.years.start,
        ages=(ages[0], ages[-1]),
        components=("stock",),
        plus_group=options.plus_group is not False,
        mean_f_ages=options.mean_f_ages or (ages[0], ages[-1]),
        numbers=tables.series(roles.NUMBERS),
        mortality=tables.series(roles.MORTALITY),
        weight=tables.series(roles.STOCK_WEIGHT),
        maturity=tables.series(roles.MATURITY),
        fishing_before=tables.series(roles.FISHING_BEFORE),
        natural_before=tables.series(roles.NATURAL_BEFORE),
        fisheries=(_fishery(tables, catches),),
        has_catch=years_with(first_positive(reported_t, catches.sum_of_products)),
    )
    numbers_unit = next(filter(None, map(count_in, tables.words(roles.NUMBERS))), None)
    weight_unit = next(filter(None, map(weight_in, tables.words(roles.STOCK_WEIGHT))), None)
    units = settle_units(stock, options, numbers_unit, weight_unit, reported_t)
    used = [f"{tables.found[role].path.name} as {role.meaning}" for role in tables.read]
    notes = [f"The import reads {', '.join(used)}.", *_unstated(stock, options)]
    name = folder.path.resolve().name
    title = (folder.index and index_title(folder.index)) or name
    heading = Heading("lowestoft", title, f"the Lowestoft files in {name}")
    assessment = stf(heading, stock, units, catches.sum_of_products, notes)
    return replace(assessment, warnings=(*tables.warnings, *assessment.warnings))


@dataclass(eq=False)
class _Tables:
    """The files' values on the years and ages of the stock numbers."""

    found: dict[Role, Table]
    read: dict[Role, Floats] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def years(self) -> range:
        return self.found[roles.NUMBERS].years

    def series(self, role: Role) -> Series:
        numbers, table = self.found[roles.NUMBERS], self.found.get(role)
        shape = (len(self.years), len(numbers.ages), 1, 1)
        if table is None:
            return Series(role.meaning, np.full(shape, np.nan))
        values = self._values(role)
        if values.shape[1] < len(table.ages):
            return Series(table.path.name, np.broadcast_to(values[:, :, None, None], shape))
        if table.ages.start > numbers.ages.start or table.ages.stop != numbers.ages.stop:
            own, needed = (f"{each.ages[0]}-{each.ages[-1]}" for each in (table, numbers))
            advice = "give every file the ages and the plus group of the assessment"
            raise InputError(f"{table.path}: has the ages {own}, but {numbers.path.name} has {needed}; {advice}")
        return Series(table.path.name, values[:, -len(numbers.ages) :, None, None])

    def total(self, role: Role) -> Floats:
        """Shape (years, 1)."""
        if role not in self.found:
            return np.full((len(self.years), 1), np.nan)
        table = self.found[role]
        values = self._values(role)
        if values.shape[1] > 1:  # an old writeVPA() ran the totals along the rows, again and again
            run = table.values()[0].reshape(-1, len(table.years))
            if (run == run[0]).all():
                return aligned(run[0][:, None], table.years.start, self.years)
        return values.sum(axis=1, keepdims=True)

    def words(self, role: Role) -> list[str]:
        """Those of a title that could be a unit."""
        words = self.found[role].title.replace("(", " ").replace(")", " ").replace(",", " ").split()
        return [word for word in words if word.lower() not in ("1", "t")]

    def _values(self, role: Role) -> Floats:
        if role not in self.read:
            values, warnings = self.found[role].values()
            self.read[role] = aligned(values, self.found[role].years.start, self.years)
            self.warnings += warnings + contradictions(self.found[role], role)
        return self.read[role]


def _check_complete(folder: Path, found: dict[Role, Table]) -> None:
    missing = [role for role in roles.NEEDED if role not in found]
    if roles.CATCH_WEIGHT not in found and roles.LANDED_WEIGHT not in found:
        missing.append(roles.CATCH_WEIGHT)
    if not found:
        raise InputError(f"{folder}: has no Lowestoft files")
    if missing:
        names = listing((f"{role.meaning} ({role.usual_name})" for role in missing), 8)
        advice = "add them in the same format"
        if roles.NUMBERS in missing or roles.FISHING in missing:
            advice = f"a projection starts from an assessment's numbers and F, so {advice}, or import the fit itself"
        raise InputError(f"{folder}: these Lowestoft files lack {names}; {advice}")


def _catches(tables: _Tables) -> Catches:
    """Discards are told apart only where the landings are given too: the catch numbers may or may not hold them."""
    numbers, landed = tables.series(roles.CATCH), tables.series(roles.LANDED)
    discarded = tables.series(roles.DISCARDED)
    if roles.DISCARDED not in tables.found:
        discarded = replace(discarded, values=numbers.values - landed.values)
    elif roles.LANDED not in tables.found:
        tables.warnings.append(f"{discarded.source} is not used without landed numbers ({roles.LANDED.usual_name})")
        discarded = replace(discarded, values=landed.values)
    weight, landed_weight = tables.series(roles.CATCH_WEIGHT), tables.series(roles.LANDED_WEIGHT)
    return Catches(numbers, weight, landed, landed_weight, discarded, tables.series(roles.DISCARD_WEIGHT))


def _fishery(tables: _Tables, catches: Catches) -> Fishery:
    fishery = catches.fishery("fishery", tables.series(roles.FISHING))
    if roles.LANDED_SHARE in tables.found:
        return replace(fishery, landed_share=tables.series(roles.LANDED_SHARE))
    return fishery


def _unstated(stock: Stock, options: Options) -> list[str]:
    notes = []
    if options.plus_group is None:
        notes.append(
            f"The files do not say whether age {stock.ages[1]} is a plus group; it is taken as one (--no-plus-group)."
        )
    if options.mean_f_ages is None:
        notes.append("The files do not give the ages of mean F; all ages are taken (--mean-f-ages).")
    return notes
