"""Turn an input file of NOAA's projection program AGEPRO into an analysis file.

`sections`, `case`, `recruitment` and `bootstrap` read AGEPRO's files, `translate` and `harvest` restate them as the
tables of an analysis, and `importing` writes the result. Where AGEPRO's manual and its program (version 4.2)
disagree, the program is followed, because it made the results that users have.
"""

import re
from pathlib import Path

from riskproj.files.text import read_start, text_start

OPTIONS = ()


def recognises(source: Path) -> bool:
    if not source.is_file():
        return False
    return bool(re.match(r"(\s*#.*\n)*\s*AGEPRO\s+VERSION", text_start(read_start(source, 2000)), re.IGNORECASE))
