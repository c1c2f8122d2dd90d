"""Read TOML files into checked models, with every problem told in the file's own terms."""

import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from riskproj.errors import InputError, suggest
from riskproj.files.plain import printable
from riskproj.files.slips import toml_hint
from riskproj.files.text import guessed_line, read_text

_UNKNOWN = "\0"
_DATA_ENDINGS = (".csv", ".xlsx", ".parquet", ".nc", ".h5", ".rds", ".rda", ".rdata", ".psv", ".sso", ".bsn")
Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    """A table of a TOML file: frozen, finite, and with no key that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _tag_unknown_keys(cls, data: Any) -> Any:
        """Attach the nearest right key to each unknown one, since pydantic's error does not know the model."""
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        return {k if k in known else f"{k}{_UNKNOWN}{suggest(str(k), known)}": v for k, v in data.items()}


def problem(message: str) -> PydanticCustomError:
    """Make the error that a validator raises; `check` adds the file and the place."""
    return PydanticCustomError("problem", "{message}", {"message": message})


def read_toml(path: Path) -> dict[str, Any]:
    """Parse a TOML file in any common encoding. A guess at a code page gets a UnicodeWarning."""
    if path.suffix.lower() in _DATA_ENDINGS:
        raise InputError(f"{path}: a TOML file is needed here; if these are draws, `riskproj init` drafts one for them")
    text = read_text(path)
    if number := guessed_line(path):
        line = printable(text.split("\n")[number - 1].strip()[:80])
        cure = "if that is not what you wrote, save the file as UTF-8"
        warnings.warn(
            f"{path}, line {number}: is not UTF-8, so it is read as Windows-1252: {line}; {cure}",
            UnicodeWarning,
            stacklevel=2,
        )
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}{toml_hint(text, str(error))}") from None


def check(model: type[Model], data: Mapping[str, Any], source: object) -> Model:
    """Validate `data`, or raise one InputError that lists every problem with its place in `source`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        lines = [_describe(details, source) for details in error.errors(include_url=False)]
        raise InputError(*dict.fromkeys(lines)) from None


def refuse_newer(data: Mapping[str, Any], latest: int, source: object) -> None:
    """A file from a later release gets one clear message, and not one for each key that is new."""
    if isinstance(version := data.get("format"), int) and version > latest:
        raise InputError(f"{source}, format: is {version}, but this riskproj reads up to {latest}; upgrade it")


def place(*keys: str | int) -> str:
    """Spell a path of keys as `catch[2].tonnes`, counting entries from 1 as a reader does."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")


def _describe(details: ErrorDetails, source: object) -> str:
    # Branches of a tagged union carry tags in angle brackets, which are no part of the file.
    keys = [key for key in details["loc"] if not (isinstance(key, str) and key.startswith("<"))]
    kind, given = details["type"], details["input"]
    if kind == "extra_forbidden":
        key, _, hint = str(keys.pop()).partition(_UNKNOWN)
        cause = f"unknown key '{key}'{hint}"
    elif kind == "missing":
        last = keys.pop()
        cause = "has too few entries" if isinstance(last, int) else f"the key '{last}' is missing"
    elif kind == "problem":
        cause = details["msg"]
    elif kind in ("tuple_type", "list_type") and isinstance(given, dict):
        cause = f"should be a list; if it is a table that may repeat, head it with two brackets: [[{place(*keys)}]]"
    elif kind == "too_long" and isinstance(given, list):
        cause = f"has {len(given):,} entries, but takes at most {details['ctx']['max_length']:,}"
    else:
        wanted = "should be a table" if kind in ("model_type", "dict_type") else details["msg"]
        wanted = wanted.removeprefix("Input ").removeprefix("Value error, ").replace("Tuple", "List")
        shown = "" if isinstance(given, dict) else f", but is {repr(given)[:60]}"
        cause = wanted[0].lower() + wanted[1:].replace("valid tuple", "list") + shown
    return f"{source}, {place(*keys)}: {cause}" if keys else f"{source}: {cause}"
