"""Gather a rule's inputs from a file and from the caller, check them, and work the rule."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from riskproj.errors import InputError, suggest
from riskproj.files.settings import Settings, check, read_toml
from riskproj.rules.calculator import general
from riskproj.rules.hake import working as hake
from riskproj.rules.pelagic.working import areas, omp08, omp14
from riskproj.rules.working import Calculation, Method, Sheet

METHODS: dict[str, Method] = {
    "omp08": omp08.OMP08_METHOD,
    "omp04": omp08.OMP04_METHOD,
    "omp14": omp14.METHOD,
    "two_areas": areas.METHOD,
    "hake2014": hake.METHOD,
    **general.METHODS,
}


class Heading(Settings):
    """The keys of a rule file that are neither inputs nor parameters."""

    format: Literal[1] = 1
    rule: str | None = None
    title: str | None = None
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    """A rule and what its file holds, read once and ready to be worked with further values."""

    name: str
    file: str | PathLike[str] | None
    heading: Heading
    from_file: Mapping[str, Any]

    @classmethod
    def read(cls, name: str, file: str | PathLike[str] | None) -> "Request":
        if name not in METHODS:
            raise InputError(f"unknown rule '{name}'{suggest(name, METHODS)}")
        content = read_toml(Path(file)) if file else {}
        heading = check(Heading, {key: content.pop(key) for key in Heading.model_fields if key in content}, file)
        if heading.rule not in (None, name):
            raise InputError(f"{file}, rule: the file is for '{heading.rule}', and not for '{name}'")
        return cls(name, file, heading, content)

    def work(self, values: Mapping[str, Any], source: str) -> Calculation:
        method, given = METHODS[self.name], {**self.from_file, **values}
        form = self._check({**method.published, **given}, values, source)
        sheet = Sheet(form, str(self.file or source), frozenset(given))
        method.work(sheet)
        if not sheet.stages:
            begun = {title: needs for title, needs in sheet.waiting.items() if len(needs) == 1} or sheet.waiting
            raise InputError(
                *(f"{sheet.source}: missing {', '.join(needs)} (for {title})" for title, needs in begun.items())
            )
        checked = form.model_dump(exclude_none=True)
        inputs = {key: value for key, value in checked.items() if key in method.inputs.model_fields}
        parameters = {key: value for key, value in checked.items() if key not in inputs}
        usual = {key: field.default for key, field in method.form.model_fields.items()} | dict(method.published)
        changed = tuple(key for key, value in parameters.items() if value != usual[key])
        title, warnings = self.heading.title or method.title, tuple(dict.fromkeys(sheet.warnings))
        stages, curves = tuple(sheet.stages), tuple(sheet.curves)
        return Calculation(self.name, title, inputs, parameters, changed, stages, sheet.waiting, warnings, curves)

    def _check(self, merged: Mapping[str, Any], values: Mapping[str, Any], source: str) -> Settings:
        """Check everything together, and lay each problem at the door of whoever gave that value."""
        try:
            return check(METHODS[self.name].form, merged, "")
        except InputError as error:
            problems = []
            for text in error.problems:
                from_caller = any(re.search(rf"\b{re.escape(key)}\b", text.partition(";")[0]) for key in values)
                problems.append(f"{source if from_caller else self.file or source}{text}")
            raise InputError(*problems) from None
