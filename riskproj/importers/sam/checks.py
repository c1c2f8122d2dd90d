"""What a SAM fit may hold that is refused, or that its user must hear of."""

import numpy as np

from riskproj.importers.ices.stock import Stock
from riskproj.importers.r_fits import optimiser_warnings
from riskproj.importers.sam.errors import SEPARABLE
from riskproj.importers.sam.fit import Fit


def refuse_unsupported(fit: Fit) -> None:
    if len(fit.setting("seasonTimes")) > 2:
        raise fit.value.error("has seasons within the year (conf$seasonTimes), which cannot be imported")
    if 1 in fit.fleet_types:
        raise fit.value.error("has a catch fleet with effort (fleetTypes 1), which cannot be imported")
    for name, end, usual in (("sampleTimesStart", "starts", 0), ("sampleTimesEnd", "ends", 1)):
        if name in fit.value["data"]:
            times = fit.shaped("data", name, len(fit.fleet_types))[fit.fleet_types == 0]
            if (times != usual).any():
                raise fit.value.error(
                    f"has a catch fleet that {end} within the year (data${name}), which cannot be imported"
                )


def cautions(fit: Fit, stock: Stock) -> list[str]:
    found = list(optimiser_warnings(fit.value))
    if fit.modelled:
        found.append(
            f"SAM models {', '.join(fit.modelled)}; its estimates and predictions are used without their uncertainty, "
            "which forecast() gets by running the model again, so the risk is somewhat too low"
        )
    if SEPARABLE in fit.setting("corFlag"):
        found.append("F is separable (corFlag 3), whose process is not carried over: each draw keeps its last F at age")
    if fit.states[1:].size and len(np.unique(fit.states[fit.states >= 0])) < sum(
        len(set(row) - {-1}) for row in fit.states
    ):
        found.append("some fleets share states of F; here each fleet's F takes its own random walk")
    return found + stock.spawners_warnings(np.exp(fit.reported("logssb")[0]), "logssb")
