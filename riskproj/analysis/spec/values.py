"""The kinds of value that keys of an analysis file take."""

import datetime
import math
import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, Strict, WithJsonSchema

from riskproj.files.settings import problem

MOST_AGES = 200
MOST_YEARS = 500
MOST_CELLS = 10_000
LARGEST = 1e30  # above any real value in any unit, and small enough that products and ratios stay finite

_MONTH = r"^(\d{4})-(0?[1-9]|1[0-2])(-01)?$"
_AGES = r"^(\d+) *(\+|- *(\d+))?$"


@dataclass(frozen=True)
class AgeRange:
    first: int | None = None
    last: int | None = None
    """None stands for the stock's youngest or oldest age."""


def _value(given: Any) -> float | str:
    if isinstance(given, str) and given.strip():
        return given.strip()
    if isinstance(given, bool) or not isinstance(given, int | float):
        raise problem(f"should be a number, or the name of a variable or column, but is {repr(given)[:60]}")
    if not abs(given) < 1e100 or math.isnan(given):
        raise problem(f"should be a finite number of ordinary size, but is {str(given)[:20]}")
    return float(given)


def _ordinary(number: float) -> float:
    if number and not 1 / LARGEST <= abs(number) <= LARGEST:
        raise problem(f"should be a number of ordinary size, but is {number:g}")
    return number


def _at_age(given: Any) -> float | str | tuple[float | str, ...]:
    return tuple(_value(each) for each in given) if isinstance(given, list | tuple) else _value(given)


def parse_month(given: Any) -> int:
    text = given.isoformat() if isinstance(given, datetime.date) else str(given).strip()
    if not (match := re.match(_MONTH, text)):
        raise problem(f'should be a year and a month, such as "2016-11", but is {text[:60]!r}')
    return 12 * int(match[1]) + int(match[2]) - 1


def _ages(given: Any) -> AgeRange:
    if given == "all":
        return AgeRange()
    if not (match := re.match(_AGES, str(given).strip())):
        raise problem(f'should be ages such as "1", "2+", "1-3" or "all", but is {repr(given)[:60]}')
    return AgeRange(int(match[1]), None if match[2] == "+" else int(match[3] or match[1]))


def _rising(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise problem("the first must not come after the last")
    return pair


def _short(years: tuple[int, int]) -> tuple[int, int]:
    if years[1] - years[0] >= MOST_YEARS:
        raise problem(f"spans more than the limit of {MOST_YEARS} years")
    return years


def is_by_year(given: Any) -> bool:
    return isinstance(given, dict) and bool(given) and all(re.fullmatch("[0-9]{1,4}", str(year)) for year in given)


def _yearly(given: Any) -> float | str | dict[int, float | str]:
    return {int(year): _value(each) for year, each in given.items()} if is_by_year(given) else _value(given)


def _by_component(parse: Any, schema: dict[str, Any]) -> tuple[PlainValidator, WithJsonSchema]:
    """Allow a table with one entry for each component in place of a single entry."""

    def parse_either(given: Any) -> Any:
        return {key: parse(each) for key, each in given.items()} if isinstance(given, dict) else parse(given)

    table = {"type": "object", "additionalProperties": schema}
    return PlainValidator(parse_either), WithJsonSchema({"anyOf": [schema, table]})


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def one_or_more(kind: str) -> tuple[BeforeValidator, WithJsonSchema]:
    """Allow a single entry of a JSON type in place of a list of them."""
    schema = {"anyOf": [{"type": kind}, {"type": "array", "items": {"type": kind}}]}
    return BeforeValidator(_listed), WithJsonSchema(schema)


_VALUE = {"type": ["number", "string"]}
_AT_AGE = {"anyOf": [_VALUE, {"type": "array", "items": _VALUE}]}
_ONE_VALUE, _ONE_AT_AGE = _by_component(_value, _VALUE), _by_component(_at_age, _AT_AGE)
_NAMES, _NUMBERS = one_or_more("string"), one_or_more("number")

RawValue = float | str
RawAtAge = float | str | tuple[float | str, ...]

Number = Annotated[float, Strict(), AfterValidator(_ordinary)]
Whole = Annotated[int, Strict()]
Flag = Annotated[bool, Strict()]
Probability = Annotated[Number, Field(ge=0, le=1)]
Probabilities = Annotated[tuple[Probability, ...], _NUMBERS[0], _NUMBERS[1]]
Names = Annotated[tuple[str, ...], _NAMES[0], _NAMES[1]]
Value = Annotated[RawValue, PlainValidator(_value), WithJsonSchema(_VALUE)]
"""A number, a variable, a column of the draws, or arithmetic on those such as "0.5 * catch_2017"."""
Yearly = Annotated[
    RawValue | dict[int, RawValue],
    PlainValidator(_yearly),
    WithJsonSchema({"anyOf": [_VALUE, {"type": "object", "additionalProperties": _VALUE}]}),
]
"""A value, or a table of values that each hold from their year on."""
AtAge = Annotated[RawAtAge, PlainValidator(_at_age), WithJsonSchema(_AT_AGE)]
"""One value for all ages, a list by age, the stem of columns by age, or the name of an [at_age] table."""
ValueByComponent = Annotated[RawValue | dict[str, RawValue], _ONE_VALUE[0], _ONE_VALUE[1]]
AtAgeByComponent = Annotated[RawAtAge | dict[str, RawAtAge], _ONE_AT_AGE[0], _ONE_AT_AGE[1]]
Amounts = AtAgeByComponent
"""The same forms, where a list has an entry for each yearly repeat of an event."""
Month = Annotated[int, PlainValidator(parse_month), WithJsonSchema({"type": "string", "pattern": _MONTH})]
Months = Annotated[tuple[Month, Month], AfterValidator(_rising)]
Ages = Annotated[AgeRange, PlainValidator(_ages), WithJsonSchema({"type": ["string", "integer"]})]
Span = Annotated[tuple[Whole, Whole], AfterValidator(_rising)]
Years = Annotated[Span, AfterValidator(_short)]
Grid = dict[str, Annotated[tuple[Number, ...], Field(min_length=1, max_length=MOST_CELLS)]]
"""Variables, each with the values to try."""


def key(description: str, default: Any = ..., **more: Any) -> Any:
    """Declare a key with the description that editors show."""
    return Field(default, description=description, **more)


def exactly_one(model: Any, *keys: str) -> None:
    """Refuse a table that has none, or more than one, of some keys."""
    given = [name for name in keys if getattr(model, name) is not None]
    if len(given) != 1:
        found = " and ".join(given) or "none of them"
        raise problem(f"needs exactly one of {', '.join(keys)}, but has {found}")


def only_with(model: Any, allowed: bool, reason: str, *keys: str) -> None:
    """Refuse keys that would have no effect, so that none is ignored in silence."""
    for name in keys:
        if name in model.model_fields_set and not allowed:
            raise problem(f"'{name}' {reason}")
