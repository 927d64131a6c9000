"""A Sphinx extension that adds Colab, Binder and source buttons to each page.

It does nothing unless BOOK_REPOSITORY holds the address of the repository.
"""

import os
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

BRANCH = "main"
# Colab opens a notebook alone, so it needs a copy that installs the library.
COLAB_BRANCH = "published-notebooks"
COLAB = "https://colab.research.google.com"


def name_repository(app: Sphinx, config: Config) -> None:
    if repository := os.environ.get("BOOK_REPOSITORY"):
        options = config.html_theme_options
        options["repository_url"] = repository
        options["repository_branch"] = BRANCH
        options["use_repository_button"] = options["use_source_button"] = True
        options["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
        options["launch_buttons"]["colab_url"] = COLAB


def redirect_colab(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", [group]):
            if button.get("url", "").startswith(COLAB):
                button["url"] = button["url"].replace(
                    f"/blob/{BRANCH}/", f"/blob/{COLAB_BRANCH}/"
                )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", name_repository)
    # After the theme has made its buttons.
    app.connect("html-page-context", redirect_colab, priority=600)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
