"""Estimates of what the parts of a run cost, in seconds on one core of a recent processor.

They are good to a factor of two or three, and serve to compare one kind of work with another.
Because they are formulas and not timings, a run makes the same choices on every machine.
"""

from ..symmetry.counting import Plan


def evaluation_seconds(degree: int, plan: Plan) -> float:
    """Estimate the time to compute the Weyl sums and the gradient."""
    return 4e-4 + 2e-7 * degree**2 + 2e-10 * degree**3 + 1e-7 * plan.matrix_size


def factor_seconds(plan: Plan) -> float:
    """Estimate the time to form the normal matrix and its Cholesky factor."""
    elements = plan.group.order // (2 if plan.group.has_inversion else 1)
    return 1e-3 + 3e-9 * elements * plan.matrix_size**2 + 1e-11 * plan.matrix_size**3


def solve_seconds(plan: Plan) -> float:
    """Estimate the time to solve one linear system with the normal matrix's Cholesky factor."""
    return 5e-10 * plan.matrix_size**2
