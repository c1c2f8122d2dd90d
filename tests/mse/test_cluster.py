"""A cluster that cannot do the work says so before any is sent. It runs in this process, on the loopback address."""

import pytest

from riskproj import __version__
from riskproj.errors import InputError
from riskproj.mse import workers
from riskproj.mse.loading import load_experiment

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster():
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "silence_logs": 60}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **settings) as found:
        yield found


@pytest.fixture
def work(cluster, toy):
    def run():
        with workers.Workers(load_experiment(toy(), {}, {}, ""), scheduler=cluster.scheduler_address) as pool:
            return list(pool.map(lambda _, task: 2 * task, [21]))

    return run


def test_a_worker_of_another_version_is_refused(cluster, work, monkeypatch):
    answers = iter([__version__, "0.0.9"])  # the scheduler's, then the worker's
    monkeypatch.setattr("riskproj.next_version", lambda: next(answers), raising=False)
    monkeypatch.setattr(workers, "_VERSION", (lambda: __import__("riskproj").next_version(),))
    cluster.scale(1)
    with pytest.raises(InputError, match=f"the worker .* has riskproj 0.0.9; install riskproj {__version__} there"):
        work()


def test_a_worker_that_joins_later_checks_its_own_version():
    with pytest.raises(InputError, match=f"has riskproj {__version__}; install riskproj 0.0.9"):
        workers._do_if_same("0.0.9", None, "", None, None)


def test_a_scheduler_without_riskproj_is_refused(work, monkeypatch):
    monkeypatch.setattr(workers, "_VERSION", (workers._VERSION[0], "riskproj_is_absent:__version__"))
    with pytest.raises(InputError, match="the scheduler cannot import riskproj; install"):
        work()


def test_a_wait_for_workers_is_announced_and_ends_when_one_comes(cluster, work, monkeypatch):
    def start_one(message, **_):
        said.append(message)
        cluster.scale(1)

    said = []
    monkeypatch.setattr(workers, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(workers, "warnings", type("Heard", (), {"warn": start_one}))
    assert work() == [(0, 42)]
    assert "has no workers, so riskproj is waiting" in said[0]
