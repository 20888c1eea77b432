"""One attempt at a proof, with one group in one orientation."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..numerics.dense import cholesky_in_place, threads_for
from ..numerics.sphere import Floats, Indices, Points, as_points
from ..starts.named import Start
from ..support.errors import InputError, Remedy
from ..support.lazy import lazy
from ..support.limits import require_memory
from ..support.progress import Progress
from ..support.wording import counted
from ..symmetry.counting import Plan
from ..symmetry.groups import Group
from ..symmetry.orbits import Orbits
from .decimals import Decimals, Digits, as_balls, precise_rotation, write_out
from .failure import NotProved, TooFewUnknowns
from .pivots import Entries, choose_unknowns
from .polishing import polish_by_newton, polish_by_solver
from .result import ProofBounds
from .rigorous import existence
from .rigorous.arithmetic import EPSILON, ball_precision
from .rigorous.ball_sums import BallSums
from .rigorous.eigenvalue import bound_least_eigenvalue
from .rigorous.exact_group import count_conditions, exact_group
from .rigorous.exact_points import ExactPoints, Numbers, largest_angle
from .rigorous.gram import Gram, WeightKernel
from .rigorous.kernel import KernelExpansion, expand_kernel
from .rigorous.residual import bound_residual
from .sharpening import bits_for, independent_unknowns, sharpen

_SHIFTS = (0.95, 0.8, 0.2, 0.01)
"""Fractions of the estimated least eigenvalue, tried in turn as its proved lower bound."""
_MOST_UNKNOWNS_IN_BALLS = 450
_REGULAR = 1e-4
"""If s / sqrt(N |G|) exceeds this, Newton steps with a Gram matrix in floats converge quickly."""
_DIGITS_IF_REGULAR, _DIGITS_IF_NEARLY_SINGULAR = 10, 50
"""Extra digits for the residual r, since the radius is about r / s and r must be below s² / 2L."""
_MOST_SECONDS = 3600


@dataclass(frozen=True, eq=False)
class Success:
    bounds: ProofBounds
    radius: float
    polished: Points
    weight_radius: float | None = None
    polished_weights: Floats | None = None
    decimals: Decimals | None = None


class _Bounds(NamedTuple):
    """Exact points, with the bounds r, s and L of the existence theorem in docs/proof.md."""

    points: ExactPoints
    residual: float
    singular_value: float
    lipschitz: float


class _Equations:
    """The design equations F = 0 for one degree and layout of orbits, and the bounds on them."""

    def __init__(self, plan: Plan, degree: int, bits: int, progress: Progress) -> None:
        self.plan, self.degree, self.progress = plan, degree, progress
        self.group = exact_group(plan.group.name, bits)
        self.conditions = count_conditions(self.group, degree)
        self.unknowns = _count_unknowns(plan, self.conditions)
        self.rate = (2 ** (degree // 2).bit_length() // 2 or 1) if plan.with_weights else None

    def exact_points(self, at: Start) -> ExactPoints:
        plan = self.plan
        near_axes = np.array([plan.group.fixed_orbits[kind][0] for kind in plan.fixed])
        mirrors = [(mirror.normal, rows) for mirror, rows in plan.mirror_rows]
        # A design must have equal weights, so ignore any that the untrusted refinement returns.
        weights = at.weights if plan.with_weights else None
        return ExactPoints.of(self.group, at.moving, near_axes, weights, mirrors)

    def gram(self, points: ExactPoints) -> Gram:
        return Gram(points, self._kernels[0], self.progress, self._kernels[1])

    def polished(self, rough: Start) -> Start:
        plan, degree, progress = self.plan, self.degree, self.progress
        if not _keeps_whole_matrix(plan.matrix_size, self.conditions):
            return polish_by_solver(plan, rough, degree, progress)
        return polish_by_newton(
            plan, rough, degree, lambda at: self.gram(self.exact_points(at)), progress
        )

    def lipschitz(self, points: ExactPoints) -> float:
        if self.rate is None:
            return existence.bound_lipschitz(points, self.degree)
        return existence.bound_rule_lipschitz(points, self.degree, self.rate)

    def bounds_in_floats(self, at: Start) -> _Bounds:
        points = self.exact_points(at)
        residual = bound_residual(points, self.degree, self.progress)
        singular_value = bound_onto(self.gram(points), self.conditions, self.progress)
        return _Bounds(points, residual, singular_value, self.lipschitz(points))

    def bounds_in_balls(self, at: Start, digits: int, floats: _Bounds | None) -> _Bounds:
        """Refine the points in high precision, and bound r, s and L at the refined points.

        If `floats` is given, the Gram matrix is computed in floats and not in ball arithmetic.
        """
        degree, rate, progress = self.degree, self.rate, self.progress
        in_floats = self.gram(floats.points) if floats else None
        points = sharpen(at, self.exact_points, degree, rate, in_floats, digits, progress)
        sums = BallSums(points, degree, rate)
        residual = sums.residual_and_gradient(progress, with_gradient=False)[0]
        if floats:
            singular_value = bound_onto(self.gram(points), self.conditions, progress)
        else:
            gram = sums.gram(progress)
            # `independent_unknowns` is not trusted, so check that it chose enough distinct ones.
            chosen = np.unique(independent_unknowns(gram, self.conditions))
            is_whole = len(chosen) == self.conditions
            singular_value = sums.bound_singular_value(gram, chosen) if is_whole else 0.0
        return _Bounds(points, residual, singular_value, self.lipschitz(points))

    @lazy
    def _kernels(self) -> tuple[KernelExpansion, WeightKernel | None]:
        degrees, terms = self.group.degrees(self.degree), len(self.group.paired)
        expand = partial(expand_kernel, degrees, terms, self.progress)
        return expand(), WeightKernel(expand(integrated=True), self.rate) if self.rate else None


def attempt(
    points: Points,
    weights: Floats | None,
    degree: int,
    group: Group,
    rotation: Floats,
    progress: Progress,
    digits: Digits | None = None,
    is_cheap: bool = False,
) -> Success:
    """Prove a design or rule near the points. `rotation` takes them to the standard orientation.

    With `is_cheap`, a failed proof in floats is not retried in ball arithmetic (100 times slower).
    """
    orbits = Orbits.found_in(points, group, rotation)
    if orbits is None:
        raise TooFewUnknowns(f"the points do not fall into orbits of {group.name}")
    plan = replace(orbits.plan, with_weights=weights is not None)
    bits = bits_for((digits.count if digits else 0) + _DIGITS_IF_NEARLY_SINGULAR, degree)
    equations = _Equations(plan, degree, bits, progress)
    if digits:
        require_refinable(plan.n_orbits**2 * len(equations.group.paired), degree, digits.count)
    rough = sharp = Start(
        points @ rotation.T if group.order == 1 else orbits.moving(points),
        None if weights is None else orbits.orbit_means(weights / weights.mean()),
    )
    precise: Numbers = rotation
    if digits and digits.points is not None:
        with ball_precision(bits):
            balls = as_balls(digits.points)
            balls /= np.array([each.sqrt() for each in (balls * balls).sum(axis=1)])[:, None]
            precise = precise_rotation(rotation, equations.group, points, balls)
            firsts = np.unique(orbits.orbit_numbers(), return_index=True)[1]
            moving = replace(orbits, rotation=None).moving(balls) @ precise.T
            own = rough.weights if digits.weights is None else as_balls(digits.weights)[firsts]
            sharp = Start(moving, own)
    found = _best_bounds(equations, rough, sharp, digits.count if digits else None, bits, is_cheap)
    start, correction = found.points, _correction(found) if equations.conditions else 0.0
    computed = start.in_orientation(precise)
    partners = _partners(points, computed)
    distance, polished = largest_angle(points, computed[partners]), as_points(computed[partners])
    move, change = existence.bound_move(start, correction), 0.0
    if equations.rate:
        move, change = existence.bound_rule_changes(start, correction, equations.rate)
    bounds = ProofBounds(equations.conditions, equations.unknowns, *found[1:], move, distance)
    success = Success(bounds, existence.add_angles(move, distance), polished)
    if digits:
        with ball_precision(bits):
            success = replace(
                success, decimals=write_out(start, precise, partners, move, change, digits)
            )
    if weights is None:
        return success
    with ball_precision(bits):
        paired = start.point_weights()[partners]
    if paired.dtype == object:  # Rounding a weight to a float changes it by a relative ε at most.
        paired, change = paired.astype(float), existence.add_angles(change, 2 * EPSILON)
    return replace(
        success,
        weight_radius=existence.bound_weight_distance(
            weights * np.sign(weights.sum()), paired, change
        ),
        polished_weights=paired * (4 * np.pi / paired.sum()),
    )


def _best_bounds(
    equations: _Equations, rough: Start, sharp: Start, digits: int | None, bits: int, is_cheap: bool
) -> _Bounds:
    """Bound r, s and L in floats, then in ball arithmetic if `digits` are wanted or floats fail."""
    plan, degree, conditions = equations.plan, equations.degree, equations.conditions
    if not conditions:
        with ball_precision(bits):
            return _Bounds(equations.exact_points(sharp), 0.0, 0.0, 0.0)
    require_memory(_bytes_needed(plan.matrix_size, conditions, plan.n_points, degree), "the proof")
    with threads_for(conditions):
        polished = equations.polished(rough)
        floats = equations.bounds_in_floats(polished)
        is_proved = existence.bound_correction(*floats[1:]) is not None
        is_small = plan.matrix_size <= _MOST_UNKNOWNS_IN_BALLS and floats.residual < 1e-6
        if not (digits and is_proved) and (is_proved or is_cheap or not is_small):
            return floats
        # Refining in floats drifts along nearly singular directions, so start from its result only
        # if the given points have a large residual.
        if bound_residual(equations.exact_points(rough), degree, equations.progress) > 1e-9:
            sharp = polished
        is_regular = floats.singular_value > _REGULAR * math.sqrt(plan.n_points * plan.group.order)
        in_floats = is_proved and (is_regular or not is_small)
        wanted = (digits or 0) + (_DIGITS_IF_REGULAR if in_floats else _DIGITS_IF_NEARLY_SINGULAR)
        with ball_precision(bits_for(wanted, degree)):
            return equations.bounds_in_balls(sharp, wanted, floats if in_floats else None)


def require_refinable(pairs: float, degree: int, digits: int) -> None:
    """Raise `InputError` if a refinement that sums over `pairs` point pairs would be too slow."""

    def seconds(wanted: int) -> float:
        bits = bits_for(wanted + _DIGITS_IF_REGULAR, degree)
        return pairs * (2 + wanted / 10) * (2e-6 + 8e-8 * degree * math.pow(bits / 500, 1.3))

    if seconds(digits) > _MOST_SECONDS:
        most = max((each for each in range(1, digits) if seconds(each) <= _MOST_SECONDS), default=0)
        cause = (
            f"These digits would take about {seconds(digits) / 3600:,.1f} hours or more, and the "
            "limit is one hour. Take a lower degree, or points with more symmetry."
        )
        raise InputError(cause, Remedy("digits", (str(most),), purpose="Or else") if most else None)


def _count_unknowns(plan: Plan, conditions: int) -> int:
    """Return the number of unknowns, or raise `TooFewUnknowns`."""
    unknowns = plan.n_free + plan.n_off_mirrors + (plan.n_orbits if plan.with_weights else 0)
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
    """Return s, a lower bound on the singular values of `conditions` columns of DF(0), or 0."""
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
    """Choose a well-conditioned principal submatrix of the Gram matrix, with `count` rows.

    Return its lower triangle, a bound on its error, and an estimate of its least eigenvalue.
    """

    def choose(entries: Entries, candidates: Indices) -> tuple[Indices, float]:
        chosen, estimate = choose_unknowns(entries, candidates, count, progress)
        # `lower_triangle` needs distinct, sorted indices, which `intersect1d` guarantees.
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


def _correction(bounds: _Bounds) -> float:
    _, residual, singular_value, lipschitz = bounds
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
    """Whether to form the whole Gram matrix: with few spare unknowns, most of it is needed."""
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
