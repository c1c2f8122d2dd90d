"""Everything that an AGEPRO input file says, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from riskproj.analysis.spec.values import MOST_AGES, MOST_YEARS
from riskproj.errors import InputError
from riskproj.importers.agepro.biology import AT_AGE, DISCARDS, read_biology, read_spawning
from riskproj.importers.agepro.recruitment import Recruitment, read_recruitment
from riskproj.importers.agepro.sections import LARGEST, Section, read_sections
from riskproj.importers.parts import AtAge

_NEEDED = ("GENERAL", "BOOTSTRAP", *AT_AGE, "BIOLOGICAL", "RECRUIT", "HARVEST")
_OPTIONAL = ("BOUNDS", "RETROADJUST", "REFPOINT", "PSTAR", "REBUILD")
_UNUSED = ("CASEID", "OPTIONS", "SCALE", "PERC")  # these only shape AGEPRO's report
_MOST_FLEETS = _MOST_MODELS = _MOST_LEVELS = 100


@dataclass(frozen=True)
class General:
    years: range
    ages: range
    simulations: int
    fleets: int
    models: int
    has_discards: bool
    seed: int


@dataclass(frozen=True)
class BootstrapKeys:
    rows: int
    fish_per_unit: float
    stored_path: str


@dataclass(frozen=True)
class Harvest:
    """One year's fishing: each fleet's tonnes, or each fleet's F."""

    kind: int
    """0 for F, 1 for landings, and 2 for landings and discards."""
    amounts: tuple[float, ...]

    @property
    def is_quota(self) -> bool:
        return self.kind > 0


@dataclass(frozen=True)
class PStar:
    levels: list[float]
    overfishing_f: float
    year: int


@dataclass(frozen=True)
class Rebuild:
    year: int
    target_t: float
    biomass: int
    """0 for spawners, 1 for the stock on 1 January, 2 for the year's mean."""
    percent: float
    searched: list[int]
    """The years whose F is solved for: those set by F, from the second to the target year."""


@dataclass(frozen=True)
class Case:
    path: Path
    title: str
    general: General
    bootstrap: BootstrapKeys
    retrospective: list[float] | None
    at_age: dict[str, list[AtAge]]
    before_spawning: tuple[AtAge | float, AtAge | float]
    recruitment: Recruitment
    harvest: dict[int, Harvest]
    thresholds: list[float]
    """Tonnes of spawners, of the stock on 1 January and of mean biomass, then F. 0 stands for none."""
    search: PStar | Rebuild | None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_case(path: Path) -> Case:
    sections = read_sections(path, (*_NEEDED, *_OPTIONAL, *DISCARDS, *_UNUSED))
    if missing := [f"[{keyword}]" for keyword in _NEEDED if keyword not in sections]:
        hint = "; is it AGEPRO's output, or cut off?" if len(missing) > 1 else ""
        raise InputError(f"{path}: lacks {', '.join(missing)}{hint}")
    general = _general(sections["GENERAL"])
    years, ages = general.years, general.ages
    if not general.has_discards:
        sections = {keyword: section for keyword, section in sections.items() if keyword not in DISCARDS}
    elif "DISCARD" not in sections:
        raise sections["GENERAL"].error("turns discards on, but the file lacks [DISCARD]")
    harvest = _harvest(sections["HARVEST"], general)
    title, retro, points = (sections.get(keyword) for keyword in ("CASEID", "RETROADJUST", "REFPOINT"))
    case = Case(
        path=path,
        title=title.text("the title") if title and title.rest else path.stem,
        general=general,
        bootstrap=_bootstrap(sections["BOOTSTRAP"]),
        retrospective=retro.numbers(len(ages), "the multipliers at age") if retro else None,
        at_age=read_biology(sections, years, ages, general.fleets),
        before_spawning=read_spawning(sections["BIOLOGICAL"], years, ages),
        recruitment=read_recruitment(sections["RECRUIT"], years, ages[0], general.models),
        harvest=harvest,
        thresholds=points.numbers(4, "the three biomass thresholds and the F threshold") if points else [0.0] * 4,
        search=_search(sections, harvest),
    )
    for keyword, section in sections.items():
        if keyword not in _UNUSED:
            section.finish()
    notes = tuple(note for section in sections.values() for note in section.notes())
    warnings = tuple(line for keyword, each in sections.items() if keyword not in _UNUSED for line in each.warnings)
    return replace(case, notes=notes, warnings=warnings)


