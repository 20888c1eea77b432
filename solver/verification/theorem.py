"""The theorem of Xiao and An, hypothesis by hypothesis.

If t ≥ 2, N ≥ (t+2)², the points are stationary for A_{N,t} and sigma_min(Y_{t+1}) > 0, they are a
t-design. A computed gradient is never zero, so the conclusion is given as a bound:

    A_{N,t} ≤ N² ‖∇*A‖₂² / (32 pi sigma_min²)
"""

from dataclasses import dataclass

import numpy as np

from ..cost.objective import evaluate
from ..numerics.sphere import Points
from ..sizes import conditioned_size, default_tolerance, theorem_size
from ..support.progress import Progress, cancellably, silent
from .spectrum import SingularValues, compute_spectrum


@dataclass(frozen=True)
class Hypothesis:
    """One hypothesis of Xiao and An's theorem, which says when a stationary point is a design.

    Attributes
    ----------
    statement : str
        Such as "N ≥ (t+2)²".
    holds : bool or None
        None if that is undecided.
    detail : str
        The figures that decide it.
    """

    statement: str
    holds: bool | None
    detail: str


@dataclass(frozen=True, eq=False)
class TheoremCheck:
    """A floating-point check, not a proof, of Xiao and An's theorem at one point set.

    The theorem says that a stationary point of the cost with a full-rank basis matrix is a design.

    Attributes
    ----------
    degree : int
        t.
    n_points : int
    spectrum : SingularValues
        The singular values of the basis matrix Y_{t+1}.
    gradient_norm : float
        The 2-norm of the gradient of the cost A, the squared integration error.
    stationary : bool
        Whether the points are a design, which minimises A, or else have a vanishing gradient.
    """

    degree: int
    n_points: int
    spectrum: SingularValues
    gradient_norm: float
    stationary: bool

    @property
    def applies(self) -> bool:
        """Whether the hypotheses on t, N and the rank all hold."""
        return self.degree >= 2 and self._has_enough_points and self.spectrum.rank == "full"

    @property
    def objective_bound(self) -> float | None:
        """Xiao and An's upper bound on the squared integration error, or None if it is invalid."""
        if not self.applies:
            return None
        return (self.n_points * self.gradient_norm / self.spectrum.sigma_min) ** 2 / (32 * np.pi)

    @property
    def hypotheses(self) -> tuple[Hypothesis, ...]:
        """The four hypotheses: the degree, the number of points, stationarity and full rank."""
        size = f"N = {self.n_points:,}, (t+2)² = {theorem_size(self.degree):,}"
        return (
            Hypothesis("t ≥ 2", self.degree >= 2, f"t = {self.degree}"),
            Hypothesis("N ≥ (t+2)²", self._has_enough_points, size),
            Hypothesis("Stationary", self.stationary, f"‖∇*A‖₂ = {self.gradient_norm:.1e}"),
            self._rank_hypothesis,
        )

    @property
    def summary(self) -> str:
        """What Xiao and An's theorem says of these points."""
        if self.degree < 2:
            reason = "it needs t ≥ 2"
        elif not self._has_enough_points:
            reason = f"N = {self.n_points:,} is below (t+2)² = {theorem_size(self.degree):,}"
        elif self.spectrum.rank == "deficient":
            reason = "σ_min is zero to rounding"
        elif self.spectrum.rank == "undecided":
            return (
                "Whether the theorem applies is undecided, so the Weyl sums decide. σ_min is only "
                f"known to be at most {self.spectrum.sigma_min:.1e}: {self.spectrum.obstacle}. "
                'A design of the size "conditioned" from the start "icosahedral" keeps σ_min far '
                "from zero."
            )
        else:
            bound = f"A ≤ {self.objective_bound:.1e}"
            if not self.stationary:
                return f"The points are not stationary, so the theorem gives only {bound}."
            return (
                f"In floating point the theorem's hypotheses hold, with σ_min = "
                f"{self.spectrum.sigma_min:.4g}, and it gives {bound}."
            )
        return f"The theorem does not apply, since {reason}, so the Weyl sums decide."

    @property
    def caption(self) -> str:
        """A short form of `summary`, shown under the plot of the singular values."""
        if self.applies and self.stationary:
            bound = f"A ≤ {self.objective_bound:.1e}"
            return f"At t = {self.degree} the theorem applies, and gives {bound}."
        if self.applies:
            return f"The theorem's hypotheses hold at t = {self.degree}, except stationarity."
        if self.degree < 2:
            return "There is no theorem below t = 2: the Weyl sums decide."
        if not self._has_enough_points:
            return "N < (t+2)², so the theorem does not apply: the Weyl sums decide."
        if self.spectrum.rank == "undecided":
            return 'Undecided: σ_min is too small to find. The size "conditioned" keeps it large.'
        return "The theorem does not apply: the Weyl sums decide."

    @property
    def better_size(self) -> int | None:
        """If the rank is undecided, a larger N that keeps sigma_min far from zero; else None."""
        is_open = self.degree >= 2 and self._has_enough_points and self.spectrum.rank == "undecided"
        return conditioned_size(self.degree) if is_open else None

    @property
    def _has_enough_points(self) -> bool:
        return self.n_points >= theorem_size(self.degree)

    @property
    def _rank_hypothesis(self) -> Hypothesis:
        statement, sigma_min = f"Y_{self.degree + 1} has full row rank", self.spectrum.sigma_min
        if not self._has_enough_points:
            rows = theorem_size(self.degree)
            return Hypothesis(statement, False, f"{rows:,} rows, only {self.n_points:,} columns")
        if self.spectrum.rank == "undecided":
            return Hypothesis(statement, None, f"σ_min ≤ {sigma_min:.1e}, an upper bound only")
        if self.spectrum.rank == "deficient":
            return Hypothesis(statement, False, f"σ_min = {sigma_min:.1e}, zero to rounding")
        return Hypothesis(statement, True, f"σ_min = {sigma_min:.7g}")


def check_theorem(
    points: Points, degree: int, tolerance: float, progress: Progress = silent
) -> TheoremCheck:
    """Check each hypothesis at this degree. A residual within `tolerance` counts as a design."""
    spectrum = compute_spectrum(points, degree + 1, progress)
    if degree == 0:  # The cost is a sum over degrees 1 to t, which is empty here.
        return TheoremCheck(degree, len(points), spectrum, 0.0, True)

    def gradient_norm_and_stationarity() -> tuple[float, bool]:
        at_points = evaluate(points, degree)
        # A design that is exact to rounding minimises the cost, even if `tolerance` is smaller.
        is_design = at_points.residual <= max(tolerance, default_tolerance(degree))
        return at_points.gradient_norm, is_design or at_points.is_stationary

    found = cancellably(gradient_norm_and_stationarity, "Computing the gradient", progress)
    return TheoremCheck(degree, len(points), spectrum, *found)


def theorem_degree(n_points: int, degree: int) -> int | None:
    """The degree at which to check Xiao and An's theorem for a t-design; None below t = 2.

    With N = (t+1)², as in Xiao and An's tables, the theorem applies only up to degree t - 1.
    """
    if degree < 2:
        return None
    fits_below = theorem_size(degree - 1) <= n_points < theorem_size(degree)
    return degree - 1 if fits_below and degree > 2 else degree
