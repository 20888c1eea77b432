"""`verify`: what a point set is, in figures and in words."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from numpy.typing import ArrayLike

from ..point_set import (
    PointSource,
    as_point_set,
    joined_with_opposites,
    shells_to_judge,
    weights_to_use,
)
from ..results import Result
from ..sizes import MAX_DEGREE
from ..support.checks import check_between, check_whole
from ..support.display import Displayed
from ..support.errors import InputError, Remedy
from ..support.limits import require_memory
from ..support.progress import Progress, silent
from ..support.wording import counted
from . import sentences
from .findings import Findings
from .geometry import geometry_bytes, measure_geometry_and_symmetry
from .judgement import judge
from .report import report_rows
from .spectrum import spectrum_bytes
from .strength import summing_bytes
from .theorem import check_theorem


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Verification(Findings, Displayed):
    """The judgement of a point set at one degree.

    Attributes
    ----------
    n_points : int
    strength : int
        The highest degree at which the points are a design; 0 if there is none.
    degree : int
        The degree asked about, or else one that is undecided, or else the strength.
    residual : float
        sqrt(A) at `degree`.
    tolerance : float
        The residual that was allowed.
    accuracy : {"exact", "rounded", "approximate", None}
        Exact to double precision, or to the file's digits, or neither. None if not a design.
    stationary : bool
        Whether the points are no design and yet the gradient of A vanishes.
    weighted_degree : int or None
        The strength of the points with their weights, if those are unequal.
    weighted_residual : float or None
        The residual with those weights, at `weighted_degree`.
    weighted_accuracy : {"exact", "rounded", "approximate", None}
        The same grade as `accuracy`, with those weights.
    weight_sum : float or None
        The sum of the weights as they were given. They are judged as if it were 4 pi.
    least_weight : float or None
        For a rule, the least weight as a share of the mean weight.
    with_weights : bool
        Whether the verdict is about the points with their weights, and not about a design.
    residual_by_degree : ndarray
        From degree 1. The root sum of squares of the first `degree` is the residual.
    geometry : Geometry
        Separation, mesh norm and mesh ratio.
    symmetry : str
        The point group by its Schoenflies name, such as "Ih" or "D5"; "C1" for none.
    symmetry_complete : bool
        False if the points have too few digits to rule out a larger group.
    theorem : TheoremCheck or None
        The singular values and the theorem's hypotheses, if they were asked for.
    rounding : Rounding or None
        How coarsely the file gives its numbers.
    excuse : {"found", "absent", "too costly", "too few digits", None}
        The result of searching for a design of `degree` within that rounding; None if no search.
    has_jump : bool
        Whether the residual jumps after the strength, as a design's does and a lattice's does not.
    weighted_undecided_degree : int or None
        A degree above `weighted_degree` at which it is undecided if rounding explains the residual.
    """

    @property
    def verdict(self) -> str:
        """One sentence that tells the user whether the points are a design, and of what degree."""
        return sentences.verdict(self)

    @property
    def notes(self) -> tuple[str, ...]:
        """What else is worth knowing, a sentence or two each."""
        return sentences.all_notes(self)

    def _headline(self) -> str:
        return self.verdict

    def _rows(self) -> Iterable[tuple[str, str]]:
        return [*report_rows(self), *(("Note", note) for note in self.notes)]


def verify(
    points: PointSource,
    degree: int | None = None,
    *,
    tolerance: float | None = None,
    spectrum: bool = False,
    progress: Progress | None = silent,
    weights: ArrayLike | None = None,
    with_weights: bool | None = None,
    with_opposites: bool = False,
) -> Verification:
    """Judge points by their Weyl sums, and measure how evenly they are spread.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        Vectors are normalised, and masked rows left out. A `Result` brings its own degree and
        tolerance, and a `PointSet` its weights and the rounding of its file. A gradient table with
        several b-values is judged shell by shell too; see the result's `shells`.
    degree : int, optional
        The degree t to judge. By default, the highest degree that the points integrate exactly.
    tolerance : float, optional
        The largest residual sqrt(A) of a design. By default it is 1e-4, and a file may exceed it
        if a design is computed within the rounding of every point.
    spectrum : bool
        Also find the singular values of Y_{t+1}, and check the theorem of Xiao and An.
    progress : callable
        Called with a stage and the fraction done, if known. Raise `Cancelled` from it to stop.
    weights : array_like of shape (N,), optional
        Weights for the points, with any sum.
    with_weights : bool, optional
        Judge the points with their weights, as a rule, and check `is_rule`. By default that is done
        if `weights` are given, or if the points' own `with_weights` is true.
    with_opposites : bool
        Judge the points together with their opposites, as for directions up to sign.

    Returns
    -------
    Verification
        The figures, and the `verdict` in words. It is evidence in floating point, not a proof.

    Examples
    --------
    >>> octahedron = np.vstack([np.eye(3), -np.eye(3)])
    >>> verify(octahedron).strength, verify(octahedron, 4).stationary
    (3, True)
    """
    if isinstance(points, Result):
        degree = points.degree if degree is None else degree
        tolerance = points.tolerance if tolerance is None else tolerance
    given, progress = as_point_set(points, weights), progress or silent
    counts = weights_to_use(given, with_weights) is not None
    shells = shells_to_judge(given)
    is_completed = getattr(points, "completed_by", "C1") != "C1"
    if with_opposites:
        given = joined_with_opposites(given)
    unit, rounding, used = given.points, given.rounding, given.weights if counts else None
    if spectrum and used is not None:
        raise InputError(
            "The theorem of Xiao and An is about equal weights.", Remedy("spectrum", omit=True)
        )
    asked = 0 if degree is None else check_whole("The degree t", degree, 1, MAX_DEGREE)
    if tolerance is not None:
        tolerance = check_between("The tolerance", tolerance, 0, 1)
    _require_memory(len(unit), asked, spectrum)

    judged = judge(unit, used, rounding, asked, tolerance, progress)
    if spectrum:  # Only now is the degree of the spectrum known.
        _require_memory(len(unit), judged.degree, spectrum)
    weighted = judged if judged.with_weights else None
    if given.has_unequal_weights and not weighted:
        weighted = judge(unit, given.weights, rounding, 0, tolerance, progress)
    geometry, group = measure_geometry_and_symmetry(unit, given.matching_error, progress)
    verify_shell = partial(
        verify,
        degree=degree,
        tolerance=tolerance,
        progress=progress,
        with_weights=counts,
        with_opposites=with_opposites,
    )
    return Verification(
        **vars(judged),
        geometry=geometry,
        symmetry=group.name,
        symmetry_complete=group.complete,
        theorem=check_theorem(unit, judged.degree, judged.tolerance, progress)
        if spectrum
        else None,
        weighted_degree=weighted.strength if weighted else None,
        weighted_residual=weighted.residual_at(weighted.strength) if weighted else None,
        weighted_accuracy=weighted.accuracy if weighted else None,
        weighted_undecided_degree=weighted.degree if weighted and weighted.undecided else None,
        weight_sum=None if given.weights is None else float(given.weights.sum()),
        least_weight=None if used is None else float((used / used.mean()).min()),
        _weighted=None if judged.with_weights else weighted,
        _shells=tuple((b_value, verify_shell(each)) for b_value, each in shells.items()),
        _are_places=given.extras.are_places,
        _set_notes=given.notes[-1:] if is_completed else (),
    )


def _require_memory(n_points: int, degree: int, spectrum: bool) -> None:
    """Raise early if any stage lacks memory. The stages run in turn, so the largest need counts."""
    needs = [summing_bytes(n_points, degree), geometry_bytes(n_points)]
    if spectrum:
        needs.append(spectrum_bytes(n_points, degree + 1))
    at_degree = f" at degree {degree}" if degree else ""
    require_memory(max(needs), f"verifying {counted(n_points, 'point')}{at_degree}")
