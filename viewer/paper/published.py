"""The numbers that the paper reports.

Y. Xiao and C. An, Numerical construction of spherical t-designs by Barzilai-Borwein method,
Applied Numerical Mathematics (2019): the worked example, and Tables 1 and 2.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class PublishedRow:
    """One row of a table."""

    iterations: int
    objective: float
    largest_gradient: float
    seconds: float
    sigma_min: float


EXAMPLE_ITERATIONS = 25
EXAMPLE_OBJECTIVE = 2.8e-17
EXAMPLE_GRADIENT_NORM = 1.0e-8
EXAMPLE_POINTS = (
    (0, 0, 1),
    (0.9428, 0, -0.3333),
    (-0.4714, 0.8165, -0.3333),
    (-0.4714, -0.8165, -0.3333),
)

BARZILAI_BORWEIN = {
    10: PublishedRow(100, 7.80e-16, 1.85e-9, 1.05, 1.3270),
    50: PublishedRow(335, 1.88e-12, 6.33e-9, 337, 2.3394),
    96: PublishedRow(715, 8.24e-10, 7.32e-8, 22725, 2.1647),
    127: PublishedRow(803, 8.23e-10, 2.71e-8, 84579, 1.9673),
}
QUASI_NEWTON = {
    10: PublishedRow(81, 1.05e-15, 2.19e-9, 1.06, 1.3232),
    50: PublishedRow(278, 8.46e-15, 2.44e-9, 397, 2.3380),
    96: PublishedRow(465, 1.42e-14, 1.40e-9, 40102, 2.1637),
    127: PublishedRow(543, 3.71e-13, 2.05e-9, 143631, 1.9656),
}
DEGREES = (10, 50, 96, 127)
DEGREE_OF_THE_FIGURES = 50
