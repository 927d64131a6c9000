"""DEMP and the ridgeline ratio against R's fpc, and SE against mclust, on the same mixtures.

Both packages estimate from rows, so they are given many, drawn from the mixture.
"""

import os
import shutil
import subprocess

import numpy as np
import pytest

from hybridlib import merge
from hybridlib.measures import Pairs

pytestmark = pytest.mark.slow

K, D, N_ROWS = 5, 2, 8_000
SCRIPT = f"""
numbers <- function(name) scan(name, quiet = TRUE)
X <- matrix(numbers("X"), ncol = {D}, byrow = TRUE)
z <- matrix(numbers("z"), ncol = {K}, byrow = TRUE)
for (method in c("demp", "ridge.ratio")) {{
  result <- fpc::mergenormals(
    X, clustering = max.col(z, "first"), probs = numbers("weights"),
    muarray = matrix(numbers("means"), nrow = {D}),
    Sigmaarray = array(numbers("covariances"), c({D}, {D}, {K})),
    z = z, method = method, numberstop = 2, by = 0.005)
  write(result$orig.decisionmatrix, paste0(method, ".matrix"), 1)
  write(result$valuemerged, paste0(method, ".values"), 1)
  write(result$mergedtonumbers - 1, paste0(method, ".cut"), 1)
}}
fit <- structure(list(G = {K}, z = z, data = X), class = "Mclust")
steps <- mclust::clustCombi(fit)$combiM
members <- diag({K})
for (k in ({K} - 1):2) {{
  members <- steps[[k]] %*% members
  write(apply(members, 2, which.max), paste0("combi.", k), 1)
}}
"""


@pytest.fixture(scope="module")
def rscript():
    path = shutil.which("Rscript")
    probe = [path, "-e", "for (name in c('fpc', 'mclust', 'mvtnorm')) find.package(name)"]
    if path and subprocess.run(probe, capture_output=True).returncode == 0:
        return path
    reason = "R was not found with fpc, mclust and mvtnorm (Debian: r-cran-fpc, r-cran-mvtnorm)"
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module", params=range(2))
def case(request, rscript, random_mixture, tmp_path_factory):
    """A mixture, and a function that reads one of R's results for it."""
    mixture, folder = random_mixture(request.param, D, K, spread=2.5), tmp_path_factory.mktemp("r")
    X = mixture.sample(N_ROWS, random_state=0)
    inputs = {name: getattr(mixture, name) for name in ("weights", "means", "covariances")}
    for name, values in (inputs | {"X": X, "z": mixture.predict_proba(X)}).items():
        np.savetxt(folder / name, values.ravel())
    (folder / "peers.R").write_text(SCRIPT)
    run = subprocess.run([rscript, "peers.R"], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return mixture, lambda name: np.loadtxt(folder / name)


def together(cut):
    return np.equal.outer(cut, cut).tolist()


@pytest.mark.parametrize(
    ("ours", "theirs", "tolerance"), [("DEMP", "demp", 0.02), ("ridgeline", "ridge.ratio", 0.002)]
)
def test_values_between_components_match_fpc(case, ours, theirs, tolerance):
    mixture, read = case
    upper = np.triu_indices(K, 1)
    expected = 1 - read(f"{theirs}.matrix").reshape(K, K)[upper]
    assert Pairs(mixture).matrix(measure=ours)[upper] == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(("ours", "theirs"), [("DEMP", "demp"), ("ridgeline", "ridge.ratio")])
def test_merges_match_fpc(case, ours, theirs):
    mixture, read = case
    tree = merge(mixture, ours)
    assert tree.values[:-1] == pytest.approx(1 - read(f"{theirs}.values"), abs=0.03)
    assert together(tree.cut(2)) == together(read(f"{theirs}.cut"))


def test_se_merges_in_the_order_of_clustcombi(case):
    mixture, read = case
    tree = merge(mixture, "SE")
    for n_clusters in range(2, K):
        assert together(tree.cut(n_clusters)) == together(read(f"combi.{n_clusters}"))
