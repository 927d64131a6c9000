"""A widget whose output also carries a copy of itself, as HTML that needs no kernel."""

import json
import re
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

import anywidget
import traitlets

from hybridlib._utils.files import atomic_path

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'from "\./([\w-]+\.js)"')

_FRAGMENT = """\
<div class="hybridlib-widget"><script type="application/json">{state}</script>\
<p>This is the {title}, an interactive figure. It needs JavaScript and, in a notebook, trust.</p>\
</div><script type="module">{script}</script>"""

_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{title}</title>
<main style="max-width: 860px; margin: auto">{fragment}</main>
</html>
"""


@cache
def _read(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _with_imports(module: str) -> dict[str, str]:
    """Return the source of a module and of all that it imports, each after its own imports."""
    source = _read(f"js/{module}")
    sources: dict[str, str] = {}
    for imported in _IMPORT.findall(source):
        sources |= _with_imports(imported)
    return sources | {module: source}


class PortableWidget(anywidget.AnyWidget):
    """The base of both widgets. A subclass names its JavaScript module and gives it `_data`."""

    _entry: ClassVar[str]
    _title: ClassVar[str]

    _esm = _read("js/loader.js")
    _modules: Any = traitlets.List().tag(sync=True)
    _style = traitlets.Unicode(_read("widgets.css")).tag(sync=True)
    _data = traitlets.Dict().tag(sync=True)
    # ipywidgets 7 defines this, and IPython would call it in place of _repr_mimebundle_.
    _ipython_display_ = None

    def __init__(self, **traits: Any) -> None:
        super().__init__(_modules=list(_with_imports(self._entry).items()), **traits)

    def to_html(self) -> str:
        """Return the widget as it stands, as HTML to put in any page. It needs no network."""
        plumbing = {*anywidget.AnyWidget.class_trait_names(), "_esm", "_anywidget_id"}
        state = {name: getattr(self, name) for name in self.keys if name not in plumbing}
        # With no "<" left, nothing in a user's text can end the script element.
        text = json.dumps(state, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        script = _read("js/loader.js") + _read("js/static.js")
        return _FRAGMENT.format(state=text, title=self._title, script=script)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the widget as it stands to one HTML file, which opens in any browser."""
        page = _PAGE.format(title=self._title.capitalize(), fragment=self.to_html())
        with atomic_path(Path(path)) as temporary:
            temporary.write_text(page, encoding="utf-8")

    def __repr__(self) -> str:
        return f"<{self._title}>"

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        return {**data, "text/html": self.to_html()}, metadata
