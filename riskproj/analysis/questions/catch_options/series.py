"""Project series of catches from the advice year on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.fishing import CATCH, SHORTFALL
from riskproj.analysis.model.measure import Reading, measure
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.catch_options.refishing import with_series
from riskproj.analysis.questions.catch_options.year import AdviceYear, count
from riskproj.analysis.study.study import Question
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Bools, Floats
from riskproj.risk.weights import Weights

_MOST_WORK = 3_000_000  # ages × hauls × trajectories of one series: a third of a second
_TRIALS = 8  # of an effort that has to be searched for
_FEWEST_TRAJECTORIES = 1000
_INTERIM_YEARS = 2


@dataclass(frozen=True, eq=False)
class Course:
    """Every trajectory under one series of catches, by year. The spawners may have one year more than the fishing."""

    weights: Weights
    spawners: dict[int, Floats]
    catch_t: dict[int, Floats]
    f: dict[int, Floats]
    short: dict[int, Bools]


class Future:
    """The advice year's fishing, repeated in every later year with any tonnes in place of the limit's."""

    def __init__(self, ahead: AdviceYear) -> None:
        study, given = ahead.study, ahead.study.model.supplied.spec
        last = max(each.last for each in study.model.orders if study.model.scope.year_of(each.first) == ahead.year)
        self.years = range(ahead.year, ahead.year + 1 + (study.spec.stock.end - 1 - last) // 12)
        most = given.most_trajectories or _affordable(ahead, len(self.years))
        self.ahead = replace(ahead, study=subsample(study, most))
        """On the same trajectories as the courses."""
        # A count in a last year that is cut short may follow some of that year's fishing, which then needs room.
        final, start = count(ahead.spawners, self.years.stop), study.model.scope.year_start
        is_late = final is not None and final.month + final.looks_ahead > start(self.years.stop)
        self._names = [f"series_catch_{year}" for year in range(ahead.year, self.years.stop + is_late)]
        longer = {"stock.end": dates.iso(start(self.years.stop + 2))} if is_late else {}
        self._study = subsample(with_series(ahead, self._names, longer), most)

    def courses(self, series: Sequence[Sequence[float]]) -> Iterator[Course]:
        """The last catch of a series holds in the years after it."""
        ahead, model = self.ahead, self._study.model
        spawners = measure(model.stock, ahead.spawners.name or ahead.spawners.spec, ahead.spawners.place)
        fished = range(min(max(ahead.year - _INTERIM_YEARS, model.whole_years.start), ahead.year), self.years.stop)
        counts = {
            year: Reading(spawners, each.month)
            for year in (*fished, fished.stop)
            if (each := count(ahead.spawners, year))
        }
        probes: list[Probe] = [*(ahead.fished(year, model) for year in fished), *map(Seen, counts.values())]
        for catches in series:
            amounts = {name: float(catches[min(at, len(catches) - 1)]) for at, name in enumerate(self._names)}
            weights, arrays = next(self._study.answer([Question(self._study.case(amounts), probes, ahead.update)]))
            fishing = dict(zip(fished, arrays, strict=False))
            yield Course(
                weights,
                spawners=dict(zip(counts, arrays[len(fished) :], strict=True)),
                catch_t={year: each[CATCH] for year, each in fishing.items()},
                f={year: each[ahead.f_row] for year, each in fishing.items()},
                short={year: np.greater(each[SHORTFALL], 0) for year, each in fishing.items()},
            )


def _affordable(ahead: AdviceYear, years: int) -> int:
    """Where the draws have unequal weights, all are kept."""
    study = ahead.study
    hauls = years * sum(len(each.hauls) * (_TRIALS if each.targets else 1) for each in ahead.orders)
    is_weighted = ahead.update or study.spec.members or study.draws.log_weight is not None
    return max(_MOST_WORK // (hauls * study.engine.ages), _FEWEST_TRAJECTORIES, study.draws.count if is_weighted else 0)
