"""The real orthonormal harmonics at given points, by recurrence. This needs NumPy alone."""

import numpy as np

from .sphere import Floats, Points, to_angles


def legendre_table(colatitude: Floats, degree: int) -> Floats:
    """Return the normalised P_n^m, ordered by m and then by n. SciPy's are NaN from degree 646."""
    cosine, sine = np.cos(colatitude), np.sin(colatitude)
    orders = np.arange(degree + 1)
    first_of_order = orders * (2 * degree + 1 - orders) // 2
    packed = np.empty(((degree + 1) * (degree + 2) // 2, len(colatitude)))
    current, previous = np.zeros((2, degree + 1, len(colatitude)))
    current[0] = packed[0] = 1 / np.sqrt(4 * np.pi)
    for n in range(1, degree + 1):
        m = orders[:n, None]
        back = np.sqrt(((n - 1) ** 2 - m**2) / (4 * (n - 1) ** 2 - 1))
        forward = np.sqrt((4 * n**2 - 1) / (n**2 - m**2))
        previous[:n] = forward * (cosine * current[:n] - back * previous[:n])
        previous[n] = -np.sqrt(1 + 0.5 / n) * sine * current[n - 1]
        current, previous = previous, current
        packed[first_of_order[: n + 1] + n] = current[: n + 1]
    return packed


def harmonics_by_degree(points: Points, degree: int) -> Floats:
    """Return one row for each point, with degree n and order m in column n² + n + m."""
    colatitude, longitude = to_angles(points).T
    table, matrix = legendre_table(colatitude, degree), np.empty(((degree + 1) ** 2, len(points)))
    for m in range(degree + 1):
        n = np.arange(m, degree + 1)
        # The sign removes the Condon-Shortley phase, which the table has.
        profiles = table[m * (2 * degree + 1 - m) // 2 + n] * ((-1) ** m * 2**0.5 if m else 1)
        matrix[n * n + n - m] = profiles * np.sin(m * longitude)
        matrix[n * n + n + m] = profiles * np.cos(m * longitude)
    return matrix.T
