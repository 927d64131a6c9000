"""The reference pages' examples run, and the API pages leave no public name out."""

import doctest
import re
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

REFERENCE = Path(__file__).parents[1] / "book" / "reference"
API_PAGES = sorted(REFERENCE.glob("api/*.md"))
PUBLIC = ["", ".fitting", ".measures", ".merging", ".tables", ".display", ".report", ".course"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [*API_PAGES, REFERENCE / "contributing.md"], ids=lambda p: p.stem)
def test_the_example_prints_what_the_page_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(blocks(page, "pycon"))
    example = doctest.DocTestParser().get_doctest(text, {}, page.stem, str(page), 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    plt.close("all")
    assert attempted and not failed


def test_the_examples_of_the_measures_page_run():
    exec("\n".join(blocks(REFERENCE / "measures.md", "python")), names := {})
    assert names["tree"].cut(2).tolist() == [0, 0, 1]


def documented():
    """Yield the objects that the pages' autodoc directives name."""
    text = "".join(block for page in API_PAGES for block in blocks(page, r"\{eval-rst\}"))
    for kind, name, members in re.findall(r"auto(\w+):: (\S+)\n(?: +:members:(.*))?", text):
        if kind == "module":
            module = import_module(name)
            listed = re.findall(r"\w+", members) or getattr(module, "__all__", [])
            yield from (getattr(module, each) for each in listed)
        else:
            module, _, member = name.rpartition(".")
            yield getattr(import_module(module), member)


def test_every_public_function_and_class_is_on_a_page():
    known = list(filter(callable, documented()))
    modules = [import_module(f"hybridlib{name}") for name in PUBLIC]
    public = [getattr(module, name) for module in modules for name in module.__all__]
    assert [each for each in public if callable(each) and each not in known] == []


def test_the_index_links_to_every_page():
    linked = re.findall(r"\]\(api/(.*?)\)", (REFERENCE / "api.md").read_text("utf-8"))
    assert sorted(linked) == [page.name for page in API_PAGES]
