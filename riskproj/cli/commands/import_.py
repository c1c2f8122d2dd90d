"""`riskproj import`: turn the files of an assessment program into an analysis."""

import math
import re
from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import show, show_json, warn
from riskproj.cli.options import AsJson
from riskproj.errors import InputError
from riskproj.importers.options import Count, Options, Weight
from riskproj.importers.programs import NAMES, split_program

EXAMPLE = "riskproj import my-model/ --out advice"


def command(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="[PROGRAM] SOURCE...",
            help=f"A file or folder; several make an ensemble. PROGRAM, if it is not recognised: {', '.join(NAMES)}.",
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Write analysis.toml and its files there.")],
    point: Annotated[bool, typer.Option("--point", help="Take the point estimates, with no random error.")] = False,
    object_name: Annotated[
        str | None, typer.Option("--object", metavar="NAME", help="Which of several fits in an R file.")
    ] = None,
    advice_year: Annotated[int | None, typer.Option(metavar="YEAR", help="The year whose catch is wanted.")] = None,
    interim_catch: Annotated[
        float | None, typer.Option(metavar="TONNES", help="The catch of the year before the advice year.")
    ] = None,
    numbers_unit: Annotated[Count | None, typer.Option(help="Of numbers of fish, where the files do not say.")] = None,
    weight_unit: Annotated[Weight | None, typer.Option(help="Of the weight of a fish, likewise.")] = None,
    mean_f_ages: Annotated[str | None, typer.Option(metavar="A-B", help="The ages of mean F, such as 2-4.")] = None,
    plus_group: Annotated[
        bool | None, typer.Option("--plus-group/--no-plus-group", help="Whether the oldest age holds all older fish.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the files even if they were edited.")] = False,
    as_json: AsJson = False,
) -> None:
    """Turn a stock assessment into an analysis that `riskproj limit` and `riskproj run` take as it is."""
    from riskproj.importers.importing import import_assessment
    from riskproj.importers.summary import summary_text

    program, sources = split_program(words)
    if interim_catch is not None and not 0 <= interim_catch < math.inf:
        raise InputError(f"--interim-catch {interim_catch:g}: give the tonnes, which cannot be negative")
    options = Options(
        point=point,
        advice_year=advice_year,
        interim_catch_t=interim_catch,
        object_name=object_name,
        numbers_unit=numbers_unit,
        weight_unit=weight_unit,
        mean_f_ages=None if mean_f_ages is None else _ages(mean_f_ages),
        plus_group=plus_group,
    )
    done = import_assessment(sources, out, options, program, force)
    if as_json:
        show_json(done.to_dict())
    else:
        show(summary_text(done))
    warn(done.warnings)


def _ages(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,3})(?:\s*[-–:]\s*([0-9]{1,3}))?", text.strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise InputError(f"--mean-f-ages {text}: write the youngest and the oldest age, such as 2-4")
    return int(found[1]), int(found[2] or found[1])
