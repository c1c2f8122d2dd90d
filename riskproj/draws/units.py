"""Convert a user's units to ours: numbers in billions, weights in grams, biomass in kt, `_t` in tonnes."""

from riskproj.errors import InputError, suggest

# Powers of ten, so that each conversion is one exact multiplication or division.
COUNTS = {"fish": 0, "thousands": 3, "millions": 6, "billions": 9}
MASSES = {"g": 0, "kg": 3, "t": 6, "kt": 9, "Mt": 12}
_SPELLED = {
    "individuals": "fish",
    "grams": "g",
    "kilograms": "kg",
    "tonnes": "t",
    "thousand tonnes": "kt",
    "million tonnes": "Mt",
}


def our_unit(name: str) -> str | None:
    """Return the unit in which a column of this name is held, if its first part tells."""
    words = name.partition(".")[0].strip().casefold().split("_")
    if len(words) > 1 and words[-1] in ("t", "g", "kt"):
        return words[-1]
    by_word = {
        "numbers": "billions",
        "recruits": "billions",
        "weight": "g",
        "spawners": "kt",
        "biomass": "kt",
    }
    return by_word.get(words[-1])


def power_of_ten(unit: str | None, name: str) -> int:
    """Return k such that a value in `unit`, times 10^k, is in our unit for the column `name`."""
    ours = our_unit(name)
    if unit is None:
        if ours:
            choices = ", ".join(COUNTS if ours in COUNTS else MASSES)
            raise InputError(f"the key 'unit' is missing; state the file's unit for {name}: {choices}")
        return 0
    given = _SPELLED.get(unit.strip().casefold(), unit.strip())
    if given == "mt":
        raise InputError('the unit \'mt\' may mean metric tons or megatonnes; write "t" or "Mt"')
    given = given if given == "Mt" else given.casefold()
    if given not in COUNTS | MASSES:
        hint = suggest(unit, [*COUNTS, *MASSES, *_SPELLED])
        hint = hint if "did you mean" in hint else f"; choose from {', '.join(COUNTS | MASSES)}"
        raise InputError(f"unknown unit '{unit}'{hint}")
    scale = COUNTS if given in COUNTS else MASSES
    if ours is None and given in ("g", "kg"):
        raise InputError(
            f"{name} in {given} may be the weight of a fish or a biomass; end the first part of its name "
            "in 'weight' or 'biomass'"
        )
    ours = ours or ("billions" if scale is COUNTS else "kt")
    if ours not in scale:
        choices = ", ".join(COUNTS if ours in COUNTS else MASSES)
        raise InputError(f"{name} cannot be in '{unit}'; choose from {choices}")
    return scale[given] - scale[ours]
