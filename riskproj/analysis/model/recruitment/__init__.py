"""A [recruitment] table: how many recruits a year brings."""

from riskproj.analysis.model.recruitment.models import Recruitment
from riskproj.analysis.model.recruitment.resolving import recruitment

__all__ = ["Recruitment", "recruitment"]