def _general(section: Section) -> General:
    what = "the years, ages, simulations, fleets, recruitment models, discard flag and seed"
    first, last, youngest, oldest, simulations, fleets, models, discards, seed = section.wholes(9, what, -LARGEST)
    section.within(first, "the first year", 1, 9000)
    section.within(last, "the last year", first, first + MOST_YEARS - 1)
    if youngest == 0:
        raise section.error("a first age of 0 is not covered, because AGEPRO's recruits then never reach age 1")
    section.within(youngest, "the first age", 1, MOST_AGES)
    section.within(oldest, "the plus-group age", youngest + 1, youngest + MOST_AGES - 1)
    section.within(simulations, "the number of simulations", 1, 1_000_000)
    section.within(fleets, "the number of fleets", 1, _MOST_FLEETS)
    section.within(models, "the number of recruitment models", 1, _MOST_MODELS)
    section.within(seed, "the seed")
    section.within(discards, "the discard flag", 0, 1)
    years, ages = range(first, last + 1), range(youngest, oldest + 1)
    return General(years, ages, simulations, fleets, models, bool(discards), seed)


def _bootstrap(section: Section) -> BootstrapKeys:
    rows, factor = section.numbers(2, "the number of rows and the multiplier to fish")
    count, factor = section.whole(rows, "the number of rows", 1), section.positive(factor, "the multiplier to fish")
    return BootstrapKeys(count, factor, section.text("the name of the bootstrap file"))


def _harvest(section: Section, general: General) -> dict[int, Harvest]:
    types = section.wholes(len(general.years), "the type of each year", high=2)
    by_fleet = []
    for fleet in range(1, general.fleets + 1):
        by_fleet.append(section.numbers(len(types), f"each year's F or tonnes of fleet {fleet}"))
        for year, kind, amount in zip(general.years, types, by_fleet[-1], strict=True):
            section.within(amount, f"the F of {year} (type 0)", high=LARGEST if kind else 100)
    by_year = zip(*by_fleet, strict=True)
    return {year: Harvest(kind, each) for year, kind, each in zip(general.years, types, by_year, strict=True)}


def _search(sections: Mapping[str, Section], harvest: Mapping[int, Harvest]) -> PStar | Rebuild | None:
    if "PSTAR" in sections and "REBUILD" in sections:
        raise sections["PSTAR"].error("P* together with [REBUILD] is not covered; make one input file for each")
    if "PSTAR" in sections:
        return _p_star(sections["PSTAR"], harvest)
    return _rebuild(sections["REBUILD"], harvest) if "REBUILD" in sections else None


def _p_star(section: Section, harvest: Mapping[int, Harvest]) -> PStar:
    (count,) = section.wholes(1, "the number of P* levels", 1, _MOST_LEVELS)
    levels = section.numbers(count, "the P* levels", high=1)
    (overfishing_f,) = section.numbers(1, "the overfishing F")
    (year,) = section.wholes(1, "the target year", min(harvest), max(harvest))
    if not harvest[year].is_quota:
        raise section.error(f"P* solves for the catch of {year}, but [HARVEST] sets that year by F; give it type 1")
    _check_shares(section, harvest[year], year)
    return PStar(levels, overfishing_f, year)


def _rebuild(section: Section, harvest: Mapping[int, Harvest]) -> Rebuild:
    last, target_t, kind, percent = section.numbers(4, "the target year, biomass, type of biomass and percent")
    year = section.whole(last, "the target year", min(harvest) + 1, max(harvest))
    biomass = section.whole(kind, "the type of biomass", high=2)
    # The stock on 1 January comes before that year's fishing.
    searched = [each for each in range(min(harvest) + 1, year + 1) if not harvest[each].is_quota]
    if not searched or (biomass == 1 and searched == [year]):
        raise section.error("has no F to solve for: in [HARVEST], no year between the first and the target has type 0")
    for each in searched:
        _check_shares(section, harvest[each], each)
    return Rebuild(year, target_t, biomass, section.within(percent, "the percent", high=100), searched)


def _check_shares(section: Section, harvest: Harvest, year: int) -> None:
    if len(harvest.amounts) > 1 and not any(harvest.amounts):
        raise section.error(f"the fleets' shares in {year} come from [HARVEST], but all its values for that year are 0")
