"""Trying a proof with each subgroup of the points' symmetry, largest first. Loads python-flint."""

from collections.abc import Iterator

import numpy as np

from ..numerics.sphere import Floats, Points
from ..support.errors import InputError
from ..support.progress import Progress
from ..support.wording import rounded_up
from ..symmetry.counting import conditions
from ..symmetry.detection import buildable_subgroups
from .attempt import Success, attempt
from .decimals import Digits
from .failure import NotProved, TooFewUnknowns
from .rigorous.arithmetic import check_arithmetic
from .screening import Screened

_CHEAP_CONDITIONS = 2000
"""An attempt at a proof with this many conditions takes about a second."""
_LARGEST_WEIGHT_RADIUS = 0.01


def best_attempt(
    points: Points,
    weights: Floats | None,
    degree: int,
    screened: Screened,
    progress: Progress,
    digits: Digits | None,
) -> tuple[str, Success | NotProved]:
    """Return the proof with the least radius, or else the most useful failure, with its group."""
    check_arithmetic()
    outcomes = list(_attempts(points, weights, degree, screened, progress, digits))
    proved = [(name, each) for name, each in outcomes if isinstance(each, Success)]
    if proved:
        return min(proved, key=lambda pair: pair[1].radius + (pair[1].weight_radius or 0))
    name, failure = min(outcomes, key=lambda pair: isinstance(pair[1], TooFewUnknowns))
    if isinstance(failure, TooFewUnknowns) and screened.roughness > screened.largest_radius / 10:
        failure = NotProved(
            failure.cause, "The points are rough enough to hide a larger group.", repairable=True
        )
    return name, failure


def _attempts(
    points: Points,
    weights: Floats | None,
    degree: int,
    screened: Screened,
    progress: Progress,
    digits: Digits | None,
) -> Iterator[tuple[str, Success | NotProved]]:
    tried: list[Floats] = []
    has_proof = False
    for group, rotation in buildable_subgroups(screened.point_group):
        matrices = rotation.T @ group.matrices @ rotation
        # A subgroup of a group already tried usually reaches the same points, and is no better
        # conditioned. So try it, or any group after a proof, only if that is cheap.
        is_futile = has_proof or any(_is_among(matrices, each) for each in tried)
        if is_futile and conditions(group, degree) > _CHEAP_CONDITIONS:
            continue
        outcome: Success | NotProved
        try:
            outcome = attempt(points, weights, degree, group, rotation, progress, digits, is_futile)
        except NotProved as failure:
            outcome = failure.with_traceback(None)  # The traceback would keep the matrices alive.
        except InputError:  # Too little memory or time. Raise only if no group was tried yet.
            if not tried:
                raise
            continue
        if not isinstance(outcome, TooFewUnknowns):
            tried.append(matrices)
        if isinstance(outcome, Success) and not outcome.radius <= screened.largest_radius:
            outcome = _other_points(outcome.radius, screened.largest_radius)
        if isinstance(outcome, Success) and (outcome.weight_radius or 0) > _LARGEST_WEIGHT_RADIUS:
            outcome = NotProved(
                "the weights of the exact rule that was found may differ from these by more than a "
                "hundredth",
                repairable=True,
            )
        yield group.name, outcome
        if isinstance(outcome, Success):
            has_proof = True
            # Stop unless the points moved much further than their residual explains. Then their
            # symmetry was only approximate, and a subgroup may give a smaller radius.
            moved = max(outcome.bounds.distance_moved, (outcome.weight_radius or 0) / (10 * degree))
            if moved <= 100 * screened.residual + 1e-8:
                return


def _is_among(matrices: Floats, others: Floats) -> bool:
    return bool(np.abs(matrices[:, None] - others).max(axis=(2, 3)).min(axis=1).max() < 0.01)


def _other_points(radius: float, largest: float) -> NotProved:
    return NotProved(
        f"the exact design that was found may be {rounded_up(radius)} radians away, more than a "
        f"hundredth of the least distance between points ({largest:.1e}), so it is made of other "
        "points",
        repairable=True,
    )
