"""The solver's internal names that the viewer uses. Other programs must not rely on them."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.frontend import *  # noqa: F403
else:
    from .solver.frontend import *  # noqa: F403
