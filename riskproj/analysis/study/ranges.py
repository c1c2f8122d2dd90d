"""Check that every number, whether from the file, a variable or the draws, lies in its allowed range."""

from collections.abc import Mapping, Sequence

import numpy as np

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.model.quantity import Quantity, Term
from riskproj.arrays import Floats
from riskproj.draws.table import Draws

_MOST_PROBLEMS = 20


class RangeChecker:
    """Without `draws`, it checks only what needs none."""

    def __init__(
        self, origin: str, quantities: Sequence[Quantity], draws: Draws | None, columns: Mapping[str, Floats]
    ) -> None:
        self._origin, self._draws, self._columns = origin, draws, columns
        distinct = {
            (q.factor, q.terms, q.bounds, None if q.terms else q.place): q
            for q in reversed(quantities)
            if not q.derived
        }
        self._fixed = [q for q in reversed(distinct.values()) if not q.variables]
        self._variable = [q for q in reversed(distinct.values()) if q.variables]
        self._passed: set[tuple[object, ...]] = set()

    def of_file_and_draws(self) -> list[str]:
        found = list(dict.fromkeys(filter(None, (self._problem(each, {}, "") for each in self._fixed))))
        more = [f"... and {len(found) - _MOST_PROBLEMS} more values"] if len(found) > _MOST_PROBLEMS else []
        return found[:_MOST_PROBLEMS] + more

    def of_variables(self, variables: Variables, source: str) -> list[str]:
        problems: dict[frozenset[str], str] = {}
        for quantity in self._variable:
            key = (quantity, *(variables[name] for name in sorted(quantity.variables)))
            if key in self._passed or quantity.variables in problems:
                continue
            if problem := self._problem(quantity, variables, source):
                problems[quantity.variables] = problem
            else:
                self._passed.add(key)
        return list(problems.values())

    def _problem(self, quantity: Quantity, variables: Variables, source: str) -> str | None:
        meanings = {term: variables[term.name] if term.is_variable else term.name for term in quantity.leaves}
        columns = [meaning for meaning in meanings.values() if isinstance(meaning, str)]
        if not all(column in self._columns for column in columns):
            return None

        def look_up(term: Term) -> Floats:
            meaning = meanings[term]
            return self._columns[meaning] if isinstance(meaning, str) else np.array([meaning])

        with np.errstate(all="ignore"):
            values = quantity.evaluate(look_up)
        if quantity.bounds.hold(np.array([values.min(), values.max()])).all():
            return None
        wrong = np.flatnonzero(~quantity.bounds.hold(values))
        value, rule = values[wrong[0]], quantity.bounds.broken_by(values[wrong[0]])
        given = ", ".join(f"{name} = {_short(variables[name])}" for name in sorted(quantity.variables))
        given = f" ({given}{f', from {source}' if source else ''})" if given else ""
        if not columns or self._draws is None:
            return f"{self._origin}, {quantity.place}: is {value:g}{given}; {rule}"
        where = self._draws.where(columns[0], int(wrong[0]))
        others = f" (so in {len(wrong) - 1:,} more draws)" if len(wrong) > 1 else ""
        if quantity.is_one_term:
            return f"{where}: {columns[0]} is {value:g}; {rule}{others}"
        return f"{where}: {quantity.text}, in {quantity.place} of {self._origin}, is {value:g}{given}; {rule}{others}"


def _short(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"
