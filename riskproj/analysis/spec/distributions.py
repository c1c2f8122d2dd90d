"""The table that asks the report for a figure of biomasses on several dates."""

from riskproj.analysis.spec.stock import Of
from riskproj.analysis.spec.values import Flag, Month, Number, key
from riskproj.files.settings import Settings


class DatedBiomassSpec(Settings):
    """A biomass on one date."""

    on: Month = key("On the first of this month.")
    of: Of


class DistributionSpec(Settings):
    """A figure of the distributions of some biomasses, with one panel for each scenario."""

    title: str | None = key("A heading.", None)
    show: tuple[DatedBiomassSpec, ...] = key("The biomasses, each with its date.", min_length=1, max_length=6)
    scenarios: tuple[dict[str, Number], ...] = key(
        "For each panel, the variables held at other values.", ({},), min_length=1, max_length=6
    )
    update: Flag = key("Whether the surveys reweight the draws.", False)
