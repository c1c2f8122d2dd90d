"""Reference points: one year of the analysis, without its random error, repeated for ever.

`fishery`, `recruits` and `biology` find what that year holds, `year` turns it into the steps of
`population.equilibrium`, `points` solves it, and `names` offers the results to the rest of the file.
"""

from riskproj.analysis.model.reference.basis import Basis
from riskproj.analysis.model.reference.names import check_names, offer_names
from riskproj.analysis.model.reference.points import Reference

__all__ = ["Basis", "Reference", "check_names", "offer_names"]
