"""The CPU time of a process's first fit, with an empty cache of kernels and with a full one."""

import os
import statistics
import subprocess
import sys
import tempfile

from timing import processor

ROUNDS = 3
FIT = """
import time
from hybridlib import HybridClustering
from hybridlib.datasets import load_faithful_pairs

X, start = load_faithful_pairs(), time.process_time()
HybridClustering(random_state=0).fit(X)
print(time.process_time() - start)
"""


def first_fit(cache: str) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "TQDM_DISABLE": "1"}
    return float(subprocess.check_output([sys.executable, "-c", FIT], env=environment))


def main() -> None:
    empty, full = [], []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as cache:
            empty.append(first_fit(cache))
            full.append(first_fit(cache))
    print(processor())
    print(f"Empty cache: {statistics.median(empty):.1f} s. Full: {statistics.median(full):.1f} s.")


if __name__ == "__main__":
    main()
