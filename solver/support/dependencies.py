"""Importing a public name, and saying which dependency is missing if that fails."""

import re
from importlib import import_module
from typing import Any


def load_export(module: str, name: str) -> Any:
    """Import a public name. If a dependency is missing, return a function that says so when called.

    Raising at once would break `from tdesign import *` and `help(tdesign)` for someone who
    installed NumPy alone in order to use `lookup`.
    """
    try:
        return getattr(import_module(module), name)
    except ModuleNotFoundError as error:
        explanation = explained(error)

    def refuse(*arguments: object, **keywords: object) -> None:
        raise explanation

    return refuse


def explained(error: ModuleNotFoundError) -> ModuleNotFoundError:
    """Return an error that names every dependency of tdesign that is missing, and how to get it."""
    import shlex
    from importlib import metadata

    missing = []
    for tdesign in metadata.distributions(name="tdesign"):
        needed = [each for each in tdesign.requires or () if "extra ==" not in each]
        names = (re.split(r"[^\w.-]", each)[0] for each in needed)
        missing = [
            shlex.quote(requirement).replace("'", '"')  # Double quotes work in every shell.
            for requirement, name in zip(needed, names, strict=True)
            if not any(metadata.distributions(name=name))
        ]
    return ModuleNotFoundError(
        f"This part of tdesign needs {error.name}, which is not installed. With NumPy alone, only "
        "the catalogue works. To get the rest, run: pip install "
        f"{' '.join(missing) or error.name}",
        name=error.name,
    )
