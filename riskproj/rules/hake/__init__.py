"""The South African procedure for hake, and the steps that `riskproj rule` shows for it."""
