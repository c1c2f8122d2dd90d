"""What the benchmarks share: where the examples are, and how a run is timed."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parent.parent
SARDINE = ROOT / "analyses" / "sardine-2017.toml"
SARDINE_DRAWS = ROOT / "chains" / "sardine-2015.parquet"


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of some runs, in seconds: the one least disturbed by whatever else the machine does."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def whole_process(*arguments: object) -> tuple[float, float | None]:
    """Run the installed riskproj afresh, and return its seconds and its peak memory in GB (None on Windows)."""
    command = [sys.executable, "-P", "-m", "riskproj", *map(str, arguments)]
    start, peak = time.perf_counter(), None
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    if process.wait():
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak
