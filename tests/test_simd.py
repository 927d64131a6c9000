import numpy as np
from numba import njit

from hybridlib._kernels.simd import (
    LANES,
    SUM_LANES,
    accumulate,
    any_greater,
    exp2,
    load,
    log2,
    store,
)


@njit
def evaluate(exponents, numbers, sums):
    positive = 0
    for block in range(len(exponents)):
        positive += any_greater(load(exponents, (block,)), 0.0)
        accumulate(sums, (0,), load(exponents, (block,)))
        store(exponents, (block,), exp2(load(exponents, (block,))))
        store(numbers, (block,), log2(load(numbers, (block,))))
    return positive


def test_vector_functions_match_numpy():
    rng = np.random.default_rng(0)
    exponents = rng.uniform(-600, 30, (500, LANES))
    numbers = 2 ** np.append(rng.uniform(-1000, 1000, 4000), rng.uniform(-1, 1, 4000))
    powers, logs, sums = exponents.copy(), numbers.reshape(500, -1).copy(), np.zeros((1, SUM_LANES))
    assert evaluate(powers, logs, sums) == (exponents > 0).any(axis=1).sum()
    np.testing.assert_allclose(powers, 2 ** np.maximum(exponents, -500), rtol=1e-10)
    np.testing.assert_allclose(logs.ravel(), np.log2(numbers), rtol=1e-15, atol=1e-13)
    np.testing.assert_allclose(sums.sum(), exponents.sum())
