import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from hybridlib import HybridClustering
from hybridlib.connectivity import NeighbourGraph
from hybridlib.fitting.preparation import prepare

ARM = np.repeat(range(3), 120)


def spirals():
    along = np.tile(np.linspace(0.15, 1, 120) ** 0.6, 3)
    points = along * np.exp(1j * (8 * along + 2 * np.pi * ARM / 3))
    return np.random.default_rng(0).normal(np.column_stack([points.real, points.imag]), 0.005)


def graph_of(X):
    rng = np.random.default_rng(0)
    return NeighbourGraph(prepare(X, None, True, rng), rng)


def test_the_normalised_cut_and_the_last_merge_match_the_definition():
    graph = graph_of(np.random.default_rng(1).random((200, 2)))
    edges, side = graph._edges.toarray(), graph.labels(2) == 0
    cut = edges[side][:, ~side].sum() + graph._prior_cut
    expected = cut / edges[side].sum() + cut / edges[~side].sum()
    assert graph.normalised_cut(graph.labels(2)) == pytest.approx(expected)
    assert graph.tree.values[-1] == pytest.approx(-np.log(expected))


@pytest.mark.parametrize(
    "options", [{"n_clusters": 3}, {"connectivity": True}, {"connectivity": True, "n_clusters": 3}]
)
def test_thin_spirals(options):
    model = HybridClustering(random_state=0, **options).fit(X := spirals())
    assert model.tree_.measure == "connectivity"
    assert ari(ARM, model.labels_) > 0.98
    assert ari(model.labels_, model.component_labels_[model.mixture_.predict(X)]) > 0.98


@pytest.mark.parametrize(
    "options", [{"connectivity": False}, {"measure": "SE"}, {"n_components": range(3, 6)}]
)
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The data do not support")
def test_the_graph_never_overrules_a_users_choice(options):
    model = HybridClustering(3, random_state=0, **options).fit(spirals())
    assert model.tree_.measure != "connectivity"


def test_rounding_does_not_cut_the_graph():
    X = np.random.default_rng(1).normal(size=(1500, 2))
    graph = graph_of(np.column_stack([X[:, 0], X[:, 1].round()]))
    assert max(map(graph.jump, range(2, 20))) < 2


@pytest.mark.parametrize("connectivity", ["auto", True])
@pytest.mark.parametrize("shape", [(600, 2), (400, 6)])
def test_a_flat_cloud_is_one_cluster(shape, connectivity):
    X = np.random.default_rng(0).random(shape)
    assert HybridClustering(random_state=0, connectivity=connectivity).fit(X).n_clusters_ == 1
