"""Share out tasks: in this process, over local processes, or on a Dask cluster.

A worker rebuilds the experiment from its recipe, so it needs none of the files. A task's result depends on the
task alone, which is what makes results the same whoever works on them.
"""

import multiprocessing
import os
import pickle
import pkgutil
import signal
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import ExitStack
from functools import cached_property
from typing import Any, TypeVar

import riskproj
from riskproj.errors import InputError
from riskproj.mse.experiment import Experiment, Recipe
from riskproj.mse.loading import assemble
from riskproj.progress import progress

Task = TypeVar("Task")
Result = TypeVar("Result")
Work = Callable[[Experiment, Task], Result]

_MOST_PROCESSES = 61  # Windows cannot wait on more
_CONNECT_SECONDS = 10
_QUIET_SECONDS = 3
_KEPT_EXPERIMENTS = 2
_VERSION = (pkgutil.resolve_name, "riskproj:__version__")
"""A call that a process can unpack even if it lacks riskproj."""
_experiments: dict[str, Experiment] = {}
_lock = threading.Lock()


class Workers(ExitStack):
    """Use it in a `with` block. Nothing is started until there is work for it."""

    def __init__(self, experiment: Experiment, processes: int = 1, scheduler: str | None = None) -> None:
        super().__init__()
        self.experiment, self._processes, self._scheduler = experiment, min(processes, _MOST_PROCESSES), scheduler
        self._token = uuid.uuid4().hex
        for name, rule in experiment.recipe.rules.items() if processes > 1 and scheduler is None else ():
            try:
                pickle.dumps(rule)
            except (pickle.PicklingError, AttributeError, TypeError):
                cause = "cannot be sent to another process; define it at the top of a module, or use workers=1"
                raise InputError(f"the function of the rule '{name}' {cause}") from None

    def map(self, work: Work[Task, Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        """Yield each task's index and result, in the order in which they finish."""
        if self._scheduler is not None and tasks:
            yield from self._on_cluster(work, tasks)
        elif self._processes > 1 and len(tasks) > 1:
            yield from self._on_cores(work, tasks)
        else:
            yield from ((index, work(self.experiment, task)) for index, task in enumerate(tasks))

    def _on_cores(self, work: Work[Task, Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        recipe = self.experiment.recipe
        try:
            waiting = {self._pool.submit(_do, work, self._token, recipe, task): i for i, task in enumerate(tasks)}
            for future in futures.as_completed(waiting):
                yield waiting.pop(future), future.result()
        except futures.BrokenExecutor:
            raise InputError(
                "a worker process ended before its time, perhaps for lack of memory; try fewer workers. "
                "A Python script that uses workers must call simulate under `if __name__ == '__main__':`"
            ) from None

    def _on_cluster(self, work: Work[Task, Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        client, recipe = self._cluster
        from distributed import KilledWorker, as_completed

        job = (riskproj.__version__, work, self._token, recipe)
        waiting = {client.submit(_do_if_same, *job, task, pure=False): i for i, task in enumerate(tasks)}
        try:
            for future, result in as_completed(list(waiting), with_results=True, loop=client.loop):
                if future.cancelled():
                    raise futures.CancelledError
                yield waiting.pop(future), result
        except (KilledWorker, futures.CancelledError, OSError) as error:
            cause = f"the cluster could not finish the work ({type(error).__name__}); see its logs"
            raise InputError(f"{self._scheduler}: {cause}") from None
        except Exception:
            self._check_workers(client)  # one may have joined since the work began
            raise

    @cached_property
    def _pool(self) -> futures.ProcessPoolExecutor:
        pool = futures.ProcessPoolExecutor(self._processes, multiprocessing.get_context("spawn"), _obey_parent)
        self.callback(pool.shutdown, cancel_futures=True)
        return pool

    @cached_property
    def _cluster(self) -> tuple[Any, Any]:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('a scheduler needs Dask: pip install "riskproj[cluster]"') from None
        try:
            client = self.enter_context(Client(self._scheduler, timeout=_CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"{self._scheduler}: cannot reach a Dask scheduler there: {error}") from None
        try:
            version = client.run_on_scheduler(*_VERSION)
        except ImportError as error:
            version = error
        self._check_version("the scheduler", version)
        self._await_workers(client)
        self._check_workers(client)
        # As a task, and not scattered data, the recipe outlives any worker that holds it.
        return client, client.submit(_Holder(self.experiment.recipe), pure=False)

    def _await_workers(self, client: Any) -> None:
        """A queue may take long to grant the first worker, so there is no limit on the wait."""
        started, has_warned = time.monotonic(), False
        with progress("Waiting for workers"):
            while not client.nthreads():
                if not has_warned and time.monotonic() - started >= _QUIET_SECONDS:
                    cure = f"start one with `dask worker {self._scheduler}`, or stop with Ctrl+C"
                    warnings.warn(f"{self._scheduler}: has no workers, so riskproj is waiting; {cure}", stacklevel=2)
                    has_warned = True
                time.sleep(0.2)

    def _check_workers(self, client: Any) -> None:
        for address, version in client.run(*_VERSION, on_error="return").items():
            if not isinstance(version, OSError):  # a worker that has just gone does no work
                self._check_version(f"the worker {address}", version)

    def _check_version(self, who: str, version: object) -> None:
        if version != riskproj.__version__:
            has = f"has riskproj {version}" if isinstance(version, str) else "cannot import riskproj"
            raise InputError(f"{self._scheduler}: {who} {has}; install riskproj {riskproj.__version__} there too")


class _Holder:
    """Hides a recipe from Dask, which would search all its tables for tasks."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe

    def __call__(self) -> Recipe:
        return self.recipe


def _do(work: Work[Task, Result], token: str, recipe: Recipe, task: Task) -> Result:
    with _lock:
        if token not in _experiments:
            for old in list(_experiments)[: 1 - _KEPT_EXPERIMENTS]:
                del _experiments[old]
            _experiments[token] = assemble(recipe)
        experiment = _experiments[token]
    return work(experiment, task)


def _do_if_same(version: str, work: Work[Task, Result], token: str, recipe: Recipe, task: Task) -> Result:
    if version != riskproj.__version__:
        raise InputError(f"a worker has riskproj {riskproj.__version__}; install riskproj {version} there too")
    return _do(work, token, recipe, task)


def _obey_parent() -> None:
    """Leave Ctrl+C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
