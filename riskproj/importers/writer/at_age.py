"""Move the quantities by age out of the tables that use them: rows to a CSV file, the rest to [at_age] tables."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from riskproj.importers.assessment import Table, plain_name
from riskproj.importers.parts import AtAge


@dataclass
class Catalogue:
    """Gives each quantity a name that is not yet `taken`."""

    taken: Collection[str]
    named: dict[str, AtAge] = field(default_factory=dict)

    def with_names(self, table: Table) -> Table:
        """The table with a name or an expression for each quantity, and their sources added to its comment."""
        uses: dict[str, list[str]] = {}

        def resolved(value: object, path: tuple[str, ...]) -> object:
            if isinstance(value, Mapping):
                return {key: resolved(each, (*path, str(key))) for key, each in value.items()}
            if not isinstance(value, AtAge):
                return value
            if not (value.rows or _table_keys(value).keys() - {"values"}):
                uses.setdefault(value.source, []).append(path[-1])
                return value.expression
            if not _table_keys(value):
                uses.setdefault(value.source, []).append(path[-1])
            owner = [] if table.kind == "stock" else [table.name or table.kind]
            return self._name(value, "_".join([*owner, *path]))

        keys = {key: resolved(value, (key,)) for key, value in table.keys.items()}
        sources = [f"{', '.join(dict.fromkeys(names))}: {source}" for source, names in uses.items() if source]
        return replace(table, keys=keys, comment="\n".join(filter(None, [table.comment, *sources])))

    def tables(self) -> Iterator[Table]:
        for name, quantity in sorted(self.named.items(), key=lambda item: item[1].source):
            if keys := _table_keys(quantity):
                yield Table("at_age", keys, quantity.source, name)

    def rows(self, ages: tuple[int, int]) -> Iterator[Sequence[object]]:
        yield ["name", "component", "year", "season", *range(ages[0], ages[1] + 1)]
        for name, quantity in self.named.items():
            yield from ([name, row.component, row.year, row.season, *row.values] for row in quantity.rows)

    def _name(self, quantity: AtAge, use: str) -> str:
        """Each use has rows of its own to edit, unless the uses must share a name or random numbers."""
        if quantity.name or quantity.error or quantity.walk_covariance is not None:
            for name, known in self.named.items():
                if known is quantity:
                    return name
        wanted = quantity.name or plain_name(use)
        choices = (f"{wanted}_{number}" if number > 1 else wanted for number in count(1))
        name = next(choice for choice in choices if choice not in self.named and choice not in self.taken)
        self.named[name] = quantity
        return name


def _table_keys(quantity: AtAge) -> dict[str, object]:
    keys: dict[str, object] = {
        "times" if quantity.rows or quantity.by_year else "values": quantity.expression,
        "by_year": quantity.by_year,
        "average": quantity.average,
    }
    if error := quantity.error:
        cv = error.cv[0] if len(set(error.cv)) == 1 else error.cv
        keys |= {"cv": cv, "redraw": "year" if error.is_yearly else "trajectory", "max": error.highest}
    if quantity.walk_covariance is not None:
        keys["random_walk"] = {"covariance": quantity.walk_covariance.tolist()}
    keys["scale_to_one"] = quantity.scale_to_one or None
    return {key: value for key, value in keys.items() if value is not None}
