import pytest

from hybridlib.paper.claims import Verdict, properties
from hybridlib.paper.properties import paper_table


@pytest.fixture(scope="module")
def claims():
    return properties.claims()


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        ("Bhat has the properties", Verdict.HOLDS),
        ("JS has the properties", Verdict.DOES_NOT_HOLD),
        ("Err has the properties", Verdict.UNDER_A_READING),
        ("KLinf has the properties", Verdict.DOES_NOT_HOLD),
        ("KLinf has all six", Verdict.DOES_NOT_HOLD),
        ("None of the six", Verdict.HOLDS),
        ("Background noise", Verdict.HOLDS),
        ("One mode, two widths", Verdict.UNDER_A_READING),
        ("Relative weights", Verdict.UNDER_A_READING),
        ("Err passes over", Verdict.HOLDS),
        ("SE ranges", Verdict.DOES_NOT_HOLD),
        ("wSE ranges", Verdict.DOES_NOT_HOLD),
        ("JS is a weighted", Verdict.HOLDS),
        ("The Bhattacharyya distance is an f-divergence", Verdict.UNDER_A_READING),
        ("The Bhattacharyya distance of two", Verdict.HOLDS),
        ("The general formula", Verdict.UNDER_A_READING),
        ("The formula in a", Verdict.UNDER_A_READING),
        ("As a goes to 0", Verdict.DOES_NOT_HOLD),
        ("Bhat, KLdiv and KLinf keep", Verdict.HOLDS),
    ],
)
def test_verdicts_are_those_that_the_mathematics_gives(claims, words, verdict):
    assert [claim.verdict for claim in claims if claim.statement.startswith(words)] == [verdict]


def test_a_verdict_follows_what_the_paper_states(monkeypatch):
    corrected = paper_table()
    corrected.loc["KLinf", "Noise"] = "fails"
    monkeypatch.setattr(properties, "paper_table", lambda: corrected)
    rows = [claim for claim in properties.claims() if claim.where == "Table 1"]
    assert rows[-1].verdict == Verdict.HOLDS
