"""Read an input file of NOAA's projection program AGEPRO.

`sections`, `case`, `biology`, `recruitment` and `bootstrap` read AGEPRO's input, and `output` its results. `reading`
and `questions` restate them as an assessment. Where AGEPRO's manual and its program (version 4.2) disagree, the
program is followed, because it made the results that users have.
"""

import re
from pathlib import Path

from riskproj.files.text import read_start, text_start
from riskproj.importers.assessment import Assessment
from riskproj.importers.options import Options

OPTIONS = ()


def recognises(source: Path) -> bool:
    if not source.is_file():
        return False
    return bool(re.match(r"(\s*#.*\n)*\s*AGEPRO\s+VERSION", text_start(read_start(source, 2000)), re.IGNORECASE))


def read(source: Path, options: Options) -> Assessment:
    from riskproj.importers.agepro.reading import read_agepro

    return read_agepro(source)
