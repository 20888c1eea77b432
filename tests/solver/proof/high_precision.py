"""The proof's quantities from their definitions, by double sums of Legendre polynomials in Arb.

None of this uses harmonics, moments, Taylor cells or the symmetry's shortcuts.
"""

from functools import cache, partial

import numpy as np
from flint import arb, arb_mat, arb_poly, fmpq, fmpq_poly

from solver.proof.rigorous.exact_group import exact_group
from solver.proof.rigorous.exact_points import ExactPoints
from solver.proof.rigorous.gram import Gram, WeightKernel
from solver.proof.rigorous.kernel import expand_kernel
from solver.support.progress import silent
from solver.symmetry.groups import group_named

BITS = 500
STEP = 2.0**-45


def exact_points(name, moving, fixed=(), weights=None):
    near_axes = np.array([group_named(name).fixed_orbits[kind][0] for kind in fixed])
    return ExactPoints.of(exact_group(name), moving, near_axes, weights)


def gram_of(points, degree, rate=None):
    expand = partial(expand_kernel, points.group.degrees(degree), len(points.group.paired), silent)
    return Gram(points, expand(), silent, rate and WeightKernel(expand(integrated=True), rate))


@cache
def kernel(degree):
    terms = (fmpq_poly.legendre_p(n) * fmpq(2 * n + 1, n * (n + 1)) for n in range(1, degree + 1))
    return sum(terms, fmpq_poly())


def orbit(group, point):
    return [element * point for element in group.elements]


def whole(points):
    return [each for point in points.moving for each in orbit(points.group, point)] + points.fixed


def inner(one, other, degree):
    """Of two signed sums of the weighted harmonics, each a list of (coefficient, point)."""
    polynomial = arb_poly(kernel(degree).coeffs())
    left, right = (arb_mat([point.entries() for _, point in each]) for each in (one, other))
    cosines = (left * right.transpose()).tolist()
    return sum(
        a * b * polynomial(cosine)
        for (a, _), row in zip(one, cosines, strict=True)
        for (b, _), cosine in zip(other, row, strict=True)
    )


def residual(points, degree):
    """‖F(0)‖."""
    terms = [(1, point) for point in whole(points)]
    return inner(terms, terms, degree).nonnegative_part().sqrt()


def difference(group, point, tangent, weights):
    """A central difference of an orbit's sum along a great circle, with a step of STEP."""
    angles = [arb(STEP) * k for k in (-1, 0, 1)]
    return [
        (weight, image)
        for weight, angle in zip(weights, angles, strict=True)
        if weight
        for image in orbit(group, point * angle.cos() + tangent * angle.sin())
    ]


def exact_tangents(point):
    """The two that the proof defines."""
    x, y, z = point.entries()
    one = np.array([-y, x, arb(0)] if abs(float(z)) < 0.9 else [arb(0), -z, y])
    one = one / (one @ one).sqrt()
    return [arb_mat(3, 1, list(each)) for each in (one, np.cross(np.array([x, y, z]), one))]


def normal_matrix(points, degree):
    """DF(0)ᵀ DF(0), to about 25 digits."""
    weights = (-0.5 / STEP, 0, 0.5 / STEP)
    columns = [
        difference(points.group, point, tangent, weights)
        for point in points.moving
        for tangent in exact_tangents(point)
    ]
    return arb_mat([[inner(one, other, degree) for other in columns] for one in columns])


def eigenvalues_above(matrix, level):
    """How many eigenvalues of a symmetric matrix exceed the level, by Sylvester's law."""
    rows, count = np.array(matrix.tolist()), 0
    rows[np.diag_indices(len(rows))] -= level
    while len(rows):
        pivot = rows[0, 0]
        assert pivot > 0 or pivot < 0
        count += pivot > 0
        rows = rows[1:, 1:] - np.outer(rows[1:, 0], rows[0, 1:]) / pivot
    return count
