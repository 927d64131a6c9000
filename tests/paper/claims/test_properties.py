"""The counter-examples against closed forms. Their verdicts are pinned in test_pinned.py."""

import re

import numpy as np
import pytest
from scipy import integrate, stats

from hybridlib import dissimilarity
from hybridlib.paper import table_1
from hybridlib.paper.claims import Outcome, properties
from hybridlib.paper.panels import normal_mixture
from hybridlib.paper.properties import paper_table

pytestmark = pytest.mark.slow


def claim_on(words):
    (found,) = [claim for claim in properties.claims() if words in claim.statement]
    return found


def test_js_and_err_need_opposite_conventions_and_klinf_has_none():
    matches = table_1.matching_rows()
    assert matches.columns[matches.loc["JS"]].tolist() == ["any weights"]
    assert matches.columns[matches.loc["Err"]].tolist() == ["equal weights"]
    assert not matches.loc["KLinf"].any()


def test_a_verdict_follows_what_the_paper_states(monkeypatch):
    misprinted = paper_table()
    misprinted.loc["Bhat", "Noise"] = "holds"
    monkeypatch.setattr(table_1, "paper_table", lambda: misprinted)
    assert claim_on("Bhat has just").outcome is Outcome.DOES_NOT_HOLD


def test_the_squared_difference_has_its_closed_form():
    own = 1 / (2 * np.sqrt(np.pi))
    expected = [2 * own * (1 - np.exp(-(3**2) / 4)), own]
    figures = re.findall(r"\d\.\d+", claim_on("without the Noise property").ours)
    assert list(map(float, figures)) == pytest.approx(expected, abs=1e-4)


def test_err_less_the_larger_share_is_the_stated_f_divergence():
    k, l = stats.norm(0, 1), stats.norm(1.5, 0.7)  # noqa: E741
    divergence, _ = integrate.quad(
        lambda x: l.pdf(x) * (0.3 - min(0.7 * k.pdf(x) / l.pdf(x), 0.3)), -8, 10, limit=200
    )
    err = dissimilarity(normal_mixture([0.7, 0.3], [0, 1.5], [1, 0.7]), 0, 1, "Err")
    assert err - 0.7 == pytest.approx(divergence, abs=1e-4)
