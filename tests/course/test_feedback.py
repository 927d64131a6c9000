import numpy as np
import pytest

from hybridlib.course import check, feedback
from hybridlib.course.feedback import WrongAnswer, require_close


@pytest.fixture(autouse=True)
def one_exercise(monkeypatch):
    def squares(function):
        x = np.array([2.0, 3.0, 5.0])
        require_close(function(x), x**2, "The square", {"That doubles it.": 2 * x})

    monkeypatch.setattr(feedback, "chapters", lambda: ["sums"])
    monkeypatch.setattr(feedback, "checks_of", lambda chapter: {"sums.squares": squares})


@pytest.mark.parametrize(
    ("answer", "outcome", "message"),
    [
        (lambda x: x * x, "passed", ""),
        (lambda x: ..., "unanswered", "Replace"),
        (lambda x: (..., 1), "unanswered", "Replace"),
        (..., "unanswered", "Replace"),
        (lambda x: None, "wrong", "return"),
        (lambda x: x + x, "wrong", "doubles"),
        (lambda x: x**3, "wrong", "too high in 3 of 3"),
        (lambda x: np.minimum(x * x, 9), "wrong", "too low in 1 of 3"),
        (lambda x: x @ x, "wrong", "shape (3,)"),
        (lambda x: x * np.nan, "wrong", "NaN"),
        (lambda x: "four", "wrong", "numeric"),
        (lambda x: x[7], "wrong", "IndexError"),
    ],
)
def test_says_what_is_wrong_and_not_what_is_right(answer, outcome, message):
    result = check("sums.squares", answer)
    assert (result.outcome, bool(result)) == (outcome, outcome == "passed")
    assert message in result.message
    assert "25" not in result.message


def test_a_number_is_not_broadcast_to_pass():
    with pytest.raises(WrongAnswer, match="shape"):
        require_close(1.0, [1.0, 1.0], "The weights")


def test_a_students_text_stays_text():
    def broken(x):
        raise ValueError("<b>")

    assert "&lt;b&gt;" in check("sums.squares", broken)._repr_html_()[0]


@pytest.mark.parametrize(("name", "hint"), [("sums.cubes", "sums.squares"), ("sum.x", "'sums'")])
def test_an_unknown_exercise_lists_the_known_ones(name, hint):
    with pytest.raises(ValueError, match=hint):
        check(name, 1)
