"""Work a harvest rule for one year and show the steps, with the very functions that the simulations call."""

from collections.abc import Mapping, Sequence
from os import PathLike

from riskproj.rules.calculator.request import Request
from riskproj.rules.calculator.sweeps import Sweep, work_sweep
from riskproj.rules.working import Calculation

__all__ = ["Calculation", "Sweep", "calculate", "sweep"]


def calculate(
    name: str, values: Mapping[str, float | str], file: str | PathLike[str] | None = None, *, source: str = "values"
) -> Calculation:
    """Work every stage of a rule whose inputs are there; if none is, raise an InputError that names them.

    `values` holds inputs and parameters, and overrides the TOML `file`. Messages call it `source`.
    """
    return Request.read(name, file).work(values, source)


def sweep(
    name: str,
    values: Mapping[str, float | str],
    grid: Mapping[str, Sequence[float | str]],
    file: str | PathLike[str] | None = None,
    *,
    source: str = "values",
) -> Sweep:
    """As `calculate`, for every combination of the values in `grid`. Its last name varies fastest."""
    return work_sweep(Request.read(name, file), values, grid, source)
