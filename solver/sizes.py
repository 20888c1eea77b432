"""The named numbers of points, their lower bounds, and the tolerance that suits a degree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .numerics.sphere import Points, normalised
from .support.errors import InputError, Remedy
from .symmetry.counting import Plan, possible_plans, size_at_least, size_at_most
from .symmetry.groups import Group, group_named

MAX_DEGREE = 5_000
MAX_POINTS = 35_000_000
EVEN_MESH_RATIO = 1.55
"""A design counts as evenly spaced up to this mesh ratio."""
LEAST_WEIGHT = 0.1
"""A search prefers a larger rule to one with a weight below this share of the mean."""

_ANTIPODAL_EXCEPTIONS = {1: 2, 3: 6, 5: 12, 7: 32, 11: 70}
"""The degrees at which Womersley's antipodal tables differ from the count of unknowns.

His 120 points at t = 15 are left out, because they need a symmetry that no start here finds.
"""
_NO_SYMMETRY, _INVERSION = group_named("C1"), group_named("Ci")


def default_tolerance(degree: int) -> float:
    """Return the largest residual that still counts as a design, well above rounding error."""
    return max(10, degree) / 1e13


def chosen_group(symmetry: str | None, antipodal: bool = False) -> Group:
    """Return the group that was asked for. `antipodal` alone means Ci."""
    if symmetry is None:
        return _INVERSION if antipodal else _NO_SYMMETRY
    group = group_named(symmetry)
    if antipodal and not group.has_inversion:
        raise InputError(
            f"An antipodal design was asked for, and {group.name} lacks the inversion.",
            Remedy("symmetry", ("Ci", "S6", "S10")),
        )
    return group


def even_ratio(group: Group) -> float:
    """Return the highest mesh ratio that counts as evenly spaced. Antipodal sets get more room."""
    return 1.6 if group.has_inversion else EVEN_MESH_RATIO


def fewest_points(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return the Delsarte-Goethals-Seidel bound: no such design has fewer points."""
    degree = _degree_reached(degree, group)
    return (degree + 1) * (degree + 3) // 4 if degree % 2 else (degree + 2) ** 2 // 4


def theorem_size(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return the fewest points for which the theorem of Xiao and An applies."""
    return size_at_least(group, (degree + 2) ** 2)


def conditioned_size(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return 1.35 times `theorem_size`. There a cheap start gives a well-conditioned basis."""
    return max(
        size_at_most(group, 27 * theorem_size(degree) // 20) or 0, theorem_size(degree, group)
    )


def efficient_size(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return a number of points that gives about as many unknowns as conditions.

    For C1 and Ci it is the size in Womersley's tables, which is known to hold a design. For other
    groups it is the first size with enough unknowns, at which there may still be no design.
    """
    if group is _INVERSION:
        odd = _degree_reached(degree, group)
        return _ANTIPODAL_EXCEPTIONS.get(odd, 2 * math.ceil((odd**2 + odd + 4) / 4))
    if group is not _NO_SYMMETRY:
        return next(countable_plans(degree, group)).n_points
    if degree == 1:
        return 2
    counted = math.ceil((degree + 1) ** 2 / 2) + 1
    # At these degrees, symmetry lets Womersley's designs use one point fewer.
    return counted - 1 if degree % 2 and degree <= 15 else counted


def is_tabulated(group: Group) -> bool:
    """Whether a design with this group is known to exist at `efficient_size`."""
    return group in (_NO_SYMMETRY, _INVERSION)


def countable_plans(degree: int, group: Group, *, with_weights: bool = False) -> Iterator[Plan]:
    """Yield the orbit layouts with enough points and enough unknowns, the smallest first."""
    return possible_plans(group, degree, fewest_points(degree, group), with_weights=with_weights)


def rule_sizes(degree: int) -> tuple[int, int]:
    """Return the range of N in which a single start converges quickly to a weighted rule."""
    return math.ceil(0.39 * (degree + 1) ** 2), math.floor(0.43 * (degree + 1) ** 2)


def lower_bound_around(kept: Points, degree: int) -> int:
    """Return a lower bound on the number of points in any design that includes these points.

    A design averages a polynomial p ≥ 0 of its degree exactly, so N mean(p) is at least the sum of
    p over the `kept` points. Here p is a squared kernel that peaks at one of them or their mean.
    """
    half = degree // 2
    sample = kept[:: 1 + len(kept) ** 2 // 2_000_000]
    centres = np.vstack([sample, normalised(kept.sum(axis=0, keepdims=True) + 1e-30)])
    peaks = np.polynomial.legendre.legval(centres @ kept.T, 2 * np.arange(half + 1) + 1)
    return math.ceil(float((peaks**2).sum(axis=1).max()) / (half + 1) ** 2 - 1e-6)


def counted_size_around(kept: Points, degree: int, *, with_weights: bool = False) -> int:
    """Return the least N, `kept` points included, that has enough unknowns and meets the bounds."""
    plan = Plan(_NO_SYMMETRY, 2, with_weights=with_weights, kept=kept)
    added = 2 + math.ceil(-plan.spare_unknowns(degree) / (3 if with_weights else 2))
    crowded = 0 if with_weights else lower_bound_around(kept, degree)
    return max(len(kept) + max(1, added), fewest_points(degree), crowded)


def size_around(kept: Points, size: str | None, degree: int, *, with_weights: bool) -> int:
    """Return N for a named or default size, when the set must include the user's `kept` points.

    The named size gives the number of points to add. Clustered `kept` points need more.
    """
    if size == "efficient":
        return counted_size_around(kept, degree, with_weights=with_weights)
    if with_weights and size is None:
        return len(kept) + max(rule_sizes(degree)[1], fewest_points(degree)) + 2
    usual = SIZES[size or "theorem"].n_points(degree, _NO_SYMMETRY)
    return max(len(kept) + usual, 2 * lower_bound_around(kept, degree))


def usable_size(degree: int, group: Group, n_points: int) -> int:
    """Round N up to whole orbits, and to the lower bound for a design of this degree."""
    return size_at_least(group, max(n_points, fewest_points(degree, group)))


def larger_size(degree: int, group: Group, n_points: int) -> int:
    """Suggest an N to try after `n_points` failed: 2 % more, and at least `efficient_size`."""
    more = size_at_least(group, n_points + max(2, group.order) + n_points // 50)
    return max(efficient_size(degree, group), more)


@dataclass(frozen=True)
class Size:
    """A number of points that has a name."""

    label: str
    """The name in a menu."""
    n_points: Callable[[int, Group], int]
    """Computes N from the degree and the group."""
    start: str = "auto"
    """The name of the default start for this named size."""


def _antipodal_size(degree: int, group: Group) -> int:
    return efficient_size(degree, group if group.has_inversion else _INVERSION)


SIZES = {
    "theorem": Size("The theorem's", theorem_size),
    "conditioned": Size("Conditioned", conditioned_size, "lightly-perturbed"),
    "efficient": Size("Efficient", efficient_size),
    "antipodal": Size("Antipodal", _antipodal_size),
}
SEARCHED_SIZES = {"fewest": "Fewest", "even": "Most even"}
"""No formula gives N for these two. It comes from the catalogue, or from a search."""
SIZE_LABELS = {name: size.label for name, size in SIZES.items()} | SEARCHED_SIZES


def _degree_reached(degree: int, group: Group) -> int:
    """Return the degree that the design will have. An antipodal 2k-design is a (2k+1)-design."""
    return degree | 1 if group.has_inversion else degree
