"""What a view needs of the Jupyter kernel that it is made in, if there is one."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn


class Kernel:
    """Puts Panel's scripts into the notebook, and tells when a cell is run again."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._has_scripts = False
        self._on_rerun: dict[str, list[Callable[[], object]]] = {}
        shell.events.register("pre_run_cell", self._before_cell)

    def load_scripts(self) -> bool:
        """Put them into this cell's output, unless another's holds them: they take megabytes.

        Returns whether it did. They are inlined, so that no outside host is asked for them.
        """
        if self._has_scripts:
            return False
        pn.extension(inline=True)
        self._has_scripts = True
        self.on_rerun(self.forget_scripts)
        return True

    def forget_scripts(self) -> None:
        """Their output is gone, and a reloaded page would lack them. The next view brings them."""
        self._has_scripts = False

    def on_rerun(self, callback: Callable[[], object]) -> None:
        """Call this once, when the cell that is running now is run again."""
        if cell := self._shell.parent_header.get("metadata", {}).get("cellId"):
            self._on_rerun.setdefault(cell, []).append(callback)

    def _before_cell(self, info: Any) -> None:
        for callback in self._on_rerun.pop(info.cell_id, []):
            callback()


def current_kernel() -> Kernel | None:
    """None in a script, at a terminal's prompt and in a served page."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _kernel_of(shell) if hasattr(shell, "kernel") and not _is_served() else None


def _is_served() -> bool:
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


_kernel_of = cache(Kernel)
