"""How time and memory grow with cores, rows and columns, and what a new process costs.

    python benchmarks/scale.py

These are wall-clock times, so run it on an idle machine. Peak memory needs Linux or macOS.
"""

import compileall
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from sklearn.metrics import adjusted_rand_score
from timing import median_seconds, processor, report

import hybridlib
from hybridlib import HybridClustering, fit_mixtures
from hybridlib.paper.distributions import draw

ROUNDS = 21
SHARES = [0.45, 0.3, 0.245, 0.005]
IMPORTS = "import numba, pandas, scipy.stats, sklearn.base, joblib, tqdm"
FAITHFUL = (
    "import hybridlib, hybridlib.datasets as data;"
    "hybridlib.HybridClustering(random_state=0).fit(data.load_faithful_pairs())"
)


def cores() -> None:
    for size, d, counts in [("small", 2, range(1, 26)), ("large", 3, range(1, 13))]:
        X, _ = draw("t", size, d, random_state=0)
        sweep = partial(fit_mixtures, X, counts, preset="paper", random_state=0)
        two, one = median_seconds([partial(sweep, n_jobs=jobs) for jobs in (2, 1)], ROUNDS)
        report(f"sweep, n={len(X)}, d={d}: two cores / one", two, one)


def new_process() -> None:
    # pip does this for the dependencies, but not for an editable install.
    compileall.compile_dir(hybridlib.__path__[0], quiet=1)
    commands = [[sys.executable, "-c", code] for code in (FAITHFUL, IMPORTS)]
    works = [partial(subprocess.run, command, check=True) for command in commands]
    ours, imports = median_seconds(works, ROUNDS)
    print(f"a new process clusters Old Faithful in {ours:.2f} s; the imports take {imports:.2f} s")


def large_fit(n: int, d: int) -> str:
    """Cluster skewed groups, which need several components each, and one small, remote group."""
    rng = np.random.default_rng(0)
    classes = rng.choice(len(SHARES), n, p=SHARES)
    X = rng.gamma(6, 6**-0.5, size=(n, d))
    X[np.arange(n), classes] += 12
    HybridClustering(random_state=0).fit(X[:100])  # Loads the kernels.
    start = time.perf_counter()
    model = HybridClustering(random_state=0, n_jobs=2).fit(X)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    small = len(SHARES) - 1
    found = adjusted_rand_score(classes == small, model.labels_ == small)
    return (
        f"n={n:>9,} d={d:<3}{seconds:>6.1f} s{megabytes:>6.0f} MB  "
        f"K={model.mixture_.n_components}, {model.n_clusters_} clusters, adjusted Rand index "
        f"{adjusted_rand_score(classes, model.labels_):.3f} (the 0.5% group alone: {found:.3f})"
    )


def main() -> None:
    print(processor())
    cores()
    new_process()
    for size in [(10_000, 5), (100_000, 5), (1_000_000, 5), (100_000, 30)]:
        # A process of its own, so that the peak memory is this fit's.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(large_fit, *size).result(), flush=True)


if __name__ == "__main__":
    main()
