"""One attempt at a proof, with one group in one orientation."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from ..numerics.dense import cholesky_in_place, threads_for
from ..numerics.sphere import Floats, Indices, Points, as_points
from ..starts.named import Start
from ..support.limits import require_memory
from ..support.progress import Progress
from ..support.wording import counted
from ..symmetry.counting import Plan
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
from .rigorous.gram import Gram, WeightKernel
from .rigorous.kernel import expand_kernel
from .rigorous.residual import bound_residual

_SHIFTS = (0.95, 0.8, 0.2, 0.01)
"""The proof tries to show these shares of the estimated least eigenvalue, in this order."""


@dataclass(frozen=True, eq=False)
class Success:
    bounds: ProofBounds
    radius: float
    polished: Points
    weight_radius: float | None = None
    polished_weights: Floats | None = None


def attempt(
    points: Points,
    weights: Floats | None,
    degree: int,
    group: Group,
    rotation: Floats,
    progress: Progress,
) -> Success:
    """Prove a design or rule near the points. `rotation` takes them to the standard orientation."""
    orbits = Orbits.found_in(points, group, rotation)
    if orbits is None:
        raise TooFewUnknowns(f"the points do not fall into orbits of {group.name}")
    plan, exact = replace(orbits.plan, with_weights=weights is not None), exact_group(group.name)
    rough = Start(
        points @ rotation.T if group.order == 1 else orbits.moving(points),
        None if weights is None else orbits.orbit_means(weights / weights.mean()),
    )
    near_axes = np.array([group.fixed_orbits[kind][0] for kind in plan.fixed])
    conditions = count_conditions(exact, degree)
    unknowns = _count_unknowns(plan, conditions)
    rate = 2 ** (degree // 2).bit_length() // 2 or 1

    def exact_points(at: Start) -> ExactPoints:
        # Polishing is not trusted, so any weights that it returns for a design are ignored.
        return ExactPoints.of(exact, at.moving, near_axes, None if weights is None else at.weights)

    residual = singular_value = lipschitz = correction = 0.0
    if conditions:
        require_memory(
            _bytes_needed(plan.matrix_size, conditions, len(points), degree), "the proof"
        )
        expand = partial(expand_kernel, exact.degrees(degree), len(exact.paired), progress)
        kernel = expand()
        of_weights = None if weights is None else WeightKernel(expand(integrated=True), rate)

        def gram_at(at: Start) -> Gram:
            return Gram(exact_points(at), kernel, progress, of_weights)

        with threads_for(conditions):
            if _keeps_whole_matrix(plan.matrix_size, conditions):
                start = exact_points(polish_by_newton(plan, rough, degree, gram_at, progress))
            else:
                start = exact_points(polish_by_solver(plan, rough, degree, progress))
            residual = bound_residual(start, degree, progress)
            gram = Gram(start, kernel, progress, of_weights)
            singular_value = bound_onto(gram, conditions, progress)
        if weights is None:
            lipschitz = existence.bound_lipschitz(exact, degree)
        else:
            lipschitz = existence.bound_rule_lipschitz(start, degree, rate)
        correction = _correction(residual, singular_value, lipschitz)
    else:
        start = exact_points(rough)
    computed = start.in_orientation(rotation)
    partners = _partners(points, computed)
    distance, polished = largest_angle(points, computed[partners]), as_points(computed[partners])
    bounds = ProofBounds(
        conditions, unknowns, residual, singular_value, lipschitz, correction, distance
    )
    if weights is None or start.weights is None:
        return Success(bounds, existence.add_angles(correction, distance), polished)
    move, change = existence.bound_rule_changes(start, correction, rate)
    paired = start.point_weights(start.weights)[partners]
    return Success(
        replace(bounds, correction=move),
        existence.add_angles(move, distance),
        polished,
        existence.bound_weight_distance(weights * np.sign(weights.sum()), paired, change),
        paired * (4 * np.pi / paired.sum()),
    )


def _count_unknowns(plan: Plan, conditions: int) -> int:
    """Return the number of unknowns, or raise `TooFewUnknowns`."""
    unknowns = 2 * plan.n_free + (plan.n_orbits if plan.with_weights else 0)
    if plan.n_unknowns < conditions:
        what = "rotating or scaling" if plan.with_weights else "rotating"
        idle = unknowns - plan.n_unknowns
        less = f", less {idle} for {what} the whole set," if idle else ""
        raise TooFewUnknowns(
            f"the proof needs as many unknowns as conditions, and with the group {plan.group.name} "
            f"there are {counted(unknowns, 'unknown')}{less} for "
            f"{counted(conditions, 'condition')}",
            "It may succeed at a lower degree, or with more points.",
        )
    return unknowns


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


def _partners(given: Points, computed: Points) -> Indices:
    """Return the index of the nearest computed point for each given one."""
    partners: Indices = KDTree(computed).query(given)[1]
    if not np.array_equal(np.sort(partners), np.arange(len(computed))):
        raise NotProved(
            "polishing moved the points too far for them to be the same points",
            repairable=True,
        )
    return partners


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
