"""`prove`: from given points to a theorem, or to the reason why there is none."""

from functools import partial
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..point_set import PointSet, PointSource, as_point_set, weights_to_use
from ..results import Result
from ..sizes import MAX_DEGREE
from ..support.checks import check_whole
from ..support.progress import Progress, silent
from ..verification import verify
from .failure import NotProved
from .result import Proof
from .screening import screen

if TYPE_CHECKING:
    from .decimals import Decimals, Digits


def prove(
    points: PointSource,
    degree: int | None = None,
    *,
    progress: Progress | None = silent,
    weights: ArrayLike | None = None,
    with_weights: bool | None = None,
) -> Proof:
    """Prove that an exact spherical design lies near these points.

    Finds their symmetry, refines a copy, and bounds the distance from the given points to an
    exact design, with every rounding error accounted for.

    Parameters
    ----------
    points : array of shape (N, 3), PointSet or Result
        Directions, of any length.
    degree : int, optional
        The degree t. By default that of a `Result`, or else the highest that `verify` accepts.
    progress : callable
        Called with the stage and the fraction done, if known. Raise from it to stop.
    weights, with_weights
        As for `verify`. The theorem is then about an exact rule, and bounds its weights too.

    Returns
    -------
    Proof
        With `proved` false and a `reason` if there is no proof, which says nothing against the
        points.

    Raises
    ------
    InputError
        For faulty arguments, or if the proof would not fit in memory.

    Examples
    --------
    >>> prove(construct(5)).proved
    True
    """
    if degree is None and isinstance(points, Result):
        degree = points.degree
    return proof_of(as_point_set(points, weights), degree, with_weights, progress or silent)[0]


def proof_of(
    given: PointSet,
    degree: int | None,
    with_weights: bool | None,
    progress: Progress,
    digits: "Digits | None" = None,
) -> tuple[Proof, "Decimals | None"]:
    """Return the proof and, if it succeeds and `digits` is given, the exact design in decimals."""
    unit, used = given.points, weights_to_use(given, with_weights)
    if degree is None:
        degree = verify(given, with_weights=used is not None, progress=progress).strength
    else:
        degree = check_whole("The degree t", degree, 1, MAX_DEGREE)
    # Imported here so that python-flint is loaded only for a proof.
    from .subgroups import best_attempt

    try:
        symmetry, outcome = best_attempt(
            unit, used, degree, screen(unit, used, degree, progress), progress, digits
        )
    except NotProved as failure:
        symmetry, outcome = "C1", failure
    proof = partial(
        Proof, degree=degree, n_points=len(unit), symmetry=symmetry, with_weights=used is not None
    )
    if isinstance(outcome, NotProved):
        reason = outcome.reason if used is None else outcome.reason.replace("design", "rule")
        return proof(proved=False, reason=reason, repairable=outcome.repairable), None
    return proof(
        proved=True,
        radius=outcome.radius,
        points=outcome.polished,
        weight_radius=outcome.weight_radius,
        _weights=outcome.polished_weights,
        bounds=outcome.bounds,
    ), outcome.decimals
