"""A [recruitment] table: how many recruits a year brings."""

from riskproj.analysis.model.recruitment.models import Recruitment
from riskproj.analysis.model.recruitment.resolving import Spawners, recruitment, spawners_for

__all__ = ["Recruitment", "Spawners", "recruitment", "spawners_for"]
