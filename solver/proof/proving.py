"""`prove`: from given points to a theorem, or to the reason why there is none."""

from functools import partial

from ..point_set import PointSource, as_point_set
from ..results import Result
from ..sizes import MAX_DEGREE
from ..support.checks import check_whole
from ..support.progress import Progress, silent
from ..verification import verify
from .failure import NotProved
from .result import Proof
from .screening import screen


def prove(
    points: PointSource, degree: int | None = None, *, progress: Progress | None = silent
) -> Proof:
    """Prove that an exact spherical design lies beside these points.

    Finds their symmetry, polishes a copy, and bounds the distance from the given points to an
    exact design, with every rounding error accounted for.

    Parameters
    ----------
    points : array of shape (N, 3), PointSet or Result
        Directions, of any length. Weights are ignored.
    degree : int, optional
        The degree t. By default that of a `Result`, or else the strength that `verify` finds.
    progress : callable
        Called with the stage and the fraction done, if known. Raise from it to stop.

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
    progress = progress or silent
    unit = as_point_set(points).points
    if degree is None:
        degree = verify(points, progress=progress).strength
    else:
        degree = check_whole("The degree t", degree, 1, MAX_DEGREE)
    # Imported here so that python-flint is loaded only for a proof.
    from .subgroups import best_attempt

    try:
        symmetry, outcome = best_attempt(unit, degree, screen(unit, degree, progress), progress)
    except NotProved as failure:
        symmetry, outcome = "C1", failure
    proof = partial(Proof, degree=degree, n_points=len(unit), symmetry=symmetry)
    if isinstance(outcome, NotProved):
        return proof(proved=False, reason=outcome.reason, repairable=outcome.repairable)
    return proof(proved=True, radius=outcome.radius, points=outcome.polished, bounds=outcome.bounds)
