"""The steps that `riskproj rule` shows for each of these procedures."""
