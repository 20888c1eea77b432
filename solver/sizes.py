"""Every rule for the number of points, and the limits and tolerance that follow from the degree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .support.errors import InputError, Remedy
from .symmetry.counting import Plan, possible_plans, size_at_least, size_at_most
from .symmetry.groups import Group, group_named

MAX_DEGREE = 5_000
MAX_POINTS = 30_000_000

_ANTIPODAL_EXCEPTIONS = {1: 2, 3: 6, 5: 12, 7: 32, 11: 70}
"""The degrees at which Womersley's antipodal tables differ from the count of unknowns.

His 120 points at t = 15 are left out, because they need a symmetry that no start here finds.
"""
_NO_SYMMETRY, _INVERSION = group_named("C1"), group_named("Ci")


def default_tolerance(degree: int) -> float:
    """Return the largest residual of a design. It is well above what rounding leaves."""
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


def fewest_points(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return the Delsarte-Goethals-Seidel bound: no such design has fewer points."""
    degree = _degree_reached(degree, group)
    return (degree + 1) * (degree + 3) // 4 if degree % 2 else (degree + 2) ** 2 // 4


def theorem_size(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return the fewest points for which the theorem of Xiao and An applies."""
    return size_at_least(group, (degree + 2) ** 2)


def conditioned_size(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return a size at which sigma_min is far from zero even after a cheap start."""
    return max(
        size_at_most(group, 27 * theorem_size(degree) // 20) or 0, theorem_size(degree, group)
    )


def efficient_size(degree: int, group: Group = _NO_SYMMETRY) -> int:
    """Return a size with about as many unknowns as conditions.

    For C1 and Ci it is the size in Womersley's tables, which is known to hold a design. For other
    groups it is the first size that counting allows, which may hold none.
    """
    if group is _INVERSION:
        odd = _degree_reached(degree, group)
        return _ANTIPODAL_EXCEPTIONS.get(odd, 2 * math.ceil((odd**2 + odd + 4) / 4))
    if group is not _NO_SYMMETRY:
        return next(countable_plans(degree, group)).n_points
    if degree == 1:
        return 2
    counted = math.ceil((degree + 1) ** 2 / 2) + 1
    # Symmetry saves his tables one point at these degrees.
    return counted - 1 if degree % 2 and degree <= 15 else counted


def is_tabulated(group: Group) -> bool:
    """Whether `efficient_size` is known to hold a design with this group."""
    return group in (_NO_SYMMETRY, _INVERSION)


def countable_plans(degree: int, group: Group) -> Iterator[Plan]:
    """Yield the plans that neither the lower bound nor counting rules out, the smallest first."""
    return possible_plans(group, degree, fewest_points(degree, group))


def usable_size(degree: int, group: Group, n_points: int) -> int:
    """Round a size up to whole orbits, and to the lower bound."""
    return size_at_least(group, max(n_points, fewest_points(degree, group)))


def larger_size(degree: int, group: Group, n_points: int) -> int:
    """Suggest a size to try after this one failed: 2 % more, and at least the efficient size."""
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
    """The start that goes with it, unless another is asked for."""


def _antipodal_size(degree: int, group: Group) -> int:
    return efficient_size(degree, group if group.has_inversion else _INVERSION)


SIZES = {
    "theorem": Size("The theorem's", theorem_size),
    "conditioned": Size("Conditioned", conditioned_size, "lightly-perturbed"),
    "efficient": Size("Efficient", efficient_size),
    "antipodal": Size("Antipodal", _antipodal_size),
}


def size_name(degree: int, group: Group, n_points: int) -> str | None:
    """Return the name that promises exactly this many points, if there is one."""
    names = ["theorem", "conditioned"]
    if is_tabulated(group):
        names.append("antipodal" if group.has_inversion else "efficient")
    return next((name for name in names if SIZES[name].n_points(degree, group) == n_points), None)


def _degree_reached(degree: int, group: Group) -> int:
    """The inversion cancels every odd degree, so it makes an even degree good for the next too."""
    return degree | 1 if group.has_inversion else degree
