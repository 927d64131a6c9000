import pytest

from hybridlib.course import Commentary
from hybridlib.display.notebook import collect_markdown


def test_at_the_defaults_it_is_silent_until_a_result_differs():
    with collect_markdown() as shown:
        commentary = Commentary({"seed": 0, "other": 1}, seed=0)
    assert shown == []
    commentary.check(True, "true")
    with pytest.warns(UserWarning, match="BIC chooses four"):
        commentary.check(False, "BIC chooses four")


def test_other_parameters_draw_one_notice_and_no_checks():
    with collect_markdown() as shown:
        commentary = Commentary({"seed": 3, "measure": "SE", "n": 1}, seed=0, measure="JS", n=1)
    (notice,) = shown
    assert "`seed = 0`, `measure = 'JS'`." in notice
    assert not commentary.applies
    commentary.check(False, "not said of this run")
