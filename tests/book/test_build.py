"""The book's configuration, tried on a book of one page: what must fail a build does."""

import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
KERNEL = {"name": "python3", "language": "python", "display_name": "Python 3"}


@pytest.fixture
def build(tmp_path):
    shutil.copy(ROOT / "_config.yml", tmp_path)
    for folder in ("book/_ext", "book/_static"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/page\n")

    def build(code, **metadata):
        cells = [new_markdown_cell("# Page"), new_code_cell(code, metadata=metadata)]
        notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        nbformat.write(notebook, tmp_path / "book" / "page.ipynb")
        command = [Path(sys.executable).with_name("jupyter-book"), "build", tmp_path, "--all", "-W"]
        return subprocess.run(command, capture_output=True, text=True)

    return build


@pytest.mark.parametrize(
    ("code", "message"),
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('!')", "stderr was found")],
)
def test_an_error_or_a_warning_fails_the_build_even_in_a_solution(build, code, message):
    result = build(code, tags=["solution"])
    assert result.returncode != 0
    assert message in result.stderr


def test_a_users_text_stays_text(build, tmp_path, open_page):
    text = r"</script><b>$a$ *x* \(y\) `z` [l](u) {doc}`index` &amp; www.example.com"
    code = f"""
import matplotlib.pyplot as plt, pandas as pd
from hybridlib.display import escape, say, show, table
text = {text!r}
say("$x$")
say(escape(text))
show(plt.figure(), escape(text), text)
table(pd.DataFrame({{text: [text]}}), escape(text))
"""
    result = build(code)
    assert result.returncode == 0, result.stderr

    page = open_page((tmp_path / "_build" / "html" / "book" / "page.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    output = page.locator(".cell_output")
    assert output.locator("mjx-container").count() == 1
    assert output.locator("p, th, td").all_text_contents()[1:] == [text] * 5
    assert output.locator("img").get_attribute("alt") == text
