"""`refine`: the exact design or rule near given points, to any number of digits."""

from dataclasses import replace
from decimal import Decimal

from ..numerics.sphere import as_points
from ..point_set import PointSource, as_point_set, weights_to_use
from ..refined import MOST_DIGITS, Refined
from ..results import Result
from ..support.checks import check_whole
from ..support.errors import InputError
from ..support.progress import Progress, silent
from .proving import proof_of
from .result import Proof


def refine(
    points: PointSource,
    digits: int,
    *,
    degree: int | None = None,
    with_weights: bool | None = None,
    progress: Progress | None = silent,
) -> Refined:
    """Compute the exact design or rule near these points to many digits, with a proved error bound.

    Parameters
    ----------
    points : array of shape (N, 3), PointSet, Result or Refined
        Points that `prove` can prove. Decimals that are accurate enough are returned unchanged.
    digits : int
        From 1 to 200.
    degree, with_weights, progress
        As for `prove`.

    Returns
    -------
    Refined
        `write_points` takes it, and writes all its digits.

    Raises
    ------
    InputError
        If there is no proof, or if the work is estimated to take more than an hour.

    Examples
    --------
    >>> refine(get(5), 30).points[1, 2]
    Decimal('0.44721359549995793928183473374626')
    """
    proof, refined = refinement(points, digits, degree, with_weights, progress or silent)
    if refined is None:
        raise InputError(f"The points cannot be refined, since there is no proof. {proof.reason}")
    return refined


def refinement(
    points: PointSource,
    digits: int,
    degree: int | None,
    with_weights: bool | None,
    progress: Progress,
) -> tuple[Proof, Refined | None]:
    """Return the proof, and the refined points or None if it fails."""
    from .attempt import require_refinable  # python-flint is loaded only for a proof.
    from .decimals import Digits

    digits = check_whole("The number of digits", digits, 1, MOST_DIGITS)
    given = as_point_set(points)
    if degree is None and isinstance(points, Result | Refined):
        degree = (points.proof if isinstance(points, Refined) else points).degree
    # Check the time early with an optimistic estimate: the largest group that a proof can use and,
    # if no degree is given, the degree sqrt(N).
    require_refinable(len(given) ** 2 / 800, degree or int(len(given) ** 0.5), digits)
    exact_points, exact_weights = given._decimals() if given._decimals else (None, None)
    is_rule = weights_to_use(given, with_weights) is not None
    wanted = Digits(digits, exact_points, exact_weights if is_rule else None)
    proof, found = proof_of(given, degree, with_weights, progress, wanted)
    if found is None:
        return proof, None
    if not max(found.radius, found.weight_radius) < Decimal(10) ** -digits:
        reason = "The equations are too nearly singular for these digits."
        return replace(proof, proved=False, radius=None, reason=reason), None
    in_doubles = replace(
        given,
        points=as_points(found.points.astype(float)),
        weights=found.weights.astype(float) if is_rule else None,
        with_weights=is_rule,
        rounding=None,
    )
    return proof, Refined(**vars(found), digits=digits, proof=proof, _in_doubles=in_doubles)
