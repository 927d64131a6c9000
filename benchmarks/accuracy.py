"""Cluster each labelled CSV file of a folder, beside the methods in peers.py and peers.R.

    python benchmarks/accuracy.py FOLDER [--output results.csv]

The last column of a file holds its classes, and the others its numbers. A row without a class is
clustered but not scored. The score is the adjusted Rand index, and times are CPU seconds.
"""

import argparse
import shutil
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peers
from sklearn.metrics import adjusted_rand_score
from threadpoolctl import threadpool_limits
from timing import cpu_seconds, report

from hybridlib import HybridClustering, read_table
from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows
from hybridlib._utils.files import atomic_path
from hybridlib._utils.progress import progress

FORMAT_VERSION = 1
Result = tuple[str, int, float, Any]  # "method/given" or "method/auto", seed, seconds, labels


OURS: dict[str, peers.Method] = {
    "hybridlib/given": lambda X, count, seed: hybrid(X, count, seed),
    "hybridlib/auto": lambda X, count, seed: hybrid(X, "auto", seed),
}
METHODS = OURS | peers.SEEDED | peers.UNSEEDED
NAMES = [*dict.fromkeys(name.split("/")[0] for name in METHODS), "R"]
KEY = ["set", "method", "task"]


def hybrid(X: Array, count: int | str, seed: int) -> Any:
    return HybridClustering(count, random_state=seed).fit_predict(X)


def run_methods(X: Array, count: int, options: argparse.Namespace) -> Iterator[Result]:
    for name, method in METHODS.items():
        if name.split("/")[0] in options.methods:
            for seed in range(1 if name in peers.UNSEEDED else options.seeds):
                yield name, seed, *cpu_seconds(partial(method, X, count, seed))
    if "R" in options.methods and not options.without_r:
        for name, seconds, labels in peers.from_r(X, count, options.r_seconds):
            yield name, 0, seconds, labels


def warm_up(options: argparse.Namespace) -> None:
    """Load or compile each method's code before it is timed, and drop those not installed."""
    for name, method in METHODS.items():
        if (short := name.split("/")[0]) in options.methods:
            try:
                method(np.random.default_rng(0).random((200, 2)), 3, 0)
            except ImportError as error:
                print(f"{short} is left out: {error}. Install hybridlib[benchmarks].")
                options.methods.remove(short)


def store(rows: list[dict[str, Any]], output: Path) -> None:
    """Write scores to a file, and keep those of other sets and methods that it holds."""
    results = pd.DataFrame(rows)
    if output.exists():
        old = pd.read_csv(output, dtype={"set": str})
        if list(old) == list(results):
            kept = ~old.set_index(KEY).index.isin(results.set_index(KEY).index)
            results = pd.concat([old[kept], results]).sort_values(KEY, kind="stable")
    with atomic_path(output) as temporary:
        results.to_csv(temporary, index=False)


def score_file(path: Path, options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    table = read_table(path)
    X, classes = as_rows(table.iloc[:, :-1]), table.iloc[:, -1]
    scored = classes.notna() & ~(path.stem + "=" + classes.astype(str)).isin(options.unscored)
    truth = pd.factorize(classes[scored])[0]
    count = int(truth.max()) + 1
    for name, seed, seconds, labels in run_methods(X, count, options):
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
    if {"clustCombi", "hybridlib"} <= set(times):
        times = times[["clustCombi", "hybridlib"]].dropna()
        print("\nA default fit, against Mclust then clustCombi")
        times.loc["all"] = times.sum()
        for name, row in times.iterrows():
            report(str(name), row["hybridlib"], row["clustCombi"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--output", type=Path, help="add the scores to this CSV file")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each seeded method")
    parser.add_argument("--without-r", action="store_true", help="leave out mclust and fpc")
    parser.add_argument(
        "--unscored", action="append", default=[], metavar="SET=CLASS", help="a class to leave out"
    )
    parser.add_argument("--methods", nargs="+", choices=NAMES, default=NAMES, help="run only these")
    parser.add_argument("--r-seconds", type=int, default=600, help="R's CPU time for each set")
    options = parser.parse_args()
    if "R" in options.methods and not options.without_r and not shutil.which("Rscript"):
        parser.error("R is not installed. Install it with mclust and fpc, or pass --without-r")
    paths = sorted(options.folder.glob("*.csv"))
    if not paths:
        parser.error(f"{options.folder} holds no CSV files")
    warnings.filterwarnings("ignore", "The data do not support")
    warm_up(options)
    rows = []
    with threadpool_limits(1):
        for path in progress(paths, "Data sets"):
            try:
                rows += score_file(path, options)
            except ValueError as error:
                print(f"{path.name} is left out: {error}")
            if options.output and rows:
                store(rows, options.output)
    if not rows:
        parser.error("no file could be scored")
    summarise(pd.DataFrame(rows))


if __name__ == "__main__":
    main()
