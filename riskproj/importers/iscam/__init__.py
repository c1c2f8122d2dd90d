"""Import a run of iSCAM, and repeat its projection at the first TAC."""

from pathlib import Path

import numpy as np

from riskproj.errors import InputError
from riskproj.files.text import find, read_start, text_start
from riskproj.importers.assessment import Assessment
from riskproj.importers.ices.units import Units
from riskproj.importers.iscam.chain import PARAMETERS, Chain
from riskproj.importers.iscam.fit import Fit, Projection
from riskproj.importers.iscam.forecast import Forecast
from riskproj.importers.options import Count, Options, Weight

OPTIONS = ("numbers_unit", "weight_unit")
_REPORT = "iscam.rep"


def recognises(source: Path) -> bool:
    if source.is_dir():
        return any(find(source, name) for name in (_REPORT, PARAMETERS, "iscam.dat"))
    if source.suffix.lower() != ".rep":
        return False
    lines = text_start(read_start(source, 4096)).split()
    return source.name.lower() == _REPORT or {"nlvec", "kappa"} <= set(lines)


@np.errstate(all="ignore")  # what a damaged file makes infinite fails a check
def read(source: Path, options: Options) -> Assessment:
    fit = Fit(_report(source))
    units = Units(options.numbers_unit or Count.MILLIONS, options.weight_unit or Weight.KILOGRAMS)
    chain = None if options.point else _chain(source if source.is_dir() else source.parent)
    return Forecast(fit, Projection.read(fit), units).assessment(chain, options.point)


def _report(source: Path) -> Path:
    """The folder of the draws may be named in place of the one above it."""
    if not source.is_dir():
        return source
    above = find(source, PARAMETERS) and find(source.resolve().parent, _REPORT)
    if report := find(source, _REPORT) or above:
        return report
    raise InputError(f"{source}: lacks {_REPORT}, which holds the model's ages, weights, catches and mode")


def _chain(home: Path) -> Chain | None:
    """The draws lie beside the report, or in a folder mcmc of any letter case."""
    folders = [*(each for each in sorted(home.iterdir()) if each.name.casefold() == "mcmc" and each.is_dir()), home]
    if folder := next((each for each in folders if find(each, PARAMETERS)), None):
        return Chain(folder)
    for folder in folders:
        if any(path.name.casefold().endswith("_mcmc.csv") for path in folder.iterdir()):
            cause = f"lacks {PARAMETERS}, which holds the parameters of the draws"
            raise InputError(f"{folder}: {cause}; --point takes the mode alone")
    return None
