"""What counts as spawners, and when: output per fish, its unit, and sex change."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.parts import AtAge, Movement, Spawning
from riskproj.importers.synthesis import biology
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.folder import Folder
from riskproj.importers.synthesis.layout import GRAMS, Layout, setting
from riskproj.importers.synthesis.selection import Selection

OUTPUT_UNIT = "units of spawning output"
_AGE_FECUNDITY = 4
"""The maturity option that reads output at age, in any unit."""
_BIOLOGY = "Biology_at_age_in_endyr"


@dataclass(frozen=True, eq=False)
class Output:
    """S = Σ N × `per_fish`, with N in thousands."""

    per_fish: Floats
    """Of shape (years, 1, components, ages)."""
    source: str
    is_mass: bool
    female_share: float
    """Of the fish in a model with one sex, where only they count."""
    males: Floats
    """What males add where fish change sex, of shape (components, ages)."""
    counts_recruits: bool
    """Whether fish of age 0 spawn. SS3's forecast then counts each year class among its own parents."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def at_age(self, printed: Floats, layout: Layout, source: str) -> AtAge:
        """In grams, or else per single fish, so that the engine's spawners are SS3's."""
        values = (printed * self.female_share + self.males) * (GRAMS if self.is_mass else 1e-3)
        return AtAge(source, biology.rows(values, layout.start_year, layout.components))

    def spawning(self, layout: Layout) -> Spawning:
        delay = float(layout.spawning_delay / layout.stretch[layout.spawning_season - 1]) or None
        return Spawning(
            self.at_age(self.per_fish, layout, self.source),
            unit="t" if self.is_mass else OUTPUT_UNIT,
            month=layout.month_of(layout.spawning_season),
            fishing_before=None if layout.is_pulse else delay,
            natural_before=delay or (0.0 if self.counts_recruits else None),
        )


def read_output(run: Run, selection: Selection, folder: Folder) -> Output:
    layout, notes, warnings = run.layout, [], []
    per_fish, source = selection.output(layout.years), "AGE_SELEX: Fecund, which includes maturity"
    is_empirical = setting(run.report, r"Empirical_wt_at_age\(0,1\)") == 1
    is_blank = not per_fish.any(axis=(1, 2, 3)).all()
    for name in ("wtatage.ss_new", "wtatage.ss") if is_empirical or is_blank else ():
        if (path := folder.find(name)) and (listed := biology.empirical_output(path, layout)) is not None:
            per_fish, source, is_blank = listed, f"{path.name}: maturity times fecundity", False
            break
    if is_blank:
        per_fish = np.repeat(selection.output([layout.end_year]), len(layout.years), axis=0)
        warnings.append(
            f"The report lacks the forecast's spawning output at age, so that of {layout.end_year} stands in for it. "
            "Put a wtatage.ss_new or wtatage.ss that covers those years in the folder, and import again."
        )
    if not per_fish[0].any():
        raise selection.index.table.error("has no spawning output (Fecund) at any age")
    share = _female_share(run, selection)
    if share == 1 and {c.sex for c in layout.components} == {1}:
        notes.append("The model has one sex, so its spawners count every mature fish unless its fecundity is halved.")
    if layout.is_pulse and layout.spawning_delay:
        notes.append("Under Pope's approximation, only natural deaths are taken before spawning within its season.")
    by_age = (layout.numbers_at(layout.start_year, layout.spawning_season) * per_fish[0, 0]).sum(axis=0)
    counts_recruits = layout.start_year > layout.end_year and bool(by_age[0] > 1e-5 * by_age.sum())
    males, is_mass = _male_output(run), _is_mass(run)
    return Output(per_fish, source, is_mass, share, males, counts_recruits, tuple(notes), tuple(warnings))


