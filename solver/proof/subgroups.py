"""Trying a proof with each subgroup of the points' symmetry, largest first. Loads python-flint."""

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
    tried: list[Floats] = []
    proved: list[tuple[str, Success]] = []
    failed: list[tuple[str, NotProved]] = []
    for group, rotation in buildable_subgroups(screened.point_group):
        matrices = rotation.T @ group.matrices @ rotation
        # A subgroup of a group already tried usually reaches the same points, and is no better
        # conditioned. So try it, or any group after a proof, only if that is cheap.
        is_futile = bool(proved) or any(_is_among(matrices, each) for each in tried)
        if is_futile and conditions(group, degree) > _CHEAP_CONDITIONS:
            continue
        try:
            found = attempt(points, weights, degree, group, rotation, progress, digits, is_futile)
            _require_near(found, screened.largest_radius)
        except NotProved as failure:
            # The traceback would keep the matrices alive.
            failed.append((group.name, failure.with_traceback(None)))
            if not isinstance(failure, TooFewUnknowns):
                tried.append(matrices)
            continue
        except InputError:  # Too little memory or time. Raise only if no group was tried yet.
            if not tried:
                raise
            continue
        tried.append(matrices)
        proved.append((group.name, found))
        # Stop unless the points moved much further than their residual explains. Then their
        # symmetry was only approximate, and a subgroup may give a smaller radius.
        moved = max(found.bounds.distance_moved, (found.weight_radius or 0) / (10 * degree))
        if moved <= 100 * screened.residual + 1e-8:
            break
    if proved:
        return min(proved, key=lambda pair: pair[1].radius + (pair[1].weight_radius or 0))
    name, best = min(failed, key=lambda pair: isinstance(pair[1], TooFewUnknowns))
    if isinstance(best, TooFewUnknowns) and screened.roughness > screened.largest_radius / 10:
        best = NotProved(
            best.cause, "The points are rough enough to hide a larger group.", repairable=True
        )
    return name, best


def _is_among(matrices: Floats, others: Floats) -> bool:
    return bool(np.abs(matrices[:, None] - others).max(axis=(2, 3)).min(axis=1).max() < 0.01)


def _require_near(found: Success, largest: float) -> None:
    """Raise `NotProved` if the exact set may be too far from the given one to count as it."""
    if not found.radius <= largest:
        raise NotProved(
            f"the exact design that was found may be {rounded_up(found.radius)} radians away, more "
            f"than a hundredth of the least distance between points ({largest:.1e}), so it is made "
            "of other points",
            repairable=True,
        )
    if (found.weight_radius or 0) > _LARGEST_WEIGHT_RADIUS:
        raise NotProved(
            "the weights of the exact rule that was found may differ from these by more than a "
            "hundredth",
            repairable=True,
        )
