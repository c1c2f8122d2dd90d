"""SS3's curves of recruits on spawners, as keys of a [recruitment] table.

The curve is the mean of the recruits, not their median. Its parameters are columns, so that they can vary by draw.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.parts import Recruitment
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.forecast_file import ForecastFile
from riskproj.importers.synthesis.report import ROUNDING
from riskproj.importers.synthesis.settlement import Settling

_SPAWNERS_ADDED = 0.1
_LEVEL_OPTIONS = (2, 3, 4)
"""Those of forecast.ss that replace the curve by a multiple of R0, or by a mean of past years."""
_CAPPED = 6
_COLUMNS = {
    2: ("ricker_beta",),
    3: ("steepness",),
    4: (),
    5: ("hockey_breakpoint",),
    6: ("steepness",),
    7: ("survival_fraction", "survival_power"),
    8: ("steepness", "shepherd_power"),
    9: ("steepness", "ricker_power"),
    10: ("steepness", "log_alpha", "log_beta"),
}
"""Our names for the parameters that follow ln(R0), by the number of the function."""


@dataclass(frozen=True)
class Curve:
    function: int
    labels: dict[str, str]
    """The parameter that each column holds."""

    def keys(self, r0: str, b0: str) -> dict[str, object]:
        """For these columns of unfished recruits and spawners."""
        unfished = {"r0": r0, "b0": {"column": b0}}
        match self.function:
            case 2:  # R = R0 x exp(β (1 − x)), with x = S / S0
                return {"kind": "ricker", "steepness": "0.2 * exp(0.8 * ricker_beta)", **unfished}
            case 4:
                return {"kind": "constant", "a": r0}
            case 5:
                return {"kind": "hockey_stick", "a": r0, "b": {"column": b0, "times": "hockey_breakpoint"}}
            case 7:  # R = R0 x exp(z ln(S0 / R0) (1 − x^β))
                rise = f"survival_fraction * log({b0} / {r0} / 1000000) * (1 - 0.2 ^ survival_power)"
                return {
                    "kind": "generalised_ricker",
                    "steepness": f"0.2 * exp({rise})",
                    "c": "survival_power",
                    **unfished,
                }
            case 8:  # SS3 stretches its parameter over the steepnesses that the curve can have
                steepness = "0.2 + (steepness - 0.2) / 0.8 * (0.2 ^ (1 - shepherd_power) - 0.2)"
                return {"kind": "shepherd", "steepness": steepness, "c": "shepherd_power", **unfished}
            case 9:
                return {"kind": "ricker_power", "steepness": "steepness", "c": "ricker_power", **unfished}
            case 10:  # R = α S / (1 + β S)
                return {"kind": "beverton_holt", "a": "exp(log_alpha - log_beta) / 1000000", "b": "1 / exp(log_beta)"}
        return {"kind": "beverton_holt", "steepness": "steepness", **unfished}


def read_curve(run: Run) -> Curve:
    report = run.report
    found = re.search(r"Function: *(\d\d?)\b|^(\d\d?) +# *SR_Function", report.lines("SPAWN_RECRUIT", 3), re.MULTILINE)
    function = int(found[1] or found[2]) if found else None
    if function is None or function not in _COLUMNS:
        raise InputError(f"{report.path}: SPAWN_RECRUIT has a curve ({function or 'no number'}) that is not known here")
    labels = [label for label in run.parameters if label.startswith("sr_")][1:]
    if len(labels) < len(_COLUMNS[function]) + 2:
        raise InputError(f"{report.path}: PARAMETERS lacks some of the SR_ parameters of the stock-recruit curve")
    if function == 5 and run.value(labels[1]):
        raise InputError(f"{report.path}: a hockey stick with a least recruitment above 0 cannot be carried over")
    return Curve(function, dict(zip(_COLUMNS[function], labels, strict=False)))


def read_recruitment(
    run: Run, curve: Curve, settling: Settling, settings: ForecastFile | None
) -> tuple[Recruitment, list[str]]:
    """Return it with notes. Whatever takes SS3's own recruits off the curve becomes a yearly multiplier."""
    layout, notes = run.layout, []
    years = range(layout.start_year - settling.longest_lag, layout.last_year + 1)
    on_curve, adjusted, used = (
        np.array([run.year_classes.line(year).number(column, least=1e-20) for year in years])
        for column in ("exp_recr", "with_regime", "pred_recr")
    )
    future = np.array(years) > layout.end_year
    is_set = settings is not None and settings.recruitment in _LEVEL_OPTIONS
    # Early versions show a mean of past years only in the recruits that they used.
    levels = [
        each[-1] for each in (adjusted, used) if future.any() and _is_level(each[future], on_curve[future], is_set)
    ]
    if levels:
        level = float(levels[0])
        keys: dict[str, object] = {"kind": "constant", "a": f"r0 * {level / run.positive('recr_virgin'):.8g}"}
        source, ratios = "SPAWN_RECRUIT: the forecast's own level, as a multiple of R0", used / level
        notes.append(f"As in SS3's forecast, recruits average {level:,.0f} thousand whatever the spawners.")
    else:
        keys = curve.keys("r0", "virgin_t")
        source, ratios = f"SPAWN_RECRUIT: function {curve.function}, with the virgin R0 and spawners", used / on_curve
        if curve.function == _CAPPED:
            keys["max_billions"] = "r0"
        if keys["kind"] != "constant":
            keys["spawners_added"] = _SPAWNERS_ADDED
            if settling.longest_lag:
                keys["past_spawners_t"] = {year: run.spawners(year) for year in years if year < layout.start_year}
    lasting = 1.0 if levels else adjusted[-1] / on_curve[-1]
    if (times := _changes([*years, years[-1] + 1], [*ratios, lasting])) != {years[0]: 1}:
        keys["times"] = times
        notes.append("SS3 takes some recruits off its curve, by a regime, a multiplier or a deviation; see `times`.")
    adjustments = [
        run.year_classes.line(year).optional("biasadjuster") or 0 for year in years if year > layout.end_year
    ]
    keys |= {"sigma": sigma(run), "bias_correction": not adjustments or bool(np.mean(adjustments) < 0.5)}
    if autocorrelation := run.value("sr_autocorr"):
        keys |= {"autocorrelation": autocorrelation, "last_residual": 0}
    return Recruitment(source, keys, settling.settlements(layout), first_year=layout.start_year), notes


