"""`lookup`: a shipped design by its degree."""

from dataclasses import dataclass, replace
from typing import ClassVar, overload

from ..numerics.sphere import Floats, Points
from ..request import degree_of_order
from ..results import Result
from ..sizes import MAX_DEGREE
from ..support.checks import check_whole
from ..support.display import a_rule_or_design
from ..support.errors import InputError, Remedy
from ..support.status import Status
from ..symmetry.groups import group_named
from . import storage
from .storage import CatalogueEntry, Series


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CatalogueResult(Result):
    """A design that was looked up, not computed now.

    It has the fields of `Result`, as recorded when the design was found, so it goes wherever a
    result does. Its `degree` may be above the one asked for, and its `start` is "catalogue".

    Attributes
    ----------
    mesh_ratio : float
        Twice the radius of the largest hole over the least distance between points.
    proof_radius : float or None
        An exact design is proved to lie within this many radians of each point. None if unproved.
    entry : CatalogueEntry
        All that the catalogue records of it.
    """

    mesh_ratio: float
    proof_radius: float | None
    entry: CatalogueEntry
    source: ClassVar[str] = "catalogue"

    def _headline(self) -> str:
        kind = a_rule_or_design(self.degree, self.with_weights)
        return f"{self.n_points:,} points, {kind} (looked up)"

    def figures(self) -> list[tuple[str, str]]:
        """Return labels and figures for a report."""
        return replace(self.entry, symmetry=self.symmetry).figures()


class BeyondCatalogue(InputError):
    """The degree is above every entry's, so the design must be constructed."""


@overload
def lookup(*, even: bool = False, with_weights: bool = False) -> tuple[CatalogueEntry, ...]: ...
@overload
def lookup(
    degree: int | None = None,
    n_points: int | None = None,
    *,
    even: bool = False,
    with_weights: bool = False,
    order: int | None = None,
    at_most: int | None = None,
) -> CatalogueResult: ...
def lookup(
    degree: int | None = None,
    n_points: int | None = None,
    *,
    even: bool = False,
    with_weights: bool = False,
    order: int | None = None,
    at_most: int | None = None,
) -> CatalogueResult | tuple[CatalogueEntry, ...]:
    """The smallest shipped design of at least this degree, at once and offline.

    Parameters
    ----------
    degree : int, optional
        The degree t. Between two entries the higher is returned. Omit it to list every entry.
    n_points : int, optional
        The entry with N points, which has the same points in every release. Without it, a later
        release may give a smaller design.
    even : bool
        Take it from the even designs, which have a mesh ratio of at most 1.55 and a few more
        points.
    with_weights : bool
        Take it from the rules with positive weights, which have a third fewer points. A rule is
        exact only with its `weights`.
    order : int, optional
        An ambisonic order L in place of the degree, which is then 2L.
    at_most : int, optional
        In place of the degree, take the highest one that has at most this many points.

    Returns
    -------
    CatalogueResult or tuple of CatalogueEntry
        The design, whose `points` have shape (N, 3); or what is recorded of every entry.

    Raises
    ------
    InputError
        If the degree is above the last entry's, or no such entry has this size.

    Examples
    --------
    >>> lookup(11).points.shape
    (70, 3)
    """
    if even and with_weights:
        raise InputError("The even designs have equal weights.", Remedy("with_weights", omit=True))
    series: Series = "even" if even else "weighted" if with_weights else "fewest"
    stored = storage.stored_sizes(series)
    if sum(each is not None for each in (degree, order, at_most)) > 1:
        last = "order" if at_most is None else "at_most"
        raise InputError("The degree was chosen in two ways.", Remedy(last, omit=True))
    degree = degree_of_order(degree, order)
    if at_most is not None:
        at_most = check_whole("The most points", at_most, min(size for _, size in stored))
        degree = max(t for t, size in stored if size <= at_most)
    if degree is None:
        if n_points is not None:
            raise InputError("A size alone does not name a design.", Remedy("degree"))
        return tuple(storage.read_entry(*each, series) for each in stored)
    degree = check_whole("The degree t", degree, 1, MAX_DEGREE)
    enough = [(size, t) for t, size in stored if t >= degree]
    if not enough:
        raise BeyondCatalogue(
            f"The catalogue ends at t = {stored[-1][0]:,}, "
            f"so {a_rule_or_design(degree, with_weights)} must be constructed."
        )
    if n_points is not None:
        n_points = check_whole("The number of points N", n_points, 1)
        nearest = min(enough)[1]
        choices = tuple(str(size) for size, t in enough if t == nearest)
        enough = [(size, t) for size, t in enough if size == n_points]
        if not enough:
            raise InputError(
                f"The catalogue has no such entry of degree {degree} or more with {n_points:,} "
                "points.",
                Remedy("n_points", choices),
            )
    size, t = min(enough)
    return catalogue_result(storage.read_entry(t, size, series))


def catalogue_result(
    entry: CatalogueEntry, whole_set: tuple[Points, Floats | None] | None = None
) -> CatalogueResult:
    points, weights = whole_set or storage.whole_set(entry)
    return CatalogueResult(
        points=points,
        _weights=weights,
        degree=entry.degree,
        status=Status.CONVERGED,
        objective=entry.residual**2,
        gradient_norm=entry.gradient_norm,
        tolerance=entry.tolerance,
        method="newton",
        start="catalogue",
        seed=entry.seed,
        antipodal=group_named(entry.symmetry).has_inversion,
        symmetry=entry.symmetry,
        iterations=entry.iterations,
        evaluations=entry.evaluations,
        seconds=0.0,
        largest_move=0.0,
        mesh_ratio=entry.mesh_ratio,
        proof_radius=entry.proof_radius,
        entry=entry,
    )
