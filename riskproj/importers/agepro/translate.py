"""Restate an AGEPRO case as the text of an analysis file."""

from collections.abc import Iterator
from typing import Any

from riskproj.analysis.spec.document import FORMAT, UNDECIDED
from riskproj.draws.units import COUNTS
from riskproj.importers.agepro import harvest
from riskproj.importers.agepro.biology import WEIGHTS, AtAge
from riskproj.importers.agepro.case import Case, Rebuild
from riskproj.importers.agepro.harvest import BIOMASSES, month, runs
from riskproj.importers.agepro.recruitment import NAMES, Model
from riskproj.importers.toml_text import figure, table

_HEADING = (
    "Imported from AGEPRO. Run it with `riskproj run analysis.toml`. Names in [CAPITALS] are AGEPRO's keywords. "
    "Weights are in grams, numbers of fish in billions, and catches and biomasses in tonnes."
)
_GRAMS_PER_KG = 1000
_MOST_F = 5


def analysis_text(case: Case, bootstrap_name: str) -> str:
    title = case.title.strip(UNDECIDED + " ") and case.title
    tables = [
        table("", {"format": FORMAT, "title": title or None, "notes": notes(case) or None}, _HEADING),
        *_draws(case, bootstrap_name),
        *harvest.variables(case),
        *_stock(case),
        *_biomasses(case),
        *_recruitment(case),
        *harvest.catches(case),
        *harvest.questions(case),
    ]
    return "\n\n".join(tables) + "\n"


def notes(case: Case) -> list[str]:
    """Where this case meets a fault of AGEPRO 4.2, a place where its manual says otherwise, or a gap."""
    found, models, first = [], case.recruitment.models, case.harvest[case.general.years[0]]
    if isinstance(case.search, Rebuild) and not first.is_quota and any(first.amounts):
        found.append("The first year's F counts in the search for the rebuilding F. AGEPRO 4.2 leaves it out there.")
    if any(model.keys and "spawners" in model.keys for model in models):
        found.append(
            "The curves take spawners in tonnes over [RECRUIT]'s multiplier, as AGEPRO does; its manual says kg."
        )
    if any(model.number == 13 for model in models):
        found.append("Recruitment model 13's second number is a variance, as AGEPRO reads it; its manual says an sd.")
    last = case.general.years[-1]
    if any(model.number == 20 and not model.by_year[last]["a"] for model in models):
        found.append(f"Recruitment model 20 has no recruits for 1 January {last + 1}, so the final biomass lacks them.")
    return found


def _draws(case: Case, name: str) -> Iterator[str]:
    general, factor = case.general, case.bootstrap.fish_per_unit
    unit = next((unit for unit, power in COUNTS.items() if factor == 10**power), None)
    yield table(
        "[draws]", {"file": name, "decimal": "."}, "[BOOTSTRAP]. Each row holds the first year's numbers at age."
    )
    columns = {"columns": f"1-{len(general.ages)}", "to": "numbers.{age}", "first": general.ages[0]}
    yield table("[[draws.map]]", {**columns, "unit": unit or "fish", "factor": None if unit else factor})
    simulation = {"trajectories_per_draw": general.simulations, "seed": general.seed}
    yield table("[simulation]", simulation, "The random numbers are not AGEPRO's, even with its seed.")


def _stock(case: Case) -> Iterator[str]:
    years, ages, at_age = case.general.years, case.general.ages, case.at_age
    adjusted = [f"{figure(times)} * numbers.{age}" for times, age in zip(case.retrospective or (), ages, strict=False)]
    stock = {
        "ages": [ages[0], ages[-1]],
        "start": month(years[0]),
        "end": month(years[-1] + 1),
        "numbers": adjusted or None,
        "mortality": _name(at_age["NATMORT"][0]),
        "weight": _name(at_age["STOCK_WEIGHT"][0]),
        "max_fishing_mortality": _MOST_F,
    }
    yield table("[stock]", stock, "[GENERAL]" + ", with the multipliers of [RETROADJUST]" * bool(adjusted))
    for name, quantity in {_name(each): each for group in at_age.values() for each in group}.items():
        sharing = [f"[{keyword}]" for keyword, group in at_age.items() if any(each is quantity for each in group)]
        comment = " and ".join(sharing) + ", which share their random error" * (len(sharing) > 1 and any(quantity.cv))
        yield table(f"[at_age.{name}]", _at_age(quantity, years), comment)
    for fleet, (selectivity, weight) in enumerate(zip(at_age["FISHERY"], at_age["CATCH_WEIGHT"], strict=True), 1):
        yield table(f"[fleets.fleet_{fleet}]", {"selectivity": _name(selectivity), "weight": _name(weight)})


