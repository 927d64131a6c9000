import base64
import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from hybridlib.display import escape, say, show, table

AWKWARD = st.text(st.sampled_from(list("ab1 \n<>&$\\*_`[]()#|{}\"'-!.:/é")), min_size=1)


def render(markdown):
    parser = MarkdownIt("commonmark").use(dollarmath_plugin)
    return BeautifulSoup(parser.render(markdown), "html.parser")


@pytest.fixture
def last_shown(monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", shown.append)
    return lambda: render(shown[-1].data)


def texts(page, selector):
    return [element.text.strip() for element in page.select(selector)]


@given(AWKWARD)
def test_escaped_text_renders_as_it_was_written(text):
    page = render(escape(text))
    assert page.text.strip() == " ".join(text.split())
    assert not page.select(":not(p, span), .math")


def test_an_indented_passage_is_prose_and_not_code(last_shown):
    say("""One **word**.

        Two.""")
    assert texts(last_shown(), "p") == ["One word.", "Two."]


def test_a_figure_has_a_caption_and_alt_text_and_is_closed(last_shown):
    figure, ax = plt.subplots()
    ax.set_facecolor("red")
    show(ax, "**Figure 1.** Red.", 'A "red" <box> for $5')

    page = last_shown()
    assert texts(page, "figure figcaption strong") == ["Figure 1."]
    assert page.img["alt"] == 'A "red" <box> for $5'
    pixels = plt.imread(io.BytesIO(base64.b64decode(page.img["src"].split(",")[1])))
    assert pixels[len(pixels) // 2, pixels.shape[1] // 2].tolist() == [1, 0, 0, 1]
    assert pixels[0, 0].tolist() == [1, 1, 1, 1]
    assert not plt.fignum_exists(figure.number)


def test_a_figure_without_alt_text_is_refused():
    with pytest.raises(ValueError, match="alternative text"):
        show(plt.Figure(), "A caption", " ")


def test_a_table_formats_by_column_and_keeps_integers_whole(last_shown):
    frame = pd.DataFrame({"n": [12345, 2], "rate": [0.0341, np.nan], "x": [1.23456e-9, 12345.6]})
    table(frame, "Rates", formats={"rate": "{:.1%}"})
    assert texts(last_shown(), "td") == ["12345", "3.4%", "1.235e-09", "2", "–", "12,346"]
    assert texts(last_shown(), "tbody th") == []


def test_a_table_shows_every_row_and_all_of_its_text(last_shown):
    sentence = "<b>$1 or $2</b> " + "long " * 40 + "\n\n*end*"
    table(pd.Series([sentence] * 100, name="<i>").rename_axis("row"), "Text")
    assert texts(last_shown(), "td") == [" ".join(sentence.split())] * 100
    assert texts(last_shown(), "tbody th")[-1] == "99"
    assert not last_shown().select("b, i, em, .math")


def test_a_format_for_an_unknown_column_is_refused():
    with pytest.raises(ValueError, match=r"\['rat'\].*\['rate'\]"):
        table(pd.DataFrame({"rate": [0.1]}), "Rates", formats={"rat": "{:.1%}"})
