"""Loads the folders `solver/` and `viewer/` as `tdesign.solver` and `tdesign.viewer`.

Users often call a file of their own `solver.py` or `viewer.py`, which hides a package of that name.
So the two packages are found by their place on disk, beside this one. Within each, the modules
import each other relatively. In the viewer's modules, `from solver... import` always means ours.

The short names still work where no user's file hides them. On `import solver`, that package's
`__init__.py` puts `tdesign.solver` in its own place, and the finder below does the same for each
submodule. Both names then give the same objects, and pickles that use the short names still load.
"""

import builtins
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

_PACKAGES = ("solver", "viewer")
_MOVED = {
    "tdesign.solver.objective": "tdesign.solver.cost.objective",
    "tdesign.solver.unknowns": "tdesign.solver.cost.unknowns",
    "tdesign.solver.status": "tdesign.solver.support.status",
    "tdesign.solver.weighing": "tdesign.solver.operations.weighing",
}
"""Pickles from earlier releases name the modules on the left."""


class ImportNames:
    """A finder and loader for `sys.meta_path`. It leaves every other import alone."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        top, _, rest = name.partition(".")
        if top == "tdesign" and rest in _PACKAGES:
            return spec_from_file_location(name, Path(__file__).parents[1] / rest / "__init__.py")
        if name.startswith("tdesign.viewer.") and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _ViewerLoader(name, spec.origin) if spec.origin else spec.loader
            return spec
        is_ours = top in _PACKAGES and sys.modules.get(top) is sys.modules.get(f"tdesign.{top}", 0)
        if name in _MOVED or (is_ours and rest and find_spec(f"tdesign.{name}")):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make a placeholder, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        sys.modules[name] = import_module(_MOVED.get(name, f"tdesign.{name}"))


class _ViewerLoader(SourceFileLoader):
    """Runs a module of the viewer with an `import` statement that finds our own `solver`."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _VIEWER_BUILTINS
        super().exec_module(module)


def _import(name: str, *arguments: Any, **keywords: Any) -> ModuleType:
    is_solver = name.partition(".")[0] == "solver"
    return builtins.__import__(f"tdesign.{name}" if is_solver else name, *arguments, **keywords)


_VIEWER_BUILTINS = vars(builtins) | {"__import__": _import}
sys.meta_path.insert(0, ImportNames())
