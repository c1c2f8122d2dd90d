"""The one place where procedures of their own are plugged into the loop."""

from riskproj.mse.pelagic.plan import PelagicPlan


class LoopFile(PelagicPlan):
    """A closed-loop file, with the tables of every procedure. To add one, add its `Plan` to the bases."""
