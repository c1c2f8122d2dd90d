"""Test harvest rules in closed loop: project the stock, invent its surveys, apply the rule, take the catch."""

from riskproj.mse.results import Simulation
from riskproj.mse.simulation import simulate

__all__ = ["Simulation", "simulate"]
