"""One attempt at a proof, with one group in one orientation."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..numerics.dense import cholesky_in_place, threads_for
from ..numerics.sphere import Floats, Indices, Points, as_points
from ..support.limits import require_memory
from ..support.progress import Progress
from ..support.wording import counted
from ..symmetry.groups import Group
from ..symmetry.orbits import Orbits
from .failure import NotProved, TooFewUnknowns
from .pivots import Entries, choose_unknowns
from .polishing import polish_by_newton, polish_by_solver
from .result import ProofBounds
from .rigorous import existence
from .rigorous.eigenvalue import bound_least_eigenvalue
from .rigorous.exact_group import count_conditions, exact_group
from .rigorous.exact_points import ExactPoints, largest_angle
from .rigorous.gram import Gram
from .rigorous.kernel import expand_kernel
from .rigorous.residual import bound_residual

_SHIFTS = (0.95, 0.8, 0.2, 0.01)
"""The proof tries to show these shares of the estimated least eigenvalue, in this order."""


@dataclass(frozen=True, eq=False)
class Success:
    bounds: ProofBounds
    radius: float
    polished: Points


def attempt(
    points: Points, degree: int, group: Group, rotation: Floats, progress: Progress
) -> Success:
    """Prove a design near the points, which `rotation` takes to the standard orientation."""
    orbits = Orbits.found_in(points, group, rotation)
    if orbits is None:
        raise TooFewUnknowns(f"the points do not fall into orbits of {group.name}")
    plan, exact = orbits.plan, exact_group(group.name)
    moving = points @ rotation.T if group.order == 1 else orbits.moving(points)
    near_axes = np.array([group.fixed_orbits[kind][0] for kind in plan.fixed])
    conditions, unknowns = count_conditions(exact, degree), 2 * len(moving)
    # A rotation that commutes with the group leaves a design one, so it meets no condition.
    turning = 3 if exact.axis_order == 1 else int(group.name[0] in "CS")
    if conditions and unknowns - turning < conditions:
        idle = f", less {turning} for turning the whole set," if turning else ""
        raise TooFewUnknowns(
            f"the proof needs as many unknowns as conditions, and with the group {group.name} "
            f"there are {counted(unknowns, 'unknown')}{idle} "
            f"for {counted(conditions, 'condition')}",
            "It may succeed at a lower degree, or with more points.",
        )
    residual = singular_value = lipschitz = correction = 0.0
    if conditions:
        require_memory(_bytes_needed(unknowns, conditions, len(points), degree), "the proof")
        kernel = expand_kernel(exact.degrees(degree), len(exact.paired), progress)

        def gram_at(moving: Points) -> Gram:
            return Gram(ExactPoints.of(exact, moving, near_axes[:0]), kernel, progress)

        with threads_for(conditions):
            if _keeps_whole_matrix(unknowns, conditions):
                moving = polish_by_newton(plan, moving, degree, gram_at, progress)
            else:
                moving = polish_by_solver(plan, moving, degree, progress)
            start = ExactPoints.of(exact, moving, near_axes)
            residual = bound_residual(start, degree, progress)
            singular_value = bound_onto(Gram(start, kernel, progress), conditions, progress)
        lipschitz = existence.bound_lipschitz(exact, degree)
        correction = _correction(residual, singular_value, lipschitz)
    else:
        start = ExactPoints.of(exact, moving, near_axes)
    polished = _in_order_of(points, start.in_orientation(rotation))
    distance = largest_angle(points, polished)
    bounds = ProofBounds(
        conditions, unknowns, residual, singular_value, lipschitz, correction, distance
    )
    return Success(bounds, existence.add_angles(correction, distance), as_points(polished))


def bound_onto(gram: Gram, conditions: int, progress: Progress) -> float:
    """Return s, a lower bound on the singular values of m columns of DF(0); 0 if none is shown."""
    lower, entry_error, estimate = _chosen_submatrix(gram, conditions, progress)
    if lower.shape != (conditions, conditions):
        return 0.0
    for shift in (share * estimate for share in _SHIFTS if estimate > 0):
        factor = lower.copy()
        factor[np.diag_indices_from(factor)] -= shift
        if cholesky_in_place(factor, lambda done: progress("Factoring the matrix", done)):
            least = bound_least_eigenvalue(lower, shift, factor, progress)
            return existence.bound_singular_value(least, entry_error, gram.scale)
        del factor
    return 0.0


def _chosen_submatrix(gram: Gram, count: int, progress: Progress) -> tuple[Floats, float, float]:
    """Choose a submatrix. Return its lower triangle, error bound and estimated eigenvalue."""

    def choose(entries: Entries, candidates: Indices) -> tuple[Indices, float]:
        chosen, estimate = choose_unknowns(entries, candidates, count, progress)
        # A lower triangle needs them in increasing order, and the choice is not trusted for that.
        return np.intersect1d(chosen, candidates), estimate

    candidates = np.random.default_rng(0).permutation(gram.unknowns)
    if not _keeps_whole_matrix(gram.unknowns, count):
        candidates = candidates[: _most_candidates(count)]
        chosen, estimate = choose(gram.block, candidates)
        return *gram.lower_triangle(chosen, progress), estimate
    whole, error = gram.lower_triangle(np.arange(gram.unknowns), progress)

    def entries(rows: Indices, columns: Indices) -> Floats:
        down = rows[:, None]
        taken: Floats = whole[np.maximum(down, columns), np.minimum(down, columns)]
        return taken

    chosen, estimate = choose(entries, candidates)
    return whole[np.ix_(chosen, chosen)], error, estimate


def _correction(residual: float, singular_value: float, lipschitz: float) -> float:
    correction = existence.bound_correction(residual, singular_value, lipschitz)
    if correction is not None:
        return correction
    if singular_value > 0:
        cause = (
            f"the inequality 2 L r < s² fails, with 2 L r = {2 * lipschitz * residual:.1e} and "
            f"s² = {singular_value**2:.1e}"
        )
    else:
        cause = "the inequality s > 0 fails: the conditions are dependent here, or nearly so"
    if residual > 1e-6:
        raise NotProved(
            f"polishing found no design nearby, and {cause}", "Try a lower degree.", repairable=True
        )
    raise NotProved(cause, "Another design of this degree, or one with more points, may be proved.")


def _in_order_of(given: Points, computed: Points) -> Points:
    """Reorder the computed points so that each is in the place of the nearest given point."""
    partners = KDTree(computed).query(given)[1]
    if not np.array_equal(np.sort(partners), np.arange(len(computed))):
        raise NotProved(
            "polishing moved the points too far for them to be the same points",
            repairable=True,
        )
    paired: Points = computed[partners]
    return paired


def _keeps_whole_matrix(unknowns: int, conditions: int) -> bool:
    """Whether so few unknowns are spare that nearly every entry of the matrix is needed anyway."""
    return unknowns <= max(1000, 1.25 * conditions)


def _most_candidates(conditions: int) -> int:
    return 5 * conditions // 2 + 1000


def _bytes_needed(unknowns: int, conditions: int, n_points: int, degree: int) -> float:
    if _keeps_whole_matrix(unknowns, conditions):
        entries = unknowns * (unknowns + conditions)
    else:
        entries = conditions * max(2 * conditions, min(unknowns, _most_candidates(conditions)))
    panels = 2000 * min(unknowns, _most_candidates(conditions))
    return 8 * (entries + panels) + 600 * unknowns + 300 * n_points + 500 * degree**2
