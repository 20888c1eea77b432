"""Points with their weights and rounding, whether they came from a file, a result or an array."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .numerics.sphere import Floats, Points, as_points
from .results import Result
from .version import __version__


@dataclass(frozen=True, kw_only=True)
class Record:
    """What a file written by tdesign says of the run that made it. `verify` does not trust it.

    Attributes
    ----------
    degree, method, start, seed, antipodal
        What was asked for, as in `Result`. `start` is "catalogue" for a design that was looked up.
    symmetry : str
        The point group that the run kept, such as "O"; "C1" for none.
    residual : float
        The square root of A at the points.
    status : str
        The value of the `Status` that the run ended with.
    version : str
        The release of tdesign that made the points.
    """

    degree: int
    method: str
    start: str
    seed: int
    residual: float
    status: str
    antipodal: bool
    symmetry: str = "C1"
    version: str

    @property
    def finished(self) -> bool:
        """Whether the run ended with a design."""
        return self.status == "converged"


@dataclass(frozen=True)
class Rounding:
    """How coarsely a file gives its numbers, taking each as rounded to the nearest.

    Attributes
    ----------
    error : float
        The typical error that this leaves in a point, in radians along one direction.
    description : str
        Such as "6 decimals" or "single precision".
    bounds : ndarray, shape (N,)
        For each point, the largest angle in radians between it and any direction whose
        coordinates round to the file's.
    weight_bounds : ndarray, shape (N,), or None
        The most that rounding can have changed each weight, in the weights' own scale. None if
        there are no weights, or if they have all their digits.
    """

    error: float
    description: str
    bounds: Floats = field(repr=False, compare=False)
    weight_bounds: Floats | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class PointSet:
    """The points in a file, and how they were read.

    Attributes
    ----------
    points : ndarray, shape (N, 3)
        Unit vectors.
    weights : ndarray, shape (N,), or None
        As the file gives them.
    name : str
        The file's name, without its folder.
    reading : str
        One sentence on the format and the layout that were taken.
    notes : tuple of str
        What was rescaled, dropped, skipped or repeated.
    key : str or None
        The array that was read, in a file that holds several.
    columns : str
        The layout, in the form that `read_points` takes.
    is_guess : bool
        Whether the layout was inferred from the numbers, being neither given nor in the file.
    available_keys : tuple of str
        The arrays that `key` could name.
    dropped : int
        How many rows were left out, being zero or not numbers.
    rounding : Rounding or None
        None when the numbers have all the digits of double precision.
    record : Record or None
        What a file written by tdesign says of the run that made it.
    is_whole_file : bool
        False if the file has other arrays or tables, which writing over it would lose.
    """

    points: Points = field(repr=False)
    weights: Floats | None = field(default=None, repr=False)
    name: str
    reading: str
    notes: tuple[str, ...] = ()
    key: str | None = None
    columns: str
    is_guess: bool = False
    available_keys: tuple[str, ...] = ()
    dropped: int = 0
    rounding: Rounding | None = None
    record: Record | None = None
    is_whole_file: bool = True

    def __len__(self) -> int:
        return len(self.points)

    @property
    def has_unequal_weights(self) -> bool:
        """Whether there are weights, and they differ by more than rounding."""
        return self.weights is not None and are_unequal(self.weights)


def are_unequal(weights: Floats) -> bool:
    return bool(np.ptp(weights) > 1e-9 * np.abs(weights).max())


PointSource = ArrayLike | PointSet | Result
"""Whatever a user may pass as points."""


def as_point_set(source: PointSource) -> PointSet:
    """Return unit vectors with their weights, rounding and record, from any source of points.

    The rows of a masked array that have a masked entry are left out.
    """
    if isinstance(source, PointSet):
        return replace(source, points=as_points(source.points))
    record = _record_of(source) if isinstance(source, Result) else None
    array = source.points if isinstance(source, Result) else source
    if isinstance(array, np.ma.MaskedArray) and array.ndim == 2:
        array = array.data[~np.ma.getmaskarray(array).any(axis=1)]
    return PointSet(
        points=as_points(array), name="points", reading="", columns="x,y,z", record=record
    )


def _record_of(result: Result) -> Record:
    return Record(
        degree=result.degree,
        method=result.method,
        start=result.start,
        seed=result.seed,
        residual=result.residual,
        status=result.status.value,
        antipodal=result.antipodal,
        symmetry=result.symmetry,
        version=__version__,
    )
