"""Open an analysis's draws, and read the columns that it needs under our names and in our units."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from riskproj.draws import selection
from riskproj.draws.constants import constant_recipes
from riskproj.draws.mapping import Recipe, already_ours, forgotten_logs, map_columns
from riskproj.draws.opening import open_sample
from riskproj.draws.sample import Sample
from riskproj.draws.source import DrawsSource
from riskproj.draws.table import Draws
from riskproj.errors import InputError, listing, suggest
from riskproj.files.names import NameIndex


@dataclass(frozen=True, eq=False)
class OpenDraws:
    """Draws whose names are known and whose values are still in their files."""

    sample: Sample
    settings: DrawsSource
    recipes: tuple[Recipe, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        """What to call these draws in a message."""
        return self.sample.source

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every column on offer, after mapping."""
        return tuple(recipe.name for recipe in self.recipes)

    def has(self, name: str) -> bool:
        """Tell whether a column is on offer, whatever its letter case, stray spaces and brackets."""
        return bool(self._index.find(name))

    def read(self, wanted: Collection[str]) -> Draws:
        """Read these columns only, each under the name as asked. Every value is finite."""
        recipes = self._recipes_for(wanted)
        columns = sorted({at for recipe in recipes.values() for at in recipe.columns})
        slots = {at: slot for slot, at in enumerate(columns)}
        rows = selection.after_burn_in(self.sample.load(columns), self.settings, self.source)
        own_names = [self.sample.names[at] for at in columns]
        rows = selection.complete(rows, own_names, self.settings.drop_missing)
        rows = selection.subsample(rows, self.settings)
        place_of, own_name = rows.locate, self.sample.names

        def locate(name: str, row: int) -> str:
            recipe = recipes.get(name)
            if recipe is None:
                return place_of(0, row)
            if not recipe.columns:
                return recipe.place
            place = place_of(slots[recipe.columns[0]], row)
            return f"{place} ({own_name[recipe.columns[0]]})" if recipe.place else place

        values = {}
        for name, recipe in recipes.items():
            values[name] = recipe.apply([rows.values[slots[at]] for at in recipe.columns], rows.count)
            for row in np.flatnonzero(~np.isfinite(values[name]))[:1] if recipe.place else ():
                cause = "is the file really on the log scale?" if recipe.log else "check its unit and factor"
                raise InputError(f"{locate(name, int(row))}: {name} is too large to hold; {cause}")
        return Draws(
            columns=values,
            count=rows.count,
            source=self.source,
            names=self.names,
            chain=rows.chain,
            draw=rows.draw,
            log_weight=rows.log_weight,
            notes=(*rows.notes, *self.notes),
            warnings=(*self.warnings, *rows.warnings),
            notice=rows.notice,
            locate=locate,
        )

    def _recipes_for(self, wanted: Collection[str]) -> dict[str, Recipe]:
        recipes, problems = {}, []
        for name in wanted:
            found = [self.recipes[at] for at in self._index.find(name)]
            if len(found) == 1:
                recipes[name] = found[0]
            elif found:
                twins = listing(f"'{recipe.name}'" for recipe in found)
                problems.append(f"{self.source}: more than one column could be {name}: {twins}; keep one")
            elif len(problems) < 10:
                problems.append(f"{self.source}: has no column '{name}'{suggest(name, self.names)}")
        if problems:
            raise InputError(*problems)
        return recipes

    @cached_property
    def _index(self) -> NameIndex:
        return NameIndex(self.names)


def open_draws(source: DrawsSource, folder: Path, given: object | None = None, origin: str = "") -> OpenDraws:
    """Open the draws of `source`, whose paths are relative to `folder`, or `given` in place of its files.

    `given` is a path or a list of paths, a DataFrame, a dict of arrays, an ArviZ or xarray object, an emcee
    sampler or a `Draws`. `origin` names the analysis file in messages.
    """
    origin = f"{origin}, " if origin else ""
    sample = open_sample(source, folder, given, origin)
    recipes = map_columns(sample, source.map, origin, replaced=given is not None)
    drawn = NameIndex([recipe.name for recipe in recipes])
    constants = constant_recipes(source, folder, origin)
    twice = [recipe for recipe in constants if drawn.find(recipe.name)]
    if twice and given is None:
        names = listing(recipe.name for recipe in twice)
        raise InputError(f"{twice[0].place}: gives {names}, which the draws have too; keep one of the two")
    notes = [f"the draws' own {listing(r.name for r in twice)} used in place of constants"] if twice else []
    if ours := [entry.to for entry in source.map if given is not None and already_ours(sample, entry)]:
        notes.append(f"the draws have {listing(ours)} already, which are taken to be in our units")
    lacking = [recipe for recipe in constants if not drawn.find(recipe.name)]
    warnings = tuple(forgotten_logs(sample, source.map, origin))
    return OpenDraws(sample, source, (*recipes, *lacking), tuple(notes), warnings)
