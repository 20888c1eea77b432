"""One way to answer a request, with its estimated cost."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..catalogue.storage import IndexRow

if TYPE_CHECKING:
    from ..multistart.goal import Goal
    from ..problem import Problem

PATIENCE = 10.0
"""Unless `seconds` is given, `get` chooses no search that is estimated to take longer than this."""
QUICK_WORK = 6.0
"""Unless `seconds` is given, a search of `get` gets this many estimated seconds on one core."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Route:
    """A catalogue entry, one run or a search. Exactly one of `entry`, `problem`, `goal` is set."""

    entry: IndexRow | None = None
    problem: "Problem | None" = None
    goal: "Goal | None" = None
    n_points: int
    """The number of points or, for a search, the least number that it tries."""
    seconds: float = 0
    """A rough estimate of the time on one core."""
    notes: tuple[str, ...] = ()
