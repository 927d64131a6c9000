import numpy as np
import pytest

from hybridlib import Mixture


@pytest.fixture(scope="session")
def random_mixture():
    def make(seed, d=2, K=4, spread=2.0, dof=None):
        rng = np.random.default_rng(seed)
        roots = rng.normal(size=(K, d, d + 4))
        covariances = roots @ roots.transpose(0, 2, 1) / (d + 4)
        weights = rng.dirichlet(np.full(K, 5))
        dofs = None if dof is None else rng.choice(dof, K)
        return Mixture(weights, spread * rng.normal(size=(K, d)), covariances, dofs)

    return make
