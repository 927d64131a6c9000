"""What the benchmarks share: clocks, a way to run R, and the form of a result."""

import platform
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any


def cpu_seconds(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """Return the least CPU time of several calls, and the last call's result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def median_seconds(
    works: Sequence[Callable[[], Any]], rounds: int, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Return each work's median time. They take turns, so that a slow spell affects them alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, own in zip(works, times, strict=True):
            start = clock()
            work()
            own.append(clock() - start)
    return [statistics.median(own) for own in times]


def run_r(script: str, *arguments: object) -> str:
    """Run a script from this folder, and return what it prints."""
    command = ["Rscript", str(Path(__file__).with_name(script)), *map(str, arguments)]
    try:
        return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        raise SystemExit(
            f"{script} failed ({error}). It needs R with mclust and fpc. "
            "On Debian: apt-get install r-cran-mclust r-cran-fpc"
        ) from None


def report(work: str, ours: float, theirs: float, note: str = "") -> None:
    print(
        f"{work:<52}{ours:>9.4f} s{theirs:>10.3f} s{theirs / ours:>7.1f} times  {note}", flush=True
    )


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()
