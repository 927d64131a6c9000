"""Verdicts must follow the numbers: made-up results that agree or disagree should flip them."""

import pkgutil

import numpy as np
import pandas as pd
import pytest

from hybridlib import Mixture
from hybridlib.paper import claims
from hybridlib.paper.claims import PARTS, Claim, Verdict, cancer, elbows, yeast
from hybridlib.paper.sensitivity import load_sensitivity


def verdict_on(words, found):
    (claim,) = [claim for claim in found if words in claim.statement]
    return claim.verdict


def test_every_module_of_claims_is_gathered():
    modules = {module.name for module in pkgutil.iter_modules(claims.__path__)}
    assert modules - {"claim"} == set(PARTS)


def test_a_reading_must_be_stated():
    with pytest.raises(ValueError, match="State the reading"):
        Claim("Figure 1", "It is so.", "1", "1", Verdict.of(False, under_reading=True))


def runs_of(gaussian, t):
    rows = [("gaussian", seed, *run) for seed, run in enumerate(gaussian)]
    rows += [("t", seed, *run) for seed, run in enumerate(t)]
    return pd.DataFrame(rows, columns=["family", "seed", "n_components", "minimum"])


def test_yeast_verdicts_follow_the_runs():
    agreeing = runs_of([(5, 0.07), (5, 0.08), (4, 0.06)], [(3, 21 / 626)] * 3)
    disagreeing = runs_of([(4, 0.02), (4, 0.03), (5, 0.06)], [(4, 0.05)] * 3)
    assert {claim.verdict for claim in yeast.run_claims(agreeing)} == {Verdict.HOLDS}
    assert {claim.verdict for claim in yeast.run_claims(disagreeing)} == {Verdict.DOES_NOT_HOLD}


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        ("baseline", Verdict.HOLDS),
        ("equal priors", Verdict.UNDER_A_READING),
        ("2 folds", Verdict.DOES_NOT_HOLD),
    ],
)
def test_cancer_verdicts_follow_the_variant_that_agrees(variant, expected):
    table = load_sensitivity()
    agrees = table["setting"] == variant
    table["rate"] = np.where(agrees, 0.05, 0.12)
    table["excess"] = 0.1 * (agrees & table["measure"].isin(["SE", "JS", "Err"]))
    table["columns"] = np.where(agrees, (table["repetition"] % 30).astype(str), "0")
    table["n_features"] = np.where(agrees, 3 + table["repetition"] % 7, 5)
    found = cancer.table_claims(table)
    for words in ("misclassify 5%", "do better than", "Every feature", "three to nine"):
        assert verdict_on(words, found) == expected


@pytest.mark.parametrize(
    ("means", "expected"),
    [([0, 1, 50, 51, 100], Verdict.UNDER_A_READING), ([0, 1, 2, 3, 100], Verdict.DOES_NOT_HOLD)],
)
def test_the_elbow_verdict_follows_the_mixtures(means, expected):
    mixture = Mixture([0.2] * 5, np.reshape(means, (5, 1)), np.ones((5, 1, 1)))
    assert elbows._elbow_at_three("KLinf", [mixture]).verdict == expected
