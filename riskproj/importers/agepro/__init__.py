"""Read an input file of NOAA's projection program AGEPRO.

`sections`, `case`, `biology`, `recruitment` and `bootstrap` read AGEPRO's input, and `output` its results. `reading`
and `questions` restate them as an assessment. Where AGEPRO's manual and its program (version 4.2) disagree, the
program is followed, because it made the results that users have.
"""

import re
from pathlib import Path

from riskproj.errors import InputError, listing
from riskproj.files.text import read_start, text_start
from riskproj.importers.assessment import Assessment
from riskproj.importers.options import Options

OPTIONS = ()
_FIRST_LINE = re.compile(r"(\s*#.*\n)*\s*AGEPRO\s+VERSION", re.IGNORECASE)


def recognises(source: Path) -> bool:
    return bool(_inputs(source))


def read(source: Path, options: Options) -> Assessment:
    from riskproj.importers.agepro.reading import read_agepro

    if not source.is_dir():
        return read_agepro(source)
    if len(found := _inputs(source)) > 1:
        raise InputError(f"{source}: has several inputs of AGEPRO, so name one: {listing(each.name for each in found)}")
    if not found:
        raise InputError(f"{source}: has no input file of AGEPRO (.INP)")
    return read_agepro(found[0])


def _inputs(source: Path) -> list[Path]:
    files = sorted(each for each in source.iterdir() if each.suffix.lower() == ".inp") if source.is_dir() else [source]
    return [each for each in files if each.is_file() and _FIRST_LINE.match(text_start(read_start(each, 2000)))]
