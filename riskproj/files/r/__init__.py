"""Read the data of an .rds or .RData file. Functions, calls and environments are passed over, and nothing is run."""

from riskproj.files.r.parser import is_r_data, read_r
from riskproj.files.r.value import RValue

__all__ = ["RValue", "is_r_data", "read_r"]
