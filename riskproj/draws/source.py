"""The `[draws]` table of an analysis file: where the draws are, which to keep, what their columns mean."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    field_validator,
    model_validator,
)

from riskproj.draws.estimates import NormalSpec
from riskproj.draws.patterns import flaw, placeholders
from riskproj.draws.units import power_of_ten
from riskproj.errors import InputError
from riskproj.files.settings import Settings, problem

_FILE = "A file, a folder or a pattern such as chain_*.csv, relative to the analysis file."
_OBJECT = "Which sheet, R object, group or run to read, where a file holds several."
_TO = "Our name for the quantity, such as numbers.{component}.{age}."
_UNIT = "The unit of the values as given: fish, thousands, millions, billions; g, kg, t, kt, Mt."
_FACTOR = "Multiply by this as well, such as 0.5 for the female share."


def _sound(pattern: str) -> str:
    if cause := flaw(pattern):
        raise problem(f"'{pattern}': {cause}")
    return pattern


def _known_encoding(name: str) -> str:
    try:
        b"test".decode(name, "ignore")
    except (LookupError, ValueError):
        raise problem(f"unknown encoding '{name}'; write it as cp1250, cp932 or latin-1, say") from None
    return name


Pattern = Annotated[str, AfterValidator(_sound)]
Encoding = Annotated[str, AfterValidator(_known_encoding)]


class Quantity(Settings):
    """What the entries of `map` and `table` share: our name for some values, and their scale."""

    to: Pattern = Field(description=_TO)
    unit: str | None = Field(None, description=_UNIT)
    factor: StrictFloat = Field(1.0, description=_FACTOR)
    first: StrictInt | None = Field(None, description="The age or year of the first of `columns` or `values`.")

    @model_validator(mode="after")
    def _unit_fits(self) -> Self:
        try:
            if "{" not in self.to.partition(".")[0]:
                power_of_ten(self.unit, self.to)
        except InputError as error:
            raise problem(str(error)) from None
        return self

    def _check_series(self, key: str, count: int) -> None:
        """A run of values needs one placeholder to count them, and the number to count from."""
        keys = placeholders(self.to)
        if len(keys) > 1 or (count > 1 and not keys):
            raise problem(f"with '{key}', 'to' needs exactly one placeholder, such as numbers.cod.{{age}}")
        if keys and self.first is None:
            raise problem(f"the key 'first' is missing: which {keys[0]} is the first of '{key}'?")


class MapEntry(Quantity):
    """Gives our names and units to columns of the draws, found by a pattern or by their position."""

    from_: Pattern | None = Field(
        None, alias="from", description="The file's name for it, such as N[{component},{age}] or SSB_{year}."
    )
    columns: str | None = Field(None, description='In place of `from`: positions from 1, as "3" or "1-9".')
    file: str | None = Field(None, description="Look only in this one of the joined files or objects.")
    log: StrictBool = Field(False, description="The file holds the natural logarithm of the quantity.")
    offset: dict[str, StrictInt] = Field(
        default_factory=dict, description="Add to a placeholder, as { age = -1 } where index 1 is age 0."
    )
    rename: dict[str, dict[str, str]] = Field(
        default_factory=dict, description='Words for a placeholder, as { component = { 1 = "west" } }.'
    )
    sum: StrictBool = Field(False, description="Add up the columns that get one name, such as two sexes.")

    @field_validator("columns", mode="before")
    @classmethod
    def _span(cls, value: Any) -> Any:
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[-:]\s*([0-9]{1,9})\s*)?", str(value))
        if value is not None and not (found and 1 <= int(found[1]) <= int(found[2] or found[1])):
            raise problem(f'write one position or a range, counted from 1, as "3" or "1-9", not {value!r}')
        return found and f"{found[1]}-{found[2] or found[1]}"

    @property
    def positions(self) -> range:
        """The places that `columns` names, counted from 0."""
        first, _, last = (self.columns or "1-0").partition("-")
        return range(int(first) - 1, int(last))

    @model_validator(mode="after")
    def _placeholders_agree(self) -> Self:
        if (self.from_ is None) == (self.columns is None):
            raise problem("give either 'from' (a name or pattern) or 'columns' (positions)")
        if self.from_ is None:
            self._check_series("columns", len(self.positions))
        elif self.first is not None:
            raise problem("'first' goes with 'columns'; with 'from', shift an index by 'offset'")
        known = placeholders(self.from_ or self.to)
        for key in (*placeholders(self.to), *self.offset, *self.rename):
            if key not in known:
                cure = f"; write it in place of the one that stands for the {key}" if known else ""
                raise problem(f"'{self.from_ or self.to}' has no placeholder {{{key}}}{cure}")
        return self


class TableEntry(Quantity):
    """Values that are the same in every draw, from a small table or a list."""

    file: str | None = Field(None, description="A table with a column for each placeholder of `to`.")
    column: str | None = Field(None, description="The table's column that holds the values.")
    object: str | None = Field(None, description="The sheet, if the table is in a workbook with several.")
    decimal: Literal[".", ","] | None = Field(None, description="The table's decimal mark, if unclear.")
    encoding: Encoding | None = Field(None, description="The table's code page, such as cp1250.")
    values: tuple[StrictFloat, ...] | None = Field(None, description="In place of a file: the values.")

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if self.values and self.file is None and self.column is None:
            self._check_series("values", len(self.values))
        elif self.values is not None or not (self.file and self.column) or self.first is not None:
            raise problem("give either 'file' and 'column', or 'values' and 'first'")
        return self


class Part(Settings):
    """One of several files. A plain path stands for `{ file = path }`."""

    file: str = Field(description=_FILE)
    object: str | None = Field(None, description=_OBJECT)


class DrawsSource(Settings):
    """Where the posterior draws are, which of them to keep, and how their columns map onto our names."""

    file: str | None = Field(None, description=_FILE)
    chains: tuple[str, ...] = Field((), description="In place of `file`: files to stack, one chain or more each.")
    join: tuple[Part, ...] = Field(
        (),
        description="In place of `file`: files with different quantities, joined by iteration.",
        json_schema_extra=lambda schema: schema.update(items={"anyOf": [{"type": "string"}, schema["items"]]}),
    )
    normal: NormalSpec | None = Field(None, description="In place of `file`: make draws from estimates.")
    object: str | None = Field(None, description=_OBJECT)
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where 1,234 is unclear.")
    encoding: Encoding | None = Field(None, description="The code page of a text file, such as cp1250.")
    burn_in: StrictInt = Field(
        0,
        ge=0,
        description="Rows to drop from the start of each chain, after any warm-up that the file marks.",
    )
    thin: StrictInt = Field(1, ge=1, description="Keep every so-manyth draw of each chain.")
    subsample: StrictInt | None = Field(None, ge=1, description="Keep this many draws, chosen at random.")
    seed: StrictInt = Field(1, ge=0, description="The seed of the subsample.")
    drop_missing: StrictBool = Field(False, description="Leave out draws with missing values, and count them.")
    map: tuple[MapEntry, ...] = Field((), description="Our names and units for the file's columns.")
    constants: dict[str, StrictFloat] = Field(
        default_factory=dict,
        description="Quantities that the draws lack, by our names and in our units.",
        json_schema_extra={"additionalProperties": {"type": ["number", "object"]}},
    )
    table: tuple[TableEntry, ...] = Field((), description="Quantities by age or year that the draws lack.")

    @property
    def files(self) -> list[str]:
        """The files, folders and patterns that the draws come from."""
        named = [self.file, *self.chains, *(part.file for part in self.join), self.normal and self.normal.file]
        return [text for text in named if text]

    @field_validator("join", mode="before")
    @classmethod
    def _paths_as_parts(cls, parts: Any) -> Any:
        if not isinstance(parts, list | tuple):
            return parts
        return [{"file": part} if isinstance(part, str) else part for part in parts]

    @field_validator("constants", mode="before")
    @classmethod
    def _dotted_keys(cls, table: Any) -> Any:
        """TOML reads `mortality.hake = 0.2` as a table within a table."""
        if not isinstance(table, dict):
            return table
        pairs = list(_flattened(table, ""))
        if len(dict(pairs)) < len(pairs):
            raise problem("a name is given twice")
        return dict(pairs)

    @model_validator(mode="after")
    def _one_way_to_the_files(self) -> Self:
        if sum(map(bool, (self.file, self.chains, self.join, self.normal))) > 1:
            raise problem("give only one of 'file', 'chains', 'join' and 'normal'")
        return self


def _flattened(table: dict[str, Any], stem: str) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict) and stem.count(".") < 8:
            yield from _flattened(value, f"{stem}{key}.")
        else:
            yield f"{stem}{key}", value
