"""Harvest rules as pure functions on arrays, used alike by the calculator and the simulations."""

from riskproj.rules.general import Rule, make_rule, with_limits
from riskproj.rules.pelagic.omp14 import recommended_tac
from riskproj.rules.pelagic.published import OMP04, OMP08

__all__ = ["OMP04", "OMP08", "Rule", "make_rule", "recommended_tac", "with_limits"]
