import matplotlib.pyplot as plt
import numpy as np
import pytest

from hybridlib import Mixture
from hybridlib.merging import Merge
from hybridlib.paper.plots.merging import by_heaviest, plot_bulk, plot_subclusters

MIXTURE = Mixture([0.2, 0.5, 0.3], [[0, 0], [0, 0], [20, 20]], [np.eye(2) * v for v in (9, 1, 1)])
ROWS = np.random.default_rng(0).normal(size=(200, 2)) + np.repeat([[0], [20]], 100, axis=0)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_a_cluster_takes_the_number_of_its_heaviest_component():
    assert by_heaviest(MIXTURE, [0, 0, 1]).tolist() == [1, 1, 2]


def test_a_row_beyond_the_frame_is_an_arrow_on_the_edge_that_faces_it():
    ax = plot_bulk(np.vstack([ROWS, [-1000, 10]]), np.zeros(201, dtype=int))
    (arrow,) = ax.texts
    assert ax.get_xlim()[0] > -50
    assert arrow.xy == pytest.approx([ax.get_xlim()[0], 10], abs=1)


def test_components_with_one_mean_get_numbers_apart_and_the_merged_pair_is_linked():
    ax = plot_subclusters(ROWS, MIXTURE, [0, 0, 1], Merge((0,), (1,), 0.0))
    places = np.array([text.get_position() for text in ax.texts])
    assert [text.get_text() for text in ax.texts] == ["0", "1", "2"]
    assert np.linalg.norm(places[0] - places[1]) > 0.1 * np.ptp(ax.get_xlim())
    (link,) = ax.lines
    assert link.get_xydata() == pytest.approx(places[:2])
