"""The tables of the stock, its fleets and its spawners, and of what happens to it apart from fishing and recruits."""

from collections.abc import Iterator

from riskproj.draws.units import COUNTS
from riskproj.importers.assessment import Assessment, Bootstrap, Table
from riskproj.importers.parts import AtAge, Row
from riskproj.importers.writer.toml_text import figure, month

SPAWNERS = "spawners"
"""The name of the [biomass] table."""
ONLY_MODEL = "future"
"""That of the [recruitment] table, where there is no mixture."""


def stock_tables(assessment: Assessment) -> Iterator[Table]:
    yield _stock(assessment)
    for fleet in assessment.fleets:
        keys = {
            "components": fleet.components,
            "selectivity": fleet.selectivity,
            "weight": fleet.weight,
            "retention": fleet.retention,
            "discarded": fleet.discarded,
            "discard_weight": fleet.discard_weight,
            "catch_weight": fleet.catch_weight,
        }
        yield Table("fleets", keys, name=fleet.name)
    yield _spawners(assessment)


def transition_tables(assessment: Assessment) -> Iterator[Table]:
    start, end = assessment.start_year, assessment.last_year + 1
    if survival := assessment.survival:
        dates = yearly(start + 1, end)
        if survival.factor:
            yield Table("survival", {**dates, "factor": survival.factor, "before_ageing": True}, survival.source)
        if survival.log_sd is not None:
            error = {
                "log_sd": survival.log_sd.tolist(),
                "bias_correction": False,
                "log_mean": None if survival.log_mean is None else survival.log_mean.tolist(),
                "autocorrelation": survival.autocorrelation or None,
                "age_correlation": survival.age_correlation or None,
                "recruitment": ONLY_MODEL if survival.is_coupled else None,
                "last_residual": survival.last_residual,
            }
            yield Table("survival", {**dates, **error}, survival.source)
    for move in assessment.movements:
        dates = yearly(start + 1, end) if move.month == 1 else yearly(start, end - 1, move.month)
        shares = AtAge("", (Row(start, move.shares),), name=f"from_{move.origin}_to_{move.destination}")
        keys = {**dates, "from": move.origin, "to": move.destination, "share": shares, "after_recruits": False}
        yield Table("movement", keys, "The assessment's movement, with the share of the age that fish then have.")


def bootstrap_tables(bootstrap: Bootstrap, ages: tuple[int, int]) -> Iterator[Table]:
    unit = next((unit for unit, power in COUNTS.items() if bootstrap.fish_per_unit == 10**power), None)
    yield Table("draws", {"file": bootstrap.name, "decimal": "."}, "Each row holds the first year's numbers at age.")
    columns = {"columns": f"1-{ages[1] - ages[0] + 1}", "to": "numbers.{age}", "first": ages[0]}
    yield Table("draws.map", {**columns, "unit": unit or "fish", "factor": None if unit else bootstrap.fish_per_unit})


def yearly(first: int, last: int, number: int = 1) -> dict[str, str | None]:
    """The keys of an event on the first of a month in each of some years."""
    return {"on": month(first, number), "every_year_until": month(last, number) if last > first else None}


def _stock(assessment: Assessment) -> Table:
    (youngest, oldest), bootstrap, numbers = assessment.ages, assessment.bootstrap, None
    comment = "The starting numbers are the columns numbers.COMPONENT.AGE of the draws."
    if bootstrap:
        comment = f"The starting numbers are the draws{', times multipliers by age' * bool(bootstrap.multipliers)}."
        pairs = enumerate(bootstrap.multipliers or (), youngest)
        numbers = [f"{figure(times)} * numbers.{age}" for age, times in pairs] or None
    keys = {
        "components": None if assessment.components == ("stock",) else assessment.components,
        "ages": [youngest, oldest],
        "plus_group": None if assessment.plus_group else False,
        "start": month(assessment.start_year),
        "end": month(assessment.last_year + 1),
        "seasons": assessment.season_months if len(assessment.season_months) > 1 else None,
        "mean_f_ages": assessment.mean_f_ages and "{}-{}".format(*assessment.mean_f_ages),
        "numbers": numbers,
        "mortality": assessment.mortality,
    }
    return Table("stock", {**keys, **assessment.stock_keys}, comment)


def _spawners(assessment: Assessment) -> Table:
    spawning = assessment.spawning
    output = (
        {"weight": spawning.weight} if spawning.unit == "t" else {"per_fish": spawning.weight, "unit": spawning.unit}
    )
    keys = {
        **output,
        "maturity": spawning.maturity,
        "month": spawning.month if spawning.month > 1 else None,
        "fishing_before": spawning.fishing_before,
        "natural_before": spawning.natural_before,
    }
    return Table("biomass", keys, "Spawners, counted as the program counts them.", SPAWNERS)
