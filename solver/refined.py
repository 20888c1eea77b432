"""What `refine` returns: points with more digits than doubles hold."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from .support.display import Displayed, a_rule_or_design
from .support.wording import counted, rounded_up

if TYPE_CHECKING:
    from .point_set import PointSet
    from .proof import Proof

DOUBLE_DIGITS, QUADRUPLE_DIGITS, MOST_DIGITS = 15, 34, 200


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
        Each exact weight is proved to be within this relative error of the one in `weights`.
    digits : int
        Both radii are below 10^-digits.
    proof : Proof
        The proof for the given points, which includes the degree and the exact set's symmetry.
    """

    points: NDArray[Any]
    weights: NDArray[Any]
    radius: float
    weight_radius: float
    digits: int
    proof: "Proof"
    _in_doubles: "PointSet" = field(repr=False)

    def _headline(self) -> str:
        kind = a_rule_or_design(self.proof.degree, self.proof.with_weights)
        return f"{counted(len(self.points), 'point')} of {kind}, to {self.digits} digits"

    def _rows(self) -> list[tuple[str, str]]:
        proved = f"{self.digits}, proved within {rounded_up(self.radius)} radians"
        return [("Symmetry", self.proof.symmetry), ("Digits", proved)]
