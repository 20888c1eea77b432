"""The near-extremal start that Xiao and An use. It is shipped for their paper's four sizes."""

import math

from ..numerics.sphere import Points
from ..support.progress import Progress
from .determinant import maximise_determinant
from .square import SquareStart


class Extremal(SquareStart):
    name = "extremal"
    label = "Extremal"
    recipe = 1

    def compute(self, n_points: int, progress: Progress) -> Points:
        # Small systems settle sooner, and for large ones each step is slow.
        steps = min(60, 5 * math.isqrt(n_points) // 2) if n_points <= 64**2 else 35
        return maximise_determinant(n_points, steps, progress)[0]

    def memory_needed(self, n_points: int) -> int:
        return 8 * n_points**2  # Two single-precision matrices exist during a line search.
