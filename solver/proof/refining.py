"""`refine`: the exact design or rule near given points, to any number of digits."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from numpy.typing import NDArray

from ..point_set import PointSet, PointSource, as_point_set, weights_to_use
from ..results import Result
from ..support.checks import check_whole
from ..support.display import Displayed, a_rule_or_design
from ..support.errors import InputError
from ..support.progress import Progress, silent
from ..support.wording import counted, rounded_up
from .proving import proof_of
from .result import Proof

MOST_DIGITS = 200


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Refined(Displayed):
    """An exact design or rule, to the digits that were asked for and two more.

    Attributes
    ----------
    points : ndarray of Decimal, shape (N, 3)
        In the order and orientation of the given points.
    weights : ndarray of Decimal, shape (N,)
        They sum to 4 pi. A design's are equal.
    radius : float
        Each point is proved to be within this many radians of the exact one.
    weight_radius : float
        Each exact weight is proved to be within this share of its decimal.
    digits : int
        Both radii are below 10^-digits.
    proof : Proof
        The theorem about the given points, with the degree and the exact set's symmetry.
    """

    points: NDArray[Any]
    weights: NDArray[Any]
    radius: float
    weight_radius: float
    digits: int
    proof: Proof
    _given: PointSet = field(repr=False)

    def _headline(self) -> str:
        kind = a_rule_or_design(self.proof.degree, self.proof.with_weights)
        return f"{counted(len(self.points), 'point')} of {kind}, to {self.digits} digits"

    def _rows(self) -> list[tuple[str, str]]:
        proved = f"{self.digits}, proved within {rounded_up(self.radius)} radians"
        return [("Symmetry", self.proof.symmetry), ("Digits", proved)]


def refine(
    points: PointSource,
    digits: int,
    *,
    degree: int | None = None,
    with_weights: bool | None = None,
    progress: Progress | None = silent,
) -> Refined:
    """Compute the exact design or rule near these points to many digits, and prove those.

    Parameters
    ----------
    points : array of shape (N, 3), PointSet, Result or Refined
        Points that `prove` can prove. If they have the digits already, those are returned.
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
    >>> abs(refine(lookup(2), 30).points[0, 0])
    Decimal('0.57735026918962576450914878050196')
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
    """Return the proof and, if it succeeds, the digits."""
    from .attempt import require_refinable  # python-flint is loaded only for a proof.
    from .decimals import Digits

    digits, given = (
        check_whole("The number of digits", digits, 1, MOST_DIGITS),
        as_point_set(points),
    )
    if degree is None and isinstance(points, Result):
        degree = points.degree
    # No group has more than 120 elements, and a design has a degree of about sqrt(N) or more.
    require_refinable(len(given) ** 2 / 240, degree or int(len(given) ** 0.5), digits)
    exact_points, exact_weights = getattr(given, "decimals", None) or (None, None)
    is_rule = weights_to_use(given, with_weights) is not None
    wanted = Digits(digits, exact_points, exact_weights if is_rule else None)
    proof, found = proof_of(given, degree, with_weights, progress, wanted)
    if found is None:
        return proof, None
    if not max(found.radius, found.weight_radius) < Decimal(10) ** -digits:
        reason = "The equations are too nearly singular for these digits."
        return replace(proof, proved=False, radius=None, reason=reason), None
    return proof, Refined(**vars(found), digits=digits, proof=proof, _given=given)
