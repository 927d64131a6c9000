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
    log2_1p,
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


@njit
def evaluate_log2_1p(numbers):
    for block in range(len(numbers)):
        store(numbers, (block,), log2_1p(load(numbers, (block,))))


def test_log2_1p_keeps_the_digits_of_tiny_numbers():
    numbers = np.append(np.logspace(-300, 300, 50 * LANES), np.linspace(0, 9, 50 * LANES))
    evaluate_log2_1p(logs := numbers.reshape(-1, LANES).copy())
    np.testing.assert_allclose(logs.ravel(), np.log1p(numbers) / np.log(2), rtol=1e-12)
