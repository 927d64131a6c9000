"""Cluster each labelled CSV file of a folder, beside scikit-learn, mclust and fpc.

    python benchmarks/accuracy.py FOLDER [--output results.csv]

The last column of a file holds its classes, and the others its numbers. A row without a class is
clustered but not scored. The score is the adjusted Rand index, and times are CPU seconds.
"""

import argparse
import io
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import scale
from threadpoolctl import threadpool_limits
from timing import cpu_seconds, report, run_r

from hybridlib import HybridClustering, read_table
from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows
from hybridlib._utils.files import atomic_path
from hybridlib._utils.progress import progress

FORMAT_VERSION = 1
Result = tuple[str, int, float, Any]  # "method/given" or "method/auto", seed, seconds, labels


def hybrid(X: Array, count: int | str, seed: int) -> Any:
    return HybridClustering(count, random_state=seed).fit_predict(X)


def mixture_by_bic(X: Array, seed: int) -> Any:
    fits = [GaussianMixture(K, random_state=seed).fit(X) for K in range(1, min(16, len(X)))]
    return min(fits, key=lambda fit: fit.bic(X)).predict(X)


def python_methods(X: Array, count: int, seeds: range) -> Iterator[Result]:
    for seed in seeds:
        methods = {
            "hybridlib/given": partial(hybrid, X, count, seed),
            "hybridlib/auto": partial(hybrid, X, "auto", seed),
            "k-means/given": partial(
                KMeans(count, n_init=10, random_state=seed).fit_predict, scale(X)
            ),
            "scikit-learn mixture/auto": partial(mixture_by_bic, X, seed),
        }
        for name, method in methods.items():
            yield name, seed, *cpu_seconds(method)
    density = HDBSCAN(max(5, len(X) // 50), copy=True)
    yield "HDBSCAN/auto", 0, *cpu_seconds(partial(density.fit_predict, scale(X)))


def r_methods(X: Array, count: int) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        np.savetxt(path, X, delimiter=",")
        columns = pd.read_csv(io.StringIO(run_r("peers.R", path, count, 0)))
    for name, column in columns.items():
        yield str(name), 0, column.iloc[0], column.iloc[1:].to_numpy(int)


def score_file(path: Path, options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    table = read_table(path)
    X, classes = as_rows(table.iloc[:, :-1]), table.iloc[:, -1]
    scored = classes.notna() & ~(path.stem + "=" + classes.astype(str)).isin(options.unscored)
    truth = pd.factorize(classes[scored])[0]
    count = int(truth.max()) + 1
    results = [*python_methods(X, count, range(options.seeds))]
    results += [] if options.without_r else r_methods(X, count)
    for name, seed, seconds, labels in results:
        method, task = name.split("/")
        yield {
            "format_version": FORMAT_VERSION,
            "set": path.stem,
            "rows": len(X),
            "columns": X.shape[1],
            "classes": count,
            "method": method,
            "task": task,
            "seed": seed,
            "clusters": len(np.unique(labels[labels >= 0])),
            "ari": round(adjusted_rand_score(truth, labels[scored.to_numpy()]), 4),
            "seconds": round(seconds, 4),
        }


def summarise(results: pd.DataFrame) -> None:
    for task, part in results.groupby("task"):
        scores = part.pivot_table("ari", "set", "method")
        scores.loc["mean"] = scores.mean()
        print(f"\nNumber of clusters: {task}\n{scores.round(3).to_string()}")
    times = results[results.task == "auto"].pivot_table("seconds", "set", "method")
    if "clustCombi" in times:
        print("\nA default fit, against Mclust then clustCombi")
        times.loc["all"] = times.sum()
        for name, row in times.iterrows():
            report(str(name), row["hybridlib"], row["clustCombi"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--output", type=Path, help="write every score to this CSV file")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each seeded method")
    parser.add_argument("--without-r", action="store_true", help="leave out mclust and fpc")
    parser.add_argument(
        "--unscored", action="append", default=[], metavar="SET=CLASS", help="a class to leave out"
    )
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.csv"))
    if not paths:
        parser.error(f"{options.folder} holds no CSV files")
    warnings.filterwarnings("ignore", "The data do not support")
    hybrid(np.random.default_rng(0).random((200, 2)), 3, 0)  # Loads the kernels.
    rows = []
    with threadpool_limits(1):
        for path in progress(paths, "Data sets"):
            try:
                rows += score_file(path, options)
            except ValueError as error:
                print(f"{path.name} is left out: {error}")
    if not rows:
        parser.error("no file could be scored")
    if options.output:
        with atomic_path(options.output) as temporary:
            pd.DataFrame(rows).to_csv(temporary, index=False)
    summarise(pd.DataFrame(rows))


if __name__ == "__main__":
    main()