def _is_mass(run: Run) -> bool:
    """Whether spawners are the mature biomass, or the eggs of a fish are set to its weight."""
    first = run.year_classes.line(run.layout.first_year)
    mature = first.optional("mature_bio")
    if mature and abs(first.number("spawnbio") / mature - 1) < 0.02:
        return True
    eggs = [label for label in run.parameters if label.startswith("eggs")][:2]
    values = [run.value(label) for label in eggs]
    by_weight = (values == [1, 0] and "/kg" in eggs[0]) or (values == [1, 1] and "exp_wt" in eggs[1])
    is_empirical = setting(run.report, r"Empirical_wt_at_age\(0,1\)") == 1
    return by_weight and (is_empirical or setting(run.report, "Maturity") != _AGE_FECUNDITY)


def _female_share(run: Run, selection: Selection) -> float:
    """A model with one sex may count only the fraction FracFemale, which shows in its virgin spawners alone."""
    layout = run.layout
    fraction = next((run.value(label) for label in run.parameters if label.startswith("fracfemale")), None)
    if any(c.sex != 1 for c in layout.components) or not fraction or not 0 < fraction < 0.9:
        return 1.0
    season = layout.spawning_season
    rates = biology.mortality(run, [layout.first_year])[0, season - 1]
    alive = layout.numbers_at(layout.first_year - 2, season) * np.exp(-rates * layout.spawning_delay)
    counted = (alive * selection.output([layout.first_year])[0, 0]).sum()
    return fraction if run.positive("ssb_virgin") < counted * np.sqrt(fraction) else 1.0


def _changes_sex(run: Run) -> bool:
    return any(name.startswith("malespawnbio") for name in run.report.table("TIME_SERIES", "era").names)


def _last_biology(run: Run, column: str, season: int, morphs: Sequence[int]) -> Floats:
    """A column of the last year's biology, of shape (morphs, ages), with 0 where it has no value."""
    found = re.search(rf"\n ?({_BIOLOGY}\S*)", run.report.text)
    table = run.report.table(found[1] if found else _BIOLOGY, "wt_beg")
    table.position(column)
    index = table.index("seas", "morph", "int_age" if "int_age" in table.names else "age")
    ages = range(run.layout.ages)
    return np.array([[index.line(season, morph, age).optional(column) or 0.0 for age in ages] for morph in morphs])


def _male_output(run: Run) -> Floats:
    """Where fish change sex, a fraction of the males' biomass from age 1 up may count as spawners."""
    layout = run.layout
    output = np.zeros((len(layout.components), layout.ages))
    if _changes_sex(run):
        line = run.series(layout.components[0].area, layout.end_year, layout.spawning_season)
        females, males = (
            sum(line.number(name) for name in line.table.names if name.startswith(stems))
            for stems in (("spawnbio_gp", "spbio_gp"), ("malespawnbio",))
        )
        fraction = round((line.number("spawnbio") - females) / males, 3) if males else 0.0
        weights = _last_biology(run, "wt_beg", layout.spawning_season, [c.morph for c in layout.components])
        output[:, 1:] = max(fraction, 0) * weights[:, 1:] * [[c.sex == 2] for c in layout.components]
    return output


def sex_changes(run: Run, has_movement: bool) -> tuple[Movement, ...]:
    """At the turn of the year, with the chance of the age before. SS3 leaves the plus group as it is."""
    layout = run.layout
    if not _changes_sex(run):
        return ()
    if has_movement or len(layout.seasons) > 1:
        raise InputError(f"{run.report.path}: sex change together with seasons or movement cannot be carried over")
    chances = _last_biology(run, "herma_trans", 1, [c.morph for c in layout.components])
    return tuple(
        Movement(1, origin.name, other.name, np.concatenate([[0], chance[:-2], [0]]))
        for origin, chance in zip(layout.components, chances, strict=True)
        for other in layout.components
        if chance.any()
        and other.sex != origin.sex
        and (other.area, other.pattern, other.settlement, other.platoon)
        == (origin.area, origin.pattern, origin.settlement, origin.platoon)
    )