def _name(quantity: AtAge) -> str:
    name = {"NATMORT": "natural_mortality", "FISHERY": "selectivity"}.get(quantity.keyword, quantity.keyword.lower())
    return f"{name}_{quantity.fleet}" if quantity.fleet else name


def _at_age(quantity: AtAge, years: range) -> dict[str, Any]:
    unit = _GRAMS_PER_KG if quantity.keyword in WEIGHTS else 1
    keys = _by_year([[mean * unit for mean in row] for row in quantity.means], years)
    if any(quantity.cv):
        keys["cv"] = quantity.cv[0] if len(set(quantity.cv)) == 1 else quantity.cv
        keys |= {"redraw": "year" if quantity.yearly else "trajectory", "max": quantity.highest * unit}
    return {**keys, "scale_to_one": quantity.keyword == "FISHERY" or None}


def _by_year(rows: list[Any], years: range) -> dict[str, Any]:
    changes = {f"by_year.{first}": row for first, _, row in runs(dict(zip(years, rows, strict=False)))}
    return changes if len(changes) > 1 else {"values": rows[0]}


def _biomasses(case: Case) -> Iterator[str]:
    names = {keyword: _name(group[0]) for keyword, group in case.at_age.items()}
    spawners: dict[str, Any] = {"weight": names["SSB_WEIGHT"], "maturity": names["MATURITY"]}
    for key, fractions in zip(("fishing_before", "natural_before"), case.before_spawning, strict=True):
        spawners[key] = fractions[0] if len(set(fractions)) == 1 else key
        if spawners[key] == key:
            yield table(f"[at_age.{key}]", _by_year(fractions, case.general.years), "[BIOLOGICAL]")
    yield table(f"[biomass.{BIOMASSES[0]}]", spawners, "[BIOLOGICAL]. Spawning follows these fractions of F and M.")
    yield table(f"[biomass.{BIOMASSES[1]}]", {"weight": names["STOCK_WEIGHT"]}, "All fish on 1 January.")
    mean = {"weight": names["MEAN_WEIGHT"], "year_mean": True}
    yield table(f"[biomass.{BIOMASSES[2]}]", mean, "All fish, on average through the year.")


def _recruitment(case: Case) -> Iterator[str]:
    """Years here are those of entry, one after those of spawning in [RECRUIT]."""
    models, tables, mixtures = case.recruitment.models, {}, {}
    for spawned, chances in case.recruitment.chances.items():
        mixture = {}
        for index, (model, chance) in enumerate(zip(models, chances, strict=True), 1):
            name = f"model_{index}" if model.keys else f"model_{index}_in_{spawned + 1}"
            if chance:
                mixture[name] = chance
                tables[name] = table(f"[recruitment.{name}]", model.keys or model.by_year[spawned], _about(model))
        mixtures[spawned + 1] = mixture
    yield from tables.values()
    comment = "Recruits enter on 1 January after their year of spawning. The first year's are in the draws."
    for first, last, mixture in runs(mixtures):
        chosen = mixture if len(mixture) > 1 else next(iter(mixture))
        keys = {"on": month(first), "every_year_until": month(last) if last > first else None, "model": chosen}
        yield table("[[recruits]]", keys, comment)
        comment = ""


def _about(model: Model) -> str:
    meaning = {
        "beverton_holt": " a is the asymptote, and b the tonnes of spawners that give half of it.",
        "ricker": " The curve peaks at a recruits, where there are b tonnes of spawners.",
    }
    return (
        f"[RECRUIT] model {model.number}: {NAMES[model.number]}.{meaning.get((model.keys or {}).get('kind', ''), '')}"
    )
