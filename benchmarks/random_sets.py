"""Write labelled tables of random design to a folder, for accuracy.py.

    python benchmarks/random_sets.py FOLDER [SEED]

Each has 2 to 6 clusters of unequal size and shape in 2 to 8 columns of unequal units.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from hybridlib._utils.arrays import Array
from hybridlib._utils.files import atomic_path

KINDS = ("gaussian", "heavy", "skewed", "flat", "bent")
SETS_OF_EACH = 3


def cluster(kind: str, n: int, d: int, rng: np.random.Generator) -> Array:
    rows = rng.normal(size=(n, d))
    if kind == "heavy":
        rows /= np.sqrt(rng.chisquare(3, (n, 1)) / 3)
    elif kind == "skewed":
        rows = rng.gamma(2, 2**-0.5, (n, d))
    elif kind == "flat":
        rows = rng.uniform(-(3**0.5), 3**0.5, (n, d))
    elif kind == "bent":
        rows[:, 1] = 0.4 * rows[:, 1] + 0.7 * rows[:, 0] ** 2
    rotation = np.linalg.qr(rng.normal(size=(d, d)))[0]
    return rows * rng.uniform(0.5, 1.5, d) @ rotation + rng.normal(size=d) * 7 / d**0.5


def main(folder: str, seed: str = "0") -> None:
    rng = np.random.default_rng(int(seed))
    Path(folder).mkdir(parents=True, exist_ok=True)
    for kind in KINDS:
        for number in range(1, SETS_OF_EACH + 1):
            d, sizes = rng.integers(2, 9), rng.integers(40, 200, rng.integers(2, 7))
            X = np.vstack([cluster(kind, n, d, rng) for n in sizes]) * 10 ** rng.uniform(-1, 1, d)
            table = (
                pd.DataFrame(X).add_prefix("x").assign(label=np.repeat(range(len(sizes)), sizes))
            )
            with atomic_path(Path(folder, f"{kind}_{number}.csv")) as path:
                table.to_csv(path, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