def sigma(run: Run) -> float:
    if (line := run.parameters.get("sr_sigmar")) is None:
        raise InputError(f"{run.report.path}: PARAMETERS has no SR_sigmaR")
    return line.number("value")


def changing_curve(run: Run) -> list[str]:
    """Warn of blocks, trends and links on the curve's own parameters. Those on the regime are carried over."""
    pattern = r"sr_(?!regime|sigmar|autocorr|envlink|r1).*_(blk|env|dev|trend)"
    if changing := [line.word("label") for label, line in run.parameters.items() if re.match(pattern, label)]:
        return [f"The stock-recruit curve changes over time ({changing[0]}), but only its first form is carried over."]
    return []


def _is_level(recruits: Floats, on_curve: Floats, is_set: bool) -> bool:
    def is_flat(values: Floats) -> bool:
        return bool(np.ptp(values) <= ROUNDING * values[0])

    return is_flat(recruits) and bool((recruits != on_curve).any()) and (is_set or not is_flat(on_curve))


def _changes(years: Sequence[int], ratios: Sequence[float]) -> dict[int, float]:
    """Each ratio that differs from the one before by more than rounding."""
    changes: dict[int, float] = {}
    last = 0.0
    for year, ratio in zip(years, ratios, strict=True):
        if abs(ratio - last) > ROUNDING * ratio:
            last = changes[year] = 1 if abs(ratio - 1) <= ROUNDING else float(f"{ratio:.7g}")
    return changes
