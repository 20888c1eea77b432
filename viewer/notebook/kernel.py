"""Access to the Jupyter kernel, if any, in which a view is created."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn


class Kernel:
    """Loads Panel's JavaScript into the notebook, and runs callbacks when a cell is run again."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._has_scripts = False
        self._on_rerun: dict[str, list[Callable[[], object]]] = {}
        shell.events.register("pre_run_cell", self._before_cell)

    def load_scripts(self) -> bool:
        """Put Panel's scripts (megabytes) into this cell's output, unless another cell has them.

        Return whether they were added. They are inlined, so the browser contacts no outside host.
        """
        if self._has_scripts:
            return False
        pn.extension(inline=True)
        self._has_scripts = True
        self.on_rerun(self.forget_scripts)
        return True

    def forget_scripts(self) -> None:
        """Note that the output holding Panel's scripts is gone, so the next view reloads them."""
        self._has_scripts = False

    def on_rerun(self, callback: Callable[[], object]) -> None:
        """Register `callback` to be called once, when the current cell is next run."""
        if cell := self._shell.parent_header.get("metadata", {}).get("cellId"):
            self._on_rerun.setdefault(cell, []).append(callback)

    def _before_cell(self, info: Any) -> None:
        for callback in self._on_rerun.pop(info.cell_id, []):
            callback()


def current_kernel() -> Kernel | None:
    """Return the Jupyter kernel, or None in a script, a terminal session or a served page."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _kernel_of(shell) if hasattr(shell, "kernel") and not _is_served() else None


def _is_served() -> bool:
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


_kernel_of = cache(Kernel)
