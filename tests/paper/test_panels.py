import numpy as np
import pytest
from scipy.special import entr
from scipy.stats import norm

from hybridlib.paper.panels import PANELS, appendix_b, normal_mixture

X, STEP = np.linspace(-150, 150, 150_001, retstep=True)


def by_quadrature(panel, measure, pair):
    """The paper's formula, summed on a fine grid."""
    mixture = panel.mixture
    parts = norm.pdf(X[:, None], mixture.means[:, 0], mixture.covariances[:, 0, 0] ** 0.5)
    x, y = ((parts * mixture.weights)[:, list(panel.groups[k])].sum(axis=1) for k in pair)
    a, b = x.sum() * STEP, y.sum() * STEP
    p, q = x / a, y / b
    log_ratio = np.log(p + 1e-300) - np.log(q + 1e-300)
    informations = p @ log_ratio * STEP, -q @ log_ratio * STEP
    return {
        "SE": (entr(x + y) - entr(x) - entr(y)).sum() * STEP,
        "JS": (entr((x + y) / (a + b)) - (a * entr(p) + b * entr(q)) / (a + b)).sum() * STEP,
        "Err": 1 - np.minimum(x, y).sum() * STEP / (a + b),
        "Bhat": -min(a, b) * np.log(np.sqrt(p * q).sum() * STEP),
        "KLdiv": min(a, b) * sum(informations),
        "KLinf": min(a, b) * min(informations),
    }[measure]


@pytest.mark.parametrize("letter", "abcdef")
def test_both_sides_of_each_inequality_match_quadrature(letter):
    panel = PANELS[letter]
    for stated in panel.inequalities:
        for pair in (stated.closer, stated.farther):
            expected = by_quadrature(panel, stated.measure, pair)
            assert panel.value(stated.measure, pair) == pytest.approx(expected, rel=2e-3)


def test_every_inequality_holds_if_sigma_is_a_deviation():
    table = appendix_b()
    assert table["holds"].all()
    assert set(table["panel"]) == set("abcdef")
    assert list(table.loc[0, ["left", "right"]]) == pytest.approx([3**2 / 8, 3.1**2 / 8])


def test_two_fail_if_sigma_is_a_variance():
    table = appendix_b(sigma_is_variance=True)
    assert list(table["panel"][~table["holds"]]) == ["d", "f"]


def test_a_negative_deviation_is_refused():
    with pytest.raises(ValueError, match="deviations must be positive"):
        normal_mixture([1], [0], [-1])
