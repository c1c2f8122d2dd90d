"""Turn a parsed expression into quantities, working out at once whatever is constant."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from riskproj.analysis.model.quantity import Quantity, Term
from riskproj.analysis.spec.expression import Expression, Node


def family(
    expression: Expression, named: Callable[[str], list[Quantity]], size: int, ages: Sequence[int]
) -> list[Quantity]:
    """One quantity for each of `size` members, such as the `ages`. `named` gives those that a name stands for."""

    def resolve(part: Expression) -> list[Quantity]:
        if isinstance(part, float):
            return [Quantity(part)] * size
        if isinstance(part, str):
            return named(part)
        arguments = [resolve(each) for each in part.parts]
        if part.operation == "*":
            divides = [isinstance(each, Node) and each.operation == "1/" for each in part.parts]
            return [_product(factors, divides) for factors in zip(*arguments, strict=True)]
        if part.operation == "1/":  # its product divides by it
            return arguments[0]
        if part.operation == "-":
            return [replace(each, factor=-each.factor) for each in arguments[0]]
        if part.operation == "logistic":
            if not ages:
                raise ValueError("logistic is a function of age, and this value is not by age")
            arguments.append([Quantity(float(age)) for age in ages])
        return [_applied(part.operation, each) for each in zip(*arguments, strict=True)]

    return resolve(expression)


def _product(factors: Sequence[Quantity], divides: Sequence[bool]) -> Quantity:
    factor, terms = np.float64(1.0), []
    for each, is_divisor in zip(factors, divides, strict=True):
        with np.errstate(all="ignore"):
            factor = factor / each.factor if is_divisor else factor * each.factor
        terms += [replace(term, divides=term.divides != is_divisor) for term in each.terms]
    return Quantity(float(factor), tuple(terms))


def _applied(operation: str, arguments: tuple[Quantity, ...]) -> Quantity:
    result = Quantity(1.0, (Term(operation, parts=arguments),))
    constant = result.number({})
    return result if constant is None else Quantity(constant)
