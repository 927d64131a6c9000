"""The EM stepper, whose EM in JavaScript is held to the library's."""

import numpy as np
import pandas as pd
import pytest

from hybridlib import fit_em
from hybridlib.datasets import load_faithful
from hybridlib.display import EMStepper

expect = pytest.importorskip("playwright.sync_api").expect

ROWS = np.random.default_rng(0).normal(size=(20, 2))


def log_likelihood(reader):
    return float(reader.settle().get_attribute("data-log-likelihood"))


def centre(handle):
    box = handle.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"X": np.c_[ROWS, ROWS]}, "two columns"),
        ({"X": np.tile(ROWS, (101, 1))}, "2,000 rows"),
        ({"X": ROWS * [1, 0]}, "constant"),
        ({"n_components": 10}, "n_components"),
        ({"means": [1, 2]}, "means"),
        ({"means": [[1, np.nan]]}, "means"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        EMStepper(**arguments)


def test_the_poor_start_stays_stuck_however_long_em_runs():
    steppers = [EMStepper(means=means) for means in EMStepper()._data["starts"].values()]
    good, poor = (fit_em(s._rows, s.start, max_iter=2000, tol=0).log_likelihood for s in steppers)
    assert poor < good - 50


def test_each_step_is_the_librarys(read):
    X = pd.DataFrame(load_faithful()).set_axis(["<b>x</b>", "wait"], axis=1)
    stepper = EMStepper(X, 4)
    reader = read(stepper)
    expect(reader.find("text.label").first).to_have_text("<b>x</b>")
    for n in range(4):
        stepper._steps = 2 * n
        expected = pytest.approx(stepper.mixture.logpdf(X).sum(), rel=1e-9)
        assert log_likelihood(reader) == expected
        reader.press("E-step")
        assert log_likelihood(reader) == expected
        reader.page.keyboard.press("Enter")  # The focus has moved on to the M-step.


def test_a_good_start_converges_and_a_poor_one_sticks(read):
    reader = read(EMStepper(), phone=True, dark=True)
    reader.press("Run")
    expect(reader.find(".caption")).to_contain_text("Converged")
    reader.press("Poor start")
    reader.press("Run")
    expect(reader.find(".caption")).to_contain_text("Stuck")
    expect(reader.find(".earlier")).to_have_count(1)
    assert reader.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_mean_follows_the_pointer_and_the_keys_on_a_scaled_slide(read):
    reader = read(EMStepper())
    reader.page.evaluate("document.querySelector('main').style.scale = 0.5")
    handle = reader.find(".handle").first
    start, before = centre(handle), log_likelihood(reader)
    reader.drag(handle, 30, -20)
    assert centre(handle) - start == pytest.approx([30, -20], abs=1)
    assert log_likelihood(reader) != before
    handle.press("ArrowLeft")
    assert centre(handle) - start == pytest.approx([26, -20], abs=1)


def test_on_paper_it_shows_both_runs_within_the_page(read):
    reader = read(EMStepper())
    reader.page.emulate_media(media="print")
    expect(reader.find(".caption")).to_contain_text("Stuck")
    reader.page.set_viewport_size({"width": 500, "height": 700})
    assert reader.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
