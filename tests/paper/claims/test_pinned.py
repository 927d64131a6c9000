"""No verdict moves unnoticed: verdicts.csv holds each one, as the book reports it."""

import csv
from pathlib import Path

import pytest

from hybridlib.paper.claims import all_claims

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def claims():
    return [claim for part in all_claims().values() for claim in part]


def test_every_verdict_is_the_pinned_one(claims):
    with Path(__file__).with_name("verdicts.csv").open(encoding="utf-8", newline="") as file:
        pinned = [(row["verdict"], row["statement"]) for row in csv.DictReader(file)]
    assert [(claim.outcome, claim.statement) for claim in claims] == pinned


def test_claims_are_whole_sentences(claims):
    for claim in claims:
        for text in filter(None, [claim.statement, claim.ours, claim.reading, claim.rule]):
            assert text[0].isupper() or text.startswith("wSE"), text
            assert text.endswith("."), text
            assert "nan" not in text.replace("determinant", "").replace("malignant", ""), text
