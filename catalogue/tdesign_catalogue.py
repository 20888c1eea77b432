"""Spherical t-designs and quadrature rules from tdesign's catalogue, with NumPy alone.

The wheel holds this file as `tdesign_catalogue/__init__.py`, beside the modules of tdesign that it
imports. The `pyproject.toml` next to it lists those.
"""

from typing import Any

from .catalogue import storage
from .catalogue.choosing import best_row, entry_for, fitting_rows
from .catalogue.last_bits import exact_result
from .catalogue.looking_up import CatalogueResult
from .catalogue.storage import CatalogueEntry
from .numerics.legendre import harmonics_by_degree
from .numerics.sphere import Floats, as_points
from .request import Request, degree_of_order
from .sizes import MAX_DEGREE, MAX_POINTS
from .support.checks import check_whole
from .support.errors import InputError, Remedy
from .version import __version__

__all__ = [
    "CatalogueEntry",
    "CatalogueResult",
    "InputError",
    "__version__",
    "basis_matrix",
    "entries",
    "get",
]


def get(
    degree: int | CatalogueEntry | None = None,
    n_points: int | None = None,
    *,
    at_most: int | None = None,
    order: int | None = None,
    even: bool = False,
    with_weights: bool = False,
    symmetry: str | None = None,
    antipodal: bool = False,
) -> CatalogueResult:
    """Return the smallest entry that meets a request, as `tdesign.get` chooses it.

    The result has `points` of shape (N, 3), and `weights` that sum to 4 pi. `degree` may also be
    one of `entries()`. Without it, the highest that `n_points` or `at_most` allows is taken.
    `order` is an ambisonic order L, which stands for the degree 2L. A request that no entry meets
    raises an `InputError`.
    """
    if isinstance(degree, CatalogueEntry):
        return exact_result(storage.read_entry(degree.degree, degree.n_points, degree.series))
    degree = degree_of_order(degree, order)
    request = Request(
        degree=1 if degree is None else degree,
        n_points=n_points,
        size="even" if even else None,
        with_weights=with_weights,
        symmetry=symmetry,
        antipodal=antipodal,
    )
    if at_most is not None and n_points is not None:
        raise InputError("N was chosen in two ways.", Remedy("at_most", omit=True))
    most = request.n_points if at_most is None else check_whole("The most points", at_most, 1)
    if degree is None:
        if most is None:
            raise InputError("Neither a degree nor a number of points was given.", Remedy("degree"))
        reached = (row.degree for row in fitting_rows(request) if row.n_points <= most)
        request = request.replaced(degree=max(reached, default=1))
    if row := best_row(request, most or MAX_POINTS):
        return entry_for(row, request)
    raise InputError(
        f"No entry of the catalogue meets this request. {_nearest_entry(request)} The full "
        "package, tdesign, computes further points with tdesign.get."
    )


def _nearest_entry(request: Request) -> str:
    if row := best_row(request.replaced(n_points=None)):
        return f"The smallest with these properties has {row.n_points:,} points."
    if rows := fitting_rows(request.replaced(degree=1)):
        return f"Those with these properties go up to degree {max(r.degree for r in rows)}."
    return "None has this symmetry."


def entries() -> tuple[CatalogueEntry, ...]:
    """Return what is recorded of every entry: its degree, size, series, symmetry and proof."""
    return tuple(storage.read_entry(r.degree, r.n_points, r.series) for r in storage.index_rows())


def basis_matrix(points: Any, degree: int) -> Floats:
    """Return the real orthonormal harmonics up to a degree at the points, one row for each.

    The points are an array of shape (N, 3), or a result of `get`. Column n² + n + m holds degree n
    and order m, with cos(m φ) for m > 0 and sin(|m| φ) for m < 0, and no Condon-Shortley sign.
    """
    unit = as_points(getattr(points, "points", points))
    return harmonics_by_degree(unit, check_whole("The degree L", degree, 0, MAX_DEGREE))
