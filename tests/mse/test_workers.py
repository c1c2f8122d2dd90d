"""Results do not depend on who does the work, or on whether it was interrupted."""

import json
import socket
from dataclasses import replace

import pytest

from riskproj.errors import InputError
from riskproj.mse import search, simulate, workers
from riskproj.mse.experiment import Candidate
from riskproj.mse.loading import load_experiment
from riskproj.mse.running import scores

TUNE = '[[tune]]\nparameter = "harvest_rate"\nbetween = [0, 0.4]\npoints = 40\n'


@pytest.fixture(scope="module")
def grid(root, few_draws):
    changes = {**few_draws, "tune": [], "trade_off.sardine.points": 2, "trade_off.anchovy.points": 6}
    changes |= {"trade_off.sardine.between": [0, 0.05], "trade_off.anchovy.between": [0.1, 0.3]}
    return lambda **how: simulate(root / "analyses/omp08-trade-off.toml", changes=changes, **how)


@pytest.fixture(scope="module")
def alone(grid):
    return grid().to_dict()


def test_results_are_the_same_on_three_processes(grid, alone):
    assert grid(workers=3).to_dict() == alone


def test_results_are_the_same_on_a_dask_cluster_that_loses_a_worker(grid, alone):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        killed = []

        def kill_a_busy_worker(done, total):
            busy = {address for address, state in cluster.scheduler.workers.items() if state.processing}
            for nanny in cluster.workers.values():
                if done and not killed and nanny.worker_address in busy:
                    killed.append(nanny.worker_address)
                    nanny.process.process._process.kill()

        found = grid(scheduler=cluster.scheduler_address, progress=kill_a_busy_worker)
        assert killed and killed[0] not in cluster.scheduler.workers
    assert found.to_dict() == alone


def test_a_scheduler_that_is_not_there_is_refused(toy, cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:  # our own port, on which nothing listens
        reserved.bind(("127.0.0.1", 0))
        outcome = cli("mse", toy(), "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert outcome.status == 2 and "cannot reach a Dask scheduler" in outcome.err


def test_results_do_not_depend_on_the_size_of_a_block(toy):
    experiment = load_experiment(toy(), {"trajectories_per_draw": 25}, {}, "")
    model = experiment.models["toy"]["stock"]
    smaller = replace(model, study=replace(model.study, engine=replace(model.study.engine, block=1)))
    assert (len(model.study.engine.blocks()), len(smaller.study.engine.blocks())) == (1, 3)
    rule = [Candidate("toy", "share")]
    assert scores(replace(experiment, models={"toy": {"stock": smaller}}), rule) == scores(experiment, rule)


def test_a_function_that_cannot_go_to_another_process_is_refused(toy):
    with pytest.raises(InputError, match="cannot be sent to another process"):
        simulate(toy('[rules.mine]\nkind = "python"\n'), rules={"mine": lambda survey, last: survey}, workers=2)


@pytest.fixture
def ran(monkeypatch):
    """Every candidate that a search really runs."""
    candidates = []
    monkeypatch.setattr(search, "scores", lambda experiment, task: candidates.extend(task) or scores(experiment, task))
    return candidates


def test_an_interrupted_search_carries_on_without_doing_anything_twice(toy, tmp_path, ran):
    path, kept = toy(TUNE), tmp_path / "out" / "kept.jsonl"
    expected, needed = simulate(path).to_dict(), list(ran)
    ran.clear()

    def interrupt(done, total):
        if done > 15:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(path, checkpoint=kept, progress=interrupt)
    assert 15 < len(ran) < len(needed)
    with kept.open("a", encoding="ascii") as file:
        file.write('\n{"format": 1, "cell": "cut sh')
    assert simulate(path, checkpoint=kept).to_dict() == expected
    assert ran == needed


def test_a_checkpoint_is_not_believed_once_anything_has_changed(toy, tmp_path, ran):
    path, kept, few = toy(TUNE), tmp_path / "kept.jsonl", {"tune[1].points": 2, "tune[1].between": [0, 0.001]}

    def runs_needed(**changes):
        ran.clear()
        simulate(path, changes=few | changes, checkpoint=kept)
        return len(ran)

    assert [runs_needed(), runs_needed(), runs_needed(title="other"), runs_needed(seed=5)] == [3, 0, 0, 3]
    assert (
        runs_needed(**{"models.toy.survey.cv": 0.2})
        == runs_needed(**{"models.toy.change": {"stock.mortality": 0.4}})
        == 3
    )
    assert runs_needed(**{"rules.share.parameters.max_drop": 0.1}) == 2
    lines = [json.loads(line) for line in kept.read_text("ascii").split("\n")[1:]]
    lines[1]["score"][0][2] += 1
    kept.write_text("\n".join(map(json.dumps, lines)), "ascii")
    assert runs_needed() == 1
    toy(TUNE, size=1.1)
    assert runs_needed() == 3
    toy(TUNE, size=1.1, log_weight=[0.0, 1.0] * 100)
    assert runs_needed() == 3
