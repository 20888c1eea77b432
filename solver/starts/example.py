"""Starts for demonstrations. They are not meant for finding designs."""

import numpy as np

from ..numerics.sphere import Points, as_points

PAPER_EXAMPLE = as_points(
    [
        (0, 0, 1),
        (0.9872, 0, -0.1595),
        (-0.3977, 0.6727, -0.6239),
        (-0.6533, -0.7455, -0.1318),
    ]
)
"""The start of the paper's worked example (Xiao and An, 2019), to its four decimals."""


def equator(n_points: int) -> Points:
    """Evenly spaced on one circle: stationary at every degree, yet never a 2-design."""
    longitudes = 2 * np.pi * np.arange(n_points) / n_points
    return np.column_stack([np.cos(longitudes), np.sin(longitudes), np.zeros(n_points)])
