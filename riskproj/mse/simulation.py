"""Run a closed-loop file from start to finish."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from riskproj.errors import InputError
from riskproj.mse import cautions, trade_off, tuning
from riskproj.mse.checkpoint import Checkpoint
from riskproj.mse.experiment import Candidate, Experiment
from riskproj.mse.loading import assemble, load_experiment
from riskproj.mse.performance import Performance, performance
from riskproj.mse.plan import Plan
from riskproj.mse.results import Basis, Simulation
from riskproj.mse.search import Scorer
from riskproj.mse.spec import NO_CATCH
from riskproj.mse.trade_off import TradeOff
from riskproj.mse.tuning import Tuning
from riskproj.mse.workers import Workers
from riskproj.rules.general import Rule
from riskproj.threads import local_cores

_WORTH_PROCESSES = 500_000  # trajectory-years; fewer are done before a process would have started
_FRESH_SEEDS = 2**40


def simulate(
    path: str | PathLike[str],
    *,
    changes: Mapping[str, Any] | None = None,
    rules: Mapping[str, Rule] | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Test the harvest rules of a closed-loop file, with any tuning and trade-off that it asks for.

    `changes` gives new values by their place in the file, such as `{"rules.mine.parameters.beta": 0.1}`.
    `rules` gives a function `(survey_t, previous_tac_t) -> tac_t` for each rule whose kind is "python", under the
    rule's name, or under "RULE.STOCK" for one of [stocks].
    `workers` is a number of processes, or None for all cores; `scheduler` is the address of a Dask scheduler to
    use in their place. Neither changes the results. `checkpoint` is a file that keeps each finished cell of a
    search, and `progress(done, total)` is called as the work goes on.
    """
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers: must be a whole number from 1, but is {workers}")
    experiment = load_experiment(Path(path), changes or {}, rules or {}, "a change")
    plan, done, doubts = experiment.plan, 0, list(cautions.about_inputs(experiment))
    total, largest = _planned(plan), max(stock.weights.values.size for stock in experiment.stocks)
    if workers is None:
        workers = local_cores() if total * largest * plan.years >= _WORTH_PROCESSES else 1

    def tick(count: int) -> None:
        nonlocal done
        done += count
        if progress:
            progress(min(done, total - 1), total)

    with Workers(experiment, workers, scheduler) as pool:
        scorer = Scorer(pool, Checkpoint(None if checkpoint is None else Path(checkpoint), experiment), tick)
        fresh = assemble(replace(experiment.recipe, seed_offset=_FRESH_SEEDS)) if plan.tune else experiment
        aims = plan.aims()
        tuned = [tuning.tune(scorer, aims[f"tune[{n}]"], each, fresh) for n, each in enumerate(plan.tune, 1)]
        traded = trade_off.trade_off(scorer, plan.trade_off) if plan.trade_off else None
        tasks, finished = list(_compared(plan, tuned, traded)), {}
        for index, result in pool.map(performance, tasks):
            finished[index] = result
            tick(1)
    if progress:
        progress(total, total)
    return _results(experiment, [finished[index] for index in range(len(tasks))], tuned, traded, doubts)


def _planned(plan: Plan) -> int:
    """About how many runs there will be. A search may need fewer."""
    total = len(plan.model_names) * (len(plan.rules) + 1) + sum(each.points + tuning.HALVINGS + 2 for each in plan.tune)
    if grid := plan.trade_off:
        first, second = grid.axes.values()
        total += (second.points + 1) * (first.points + trade_off.HALVINGS) + 2
    return total


def _compared(plan: Plan, tuned: list[Tuning], traded: TradeOff | None) -> Iterator[tuple[Candidate, str]]:
    """No catch, each rule as written, and each rule as a search left it."""
    for model in plan.model_names:
        yield Candidate(model, None), NO_CATCH
        yield from ((Candidate(model, rule), rule) for rule in plan.rules)
    parameters = [each.parameter for each in tuned]
    for number, (control, found) in enumerate(zip(plan.tune, tuned, strict=True), 1):
        if (value := (found.added or found).value) is not None:
            which = found.parameter if parameters.count(found.parameter) == 1 else number
            label = f"{found.rule} (tuned {which}{', added' if found.added else ''})"
            yield Candidate(found.model, found.rule, tuple(control.changes(value).items())), label
    if plan.trade_off and traded and (corner := traded.offered.corner):
        at = trade_off.candidate(plan.trade_off, traded, corner)
        yield at, f"{traded.rule} (corner{', added' if traded.added else ''})"


def _results(
    experiment: Experiment, ran: list[Performance], tuned: list[Tuning], traded: TradeOff | None, doubts: list[str]
) -> Simulation:
    plan, first = experiment.plan, experiment.stocks[0]
    statistics = tuple(row for each in ran for row in each.statistics)
    basis = [
        Basis(model, stock, w.layout.draws, w.values.size, w.effective_draws, w.pareto_k, f.risk, f.accepted_risk)
        for model, stocks in experiment.models.items()
        for stock, each in stocks.items()
        for w, f in [(each.weights, each.member.spec)]
    ]
    return Simulation(
        title=plan.title,
        years=(first.fishery.tac_years[0], first.fishery.tac_years[-1]),
        seed=first.study.spec.settings.seed,
        basis=tuple(basis),
        statistics=statistics,
        courses=tuple(course for each in ran for course in each.courses),
        trajectories=tuple(row for each in ran for row in each.log),
        tuning=tuple(tuned),
        trade_off=traded,
        notes=plan.notes,
        assumptions=tuple(dict.fromkeys(cautions.assumptions(experiment))),
        warnings=tuple(dict.fromkeys([*doubts, *cautions.about_results(experiment, statistics, tuned, traded)])),
        notices=tuple(dict.fromkeys(filter(None, (stock.study.notice for stock in experiment.stocks)))),
    )
