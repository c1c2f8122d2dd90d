"""Recruits in proportion to spawners, with no dependence on density."""

from riskproj.arrays import Floats


def recruits(spawners: Floats, a: Floats, b: Floats) -> Floats:
    """R = a S / b."""
    return a * spawners / b
