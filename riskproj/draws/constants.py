"""Supply quantities that the draws lack, from constants and small tables."""

from collections.abc import Iterator
from pathlib import Path

from riskproj.draws import patterns
from riskproj.draws.mapping import Recipe, scale_of
from riskproj.draws.paths import resolve
from riskproj.draws.source import DrawsSource, TableEntry
from riskproj.errors import InputError
from riskproj.files.names import dotted
from riskproj.files.table import Table, read_table


def constant_recipes(source: DrawsSource, folder: Path, origin: str) -> list[Recipe]:
    """Return a recipe for each value of `constants` and `table`."""
    place = f"{origin}draws.constants"
    recipes = [Recipe(name, constant=value, place=place) for name, value in source.constants.items()]
    problems: list[str] = []
    for number, entry in enumerate(source.table, 1):
        place = f"{origin}draws.table[{number}]"
        try:
            for name, value, where in _values(entry, folder, place):
                recipes.append(Recipe(name, (), value, scale_of(entry, name, place), entry.factor, place=where))
        except InputError as error:
            problems += error.problems
    seen: dict[str, str] = {}
    for recipe in recipes:
        if (key := dotted(recipe.name).casefold()) in seen:
            problems.append(f"{recipe.place}: gives {recipe.name} again, after {seen[key]}")
        seen[key] = recipe.place
    if problems:
        raise InputError(*list(dict.fromkeys(problems))[:20])
    return recipes


def _values(entry: TableEntry, folder: Path, place: str) -> Iterator[tuple[str, float, str]]:
    """Yield each name with its value and the place that gives it."""
    keys = patterns.placeholders(entry.to)
    if entry.file is None or entry.column is None:
        for index, value in enumerate(entry.values or (), entry.first or 0):
            yield patterns.fill(entry.to, dict.fromkeys(keys, index)), value, place
        return
    path = resolve(folder, entry.file)
    table = read_table(path, decimal=entry.decimal, encoding=entry.encoding, sheet_name=entry.object)
    if not keys and len(table) > 1:
        raise InputError(
            f"{place}: {path} has {len(table):,} rows, so 'to' needs a placeholder named as the column that tells "
            f'them apart, as "{entry.to}.{{age}}"'
        )
    labels = {key: _labels(table, key) for key in keys}
    for row, value in enumerate(table.numbers(entry.column).tolist()):
        yield patterns.fill(entry.to, {key: labels[key][row] for key in keys}), value, table.where(row)


def _labels(table: Table, key: str) -> list[str]:
    """Return a column as parts of names: 3.0 is 3, and the plus group 5+ is 5."""
    labels = []
    for row, cell in enumerate(table.text(key)):
        number = table.marks.number(cell.removesuffix("+"))
        if number is not None and not number.is_integer():
            raise InputError(f"{table.where(row)}: {key} is '{cell}', but must be a whole number or a word")
        labels.append(cell if number is None else str(int(number)))
    return labels
