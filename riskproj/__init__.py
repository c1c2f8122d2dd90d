"""Bayesian projections, risks and catch limits for age-structured fish stocks."""

__version__ = "0.1.0"
