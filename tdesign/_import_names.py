"""Loads the folders `solver/` and `viewer/` as `tdesign.solver` and `tdesign.viewer`.

Users often call a file of their own `solver.py` or `viewer.py`, which hides a package of that name.
So the two packages are found by their place on disk, beside this one. Their modules import each
other relatively, and the viewer reaches the solver through `tdesign`.

The short names still work where no user's file hides them. On `import solver`, that package's
`__init__.py` puts `tdesign.solver` in its own place, and the finder below does the same for each
submodule. Both names then give the same objects, and pickles that use the short names still load.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

_PACKAGES = ("solver", "viewer")


class ImportNames:
    """A finder and loader for `sys.meta_path`. It leaves every other import alone."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        top, _, rest = name.partition(".")
        if top == "tdesign" and rest in _PACKAGES:
            return spec_from_file_location(name, Path(__file__).parents[1] / rest / "__init__.py")
        is_ours = top in _PACKAGES and sys.modules.get(top) is sys.modules.get(f"tdesign.{top}", 0)
        if is_ours and rest and find_spec(f"tdesign.{name}"):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make a placeholder, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"tdesign.{module.__name__}")


sys.meta_path.insert(0, ImportNames())
