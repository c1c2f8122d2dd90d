"""Bayesian projections, risks and catch limits for age-structured fish stocks.

The public interface is the names in `__all__`, here and in `rules`, `rules.calculator` and `mse`. All else is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from riskproj.errors import InputError

if TYPE_CHECKING:
    from riskproj.analysis.questions.limits import Limit
    from riskproj.api import Analysis, Results, load
    from riskproj.draws.whole import read_draws

__version__ = "0.2.0"
__all__ = ["Analysis", "InputError", "Limit", "Results", "load", "read_draws"]

# Each name loads on first use, so that the command line starts at once.
_HOMES = {
    "Analysis": "api",
    "Limit": "analysis.questions.limits",
    "Results": "api",
    "load": "api",
    "read_draws": "draws.whole",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'riskproj' has no attribute '{name}'")
    return getattr(importlib.import_module(f"riskproj.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
