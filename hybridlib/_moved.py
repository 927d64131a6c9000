"""Where the modules and names of earlier releases are now, so that old imports and pickles work."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# An old module, and the one that now has its names. All are relative to the package.
MODULES = {
    "checks": "_utils.checks",
    "display.property_plots": "paper.plots.properties",
    "display.report_plots": "report.plots",
    "display.study_plots": "paper.plots.study",
    "fitting.candidates": "fitting.results",
    "measures.rules": "measures._integration.quadrature",
    "paper.study.chapters": "paper.study.plans",
}

# A single name that went elsewhere. If its old module still exists, it needs `forward_from`.
NAMES = {
    "display.PropertyPlayground": "paper.playground:PropertyPlayground",
    "display.widgets.PropertyPlayground": "paper.playground:PropertyPlayground",
    "paper.probes.Path": "paper.probes:ProbeSequence",
    "paper.study.chapters.momentum_differences": "paper.study.momentum:momentum_differences",
}


def forward_from(module: str) -> Callable[[str], Any]:
    """Return a ``__getattr__`` with which `module` finds what it used to hold."""

    def find(name: str) -> Any:
        old = _relative(f"{module}.{name}")
        if old in NAMES:
            return resolve_name(f"hybridlib.{NAMES[old]}")
        if old in MODULES:
            return import_module(f"hybridlib.{old}")
        if _relative(module) in MODULES:
            return getattr(import_module(f"hybridlib.{MODULES[_relative(module)]}"), name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _relative(name: str) -> str:
    return name.removeprefix("hybridlib.")


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_old = name.startswith("hybridlib.") and _relative(name) in MODULES
        return ModuleSpec(name, self) if is_old else None

    def exec_module(self, module: ModuleType) -> None:
        new = import_module(f"hybridlib.{MODULES[_relative(module.__name__)]}")
        # Copied as well as forwarded, for dir() and "import *".
        vars(module).update({k: v for k, v in vars(new).items() if not k.startswith("_")})
        vars(module)["__getattr__"] = forward_from(module.__name__)


sys.meta_path.append(_OldModules())
