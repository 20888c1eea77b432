"""What `prove` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context

import numpy as np

from ..numerics.sphere import Floats, Points
from ..support.display import Displayed
from ..support.wording import counted, rounded_up


@dataclass(frozen=True)
class ProofBounds:
    """The figures that a proof used. With no conditions, r, s, L and the correction are 0.

    Attributes
    ----------
    conditions : int
        m, the number of harmonics of degrees 1 to t that the symmetry does not cancel.
    unknowns : int
        Two for each free orbit, or one if it is on a mirror, and, for a rule, one for each orbit's
        weight.
    residual : float
        r, an upper bound on the norm of the degree-weighted Weyl sums at the polished points (the
        numerically refined copy of the given points). It is not sqrt(A).
    singular_value : float
        s, a lower bound on the m-th singular value of the derivative of those sums.
    lipschitz : float
        L, an upper bound on the derivative's rate of change. The proof is that 2 L r < s².
    correction : float
        2 r / (s + sqrt(s² - 2 L r)), divided by w0: a bound in radians on the distance from a
        polished point to its exact one. Here w0 is the least weight of a free orbit (halved if it
        is on a mirror) over the largest weight, both in absolute value.
        Rounding the polished points to the floats of `Proof.points` adds up to 1e-14.
    distance_moved : float
        A bound in radians on the distance from a given point to its polished one.
    """

    conditions: int
    unknowns: int
    residual: float
    singular_value: float
    lipschitz: float
    correction: float
    distance_moved: float


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Proof(Displayed):
    """A theorem about a point set, or the reason why none was reached.

    Attributes
    ----------
    proved : bool
        False does not mean that the points are no design.
    degree : int
        The degree asked about, or else the highest degree that `verify` accepts.
    n_points : int
    symmetry : str
        The group that the exact design is proved to have, or else the one that `reason` is about:
        "C1" if none was tried.
    radius : float or None
        In radians: each point of the exact design is at most this far from its own given point.
    reason : str or None
        Without a proof, what failed and what might help.
    repairable : bool
        Without a proof, whether it may help to build a design from these points first.
    points : ndarray, shape (N, 3), or None
        The numerically refined ("polished") points, in the order and orientation given.
    bounds : ProofBounds or None
    with_weights : bool
        Whether the theorem is about a rule with these weights, and not about a design.
    weight_radius : float or None
        For a rule, with both sets of weights scaled to the sum 4 pi, each exact weight differs from
        the given one by at most this share of it. So it has the same sign.
    """

    proved: bool
    degree: int
    n_points: int
    symmetry: str
    radius: float | None = None
    reason: str | None = None
    repairable: bool = False
    points: Points | None = None
    bounds: ProofBounds | None = None
    with_weights: bool = False
    weight_radius: float | None = None
    _weights: Floats | None = None

    @property
    def weights(self) -> Floats | None:
        """The weights of the polished points, with the sum 4 pi. A design's are equal."""
        if self.points is None or self._weights is not None:
            return self._weights
        return np.full(self.n_points, 4 * np.pi / self.n_points)

    @property
    def statement(self) -> str:
        """The existence statement that was proved, or "Not proved" with the reason."""
        if self.radius is None:
            return f"Not proved. {self.reason}"
        if self.weight_radius is not None and self._weights is not None:
            negative = int((self._weights < 0).sum())
            signs = f"{counted(negative, 'negative weight')}" if negative else "positive weights"
            return (
                f"An exact rule of degree {self.degree} with {counted(self.n_points, 'point')} and "
                f"{signs} exists, with each point within {rounded_up(self.radius)} radians of "
                f"yours, and each weight within a relative {rounded_up(self.weight_radius)} of "
                "yours once both sum to 4 pi."
            )
        return (
            f"An exact spherical {self.degree}-design of {counted(self.n_points, 'point')} exists, "
            f"with each point within {rounded_up(self.radius)} radians of yours."
        )

    def rows(self) -> Iterator[tuple[str, str]]:
        """Yield the report's (label, value) rows. Bounds are rounded outward to stay valid."""
        yield from (("Points", f"{self.n_points:,}"), ("Degree", str(self.degree)))
        yield "Symmetry", self.symmetry
        if self.bounds is None or self.radius is None:
            return
        bounds = self.bounds
        if bounds.conditions:
            yield "Conditions", f"{bounds.conditions:,}, in {counted(bounds.unknowns, 'unknown')}"
            yield "Residual r", f"at most {rounded_up(bounds.residual)}"
            least = Context(2, ROUND_FLOOR).create_decimal_from_float(bounds.singular_value)
            yield "Singular value s", f"at least {float(least):.1e}"
            yield "Lipschitz L", f"at most {rounded_up(bounds.lipschitz)}"
            yield "Correction", f"at most {rounded_up(bounds.correction)} rad"
        else:
            yield "Conditions", "none: the symmetry alone cancels every harmonic"
        yield "Polishing moved", f"at most {rounded_up(bounds.distance_moved)} rad"
        yield "Radius", f"{rounded_up(self.radius)} rad"
        if self.weight_radius is not None:
            yield "Weight radius", f"{rounded_up(self.weight_radius)} of each weight"

    def _headline(self) -> str:
        return self.statement

    def _rows(self) -> Iterator[tuple[str, str]]:
        return self.rows()
