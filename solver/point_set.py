"""Points with their weights and rounding, whether they came from a file, a result or an array."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .extras import NO_EXTRAS, SHELL_WIDTH, Extras, as_extras, shell_rows
from .numerics.sphere import Floats, Indices, Points, as_points, lengths
from .refined import Refined
from .results import Result, own_or_equal_weights
from .support.display import Displayed
from .support.errors import InputError, Remedy
from .support.wording import counted
from .symmetry.groups import group_named, images
from .version import __version__

UNUSABLE_WEIGHTS = "The weights were left out"
"""The start of the note on a file whose weights cannot be used."""
_MOST_SHELLS = 12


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
        The square root of the squared integration error A at the points.
    status : str
        The value of the `Status` that the run ended with.
    with_weights : bool
        Whether the weights moved too, so that the points are a rule and not a design.
    n_kept : int
        How many of the leading points the user held in place.
    version : str
        The release of tdesign that made the points.
    request : str
        For an unfinished run, the arguments to continue it with, as a JSON object.
    """

    degree: int
    method: str
    start: str
    seed: int
    residual: float
    status: str
    antipodal: bool
    symmetry: str = "C1"
    with_weights: bool = False
    n_kept: int = 0
    version: str
    request: str = ""

    @property
    def finished(self) -> bool:
        """Whether the run ended with a design or, with weights, a rule."""
        return self.status == "converged"


@dataclass(frozen=True)
class Rounding:
    """How coarsely a file gives its numbers, taking each as rounded to the nearest.

    Attributes
    ----------
    error : float
        The typical rounding error of a point, in radians along one direction.
    description : str
        Such as "6 decimals" or "single precision".
    bounds : ndarray, shape (N,)
        For each point, the largest angle in radians between it and any direction whose
        coordinates round to the file's.
    weight_bounds : ndarray, shape (N,), or None
        The most that rounding can have changed each weight, in the weights' own scale. None if
        there are no weights, or if they have all their digits.
    shortest_error : float
        The typical angular error of the shortest vector, which is the largest. 0 for angles.
    """

    error: float
    description: str
    bounds: Floats = field(repr=False, compare=False)
    weight_bounds: Floats | None = field(default=None, repr=False, compare=False)
    shortest_error: float = field(default=0.0, repr=False, compare=False)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PointSet(Displayed):
    """Points with all that came with them, such as their weights and how their file was read.

    Attributes
    ----------
    points : ndarray, shape (N, 3)
        Unit vectors.
    weights : ndarray, shape (N,), or None
        As the file gives them.
    with_weights : bool
        Whether `verify` and `prove` use the weights by default.
        That is true of weights that tdesign has just computed or looked up, and not of a file's.
    name : str
        The file's name, without its folder.
    reading : str
        One sentence that says which format and column layout the file was read with.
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
        False if the file holds anything that was not read, which writing over it would lose.
    extras : mapping of str to ndarray, shape (N,)
        The further columns, such as `label`, `channel`, `gain`, `radius`, `bvalue` and `kept`.
    completed_by : str
        The group that must be applied to get the whole set (see `without_images`); "C1" for none.
    """

    points: Points = field(repr=False)
    weights: Floats | None = field(default=None, repr=False)
    with_weights: bool = False
    name: str = "points"
    reading: str = ""
    notes: tuple[str, ...] = ()
    key: str | None = None
    columns: str = "x,y,z"
    is_guess: bool = False
    available_keys: tuple[str, ...] = ()
    dropped: int = 0
    rounding: Rounding | None = None
    record: Record | None = None
    is_whole_file: bool = True
    extras: Extras = NO_EXTRAS
    completed_by: str = "C1"
    _meets_record: bool = field(default=False, init=False)
    """Whether `record` is known to describe these points. `dataclasses.replace` resets this."""
    _decimals: Callable[[], tuple[Any, Any]] | None = field(default=None, init=False)
    """Returns the points and weights as `Decimal` arrays. `dataclasses.replace` resets this too."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "extras", as_extras(self.extras, len(self.points)))

    def __len__(self) -> int:
        return len(self.points)

    @property
    def has_unequal_weights(self) -> bool:
        """Whether there are weights, and they differ by more than rounding."""
        return self.weights is not None and are_unequal(self.weights)

    @property
    def matching_error(self) -> float:
        """The typical error in radians of the points that rounding has moved most."""
        return max(self.rounding.error, self.rounding.shortest_error) if self.rounding else 0.0

    @property
    def shells(self) -> "dict[int, PointSet]":
        """The points of each shell of an MRI gradient table, by b-value. Empty for other sets."""
        rows = shell_rows(self.extras["bvalue"]) if "bvalue" in self.extras else {}
        return {b_value: taken(self, each) for b_value, each in rows.items()}

    def _headline(self) -> str:
        noun = "point" if self.weights is None else "weighted point"
        return f"{counted(len(self), noun)} from {self.name}"

    def _rows(self) -> list[tuple[str, str]]:
        return [("Note", note) for note in (self.reading, *self.notes) if note]


def meeting_record(points: PointSet, is_known: bool) -> PointSet:
    """Set whether the points' `record` is known to be true, so that a writer can skip checking."""
    object.__setattr__(points, "_meets_record", is_known)
    return points


def with_decimals(points: PointSet, decimals: Callable[[], tuple[Any, Any]] | None) -> PointSet:
    object.__setattr__(points, "_decimals", decimals)
    return points


def are_unequal(weights: Floats) -> bool:
    return bool(np.ptp(weights) > 1e-9 * np.abs(weights).max())


PointSource = ArrayLike | PointSet | Result | Refined
"""Whatever a user may pass as points."""


def as_point_set(source: PointSource, weights: ArrayLike | None = None) -> PointSet:
    """Like `as_given`, but expand a set stored as one point per orbit into the whole set."""
    given = as_given(source, weights)
    return given if given.completed_by == "C1" else _with_images(given)


def as_given(source: PointSource, weights: ArrayLike | None = None) -> PointSet:
    """Return unit vectors with their weights, rounding and record, from any source of points.

    `weights` replace those of the source. The rows of a masked array that have a masked entry are
    left out, and their weights with them.
    """
    if isinstance(source, Refined):
        exact = source.points, source.weights
        return with_decimals(as_given(source._in_doubles, weights), lambda: exact)
    # Testing `hasattr` first avoids importing numpy.ma for ordinary arrays.
    if hasattr(source, "mask") and isinstance(source, np.ma.MaskedArray) and source.ndim == 2:
        is_kept = ~np.ma.getmaskarray(source).any(axis=1)
        weights = None if weights is None else _as_weights(weights, len(source))[is_kept]
        source = source.data[is_kept]
    if isinstance(source, PointSet):
        # A subclass's extra fields and notes may not hold for the copy, so they are dropped.
        plain = {each.name: getattr(source, each.name) for each in fields(PointSet) if each.init}
        plain["points"] = as_points(source.points)
        plain["notes"] = source.notes if type(source) is PointSet else ()
        found = with_decimals(PointSet(**plain), source._decimals)
    elif isinstance(source, Result):
        own = source.weights if source.with_weights else None
        found = PointSet(points=as_points(source.points), weights=own, extras=source.extras)
        found = replace(found, record=_record_of(source), with_weights=own is not None)
    else:
        found = PointSet(points=as_points(source))
    if weights is None:
        is_known = isinstance(source, Result) or getattr(source, "_meets_record", False)
        return meeting_record(found, is_known)
    rounding = found.rounding and replace(found.rounding, weight_bounds=None)
    own = _as_weights(weights, len(found))
    return replace(found, weights=own, with_weights=True, rounding=rounding)


def weights_or_equal(given: PointSet) -> Floats:
    """Return the set's weights or, if it has none, equal ones with the sum 4 pi."""
    return own_or_equal_weights(given.weights, len(given))


def weights_to_use(given: PointSet, with_weights: bool | None) -> Floats | None:
    """Return the weights to judge the points with, or None to judge them as a design.

    If `with_weights` is None, `given.with_weights` decides whether the weights are used.
    """
    if with_weights is None:
        with_weights = given.with_weights
    if with_weights and given.weights is None and not given._meets_record:
        for note in given.notes:
            if note.startswith(UNUSABLE_WEIGHTS):
                raise InputError(f"{note} Correct them, or compute others with 'tdesign weigh'.")
        raise InputError(
            "These points have no weights. If a column holds them, name it in the layout of the "
            "columns; to compute some, use 'tdesign weigh' or tdesign.fit_weights."
        )
    return given.weights if with_weights and given.has_unequal_weights else None


def taken(given: PointSet, rows: Indices, shares: Floats | float = 1.0) -> PointSet:
    """Return the subset at these row indices, with its weights multiplied by `shares`."""

    def shared(values: Floats | None) -> Floats | None:
        return None if values is None else values[rows] * shares

    rounding = given.rounding and replace(
        given.rounding,
        bounds=given.rounding.bounds[rows],
        weight_bounds=shared(given.rounding.weight_bounds),
    )
    return replace(
        given,
        points=given.points[rows],
        weights=shared(given.weights),
        rounding=rounding,
        extras=given.extras.take(rows),
        record=None,
    )


def joined_with_opposites(given: PointSet) -> PointSet:
    """Return the points followed by their opposites. Each pair shares its point's weight."""
    twice = taken(given, np.tile(np.arange(len(given)), 2), 0.5)
    return replace(twice, points=np.vstack([given.points, -given.points]))


def shells_to_judge(given: PointSet) -> dict[int, PointSet]:
    """Return the b-value shells if there are 2 to 12. More than that suggests a q-space grid."""
    shells = given.shells
    return shells if 2 <= len(shells) <= _MOST_SHELLS else {}


def one_shell(given: PointSet, b_value: float) -> PointSet:
    """Return the directions of an MRI gradient table within `SHELL_WIDTH` of `b_value`."""
    shells = given.shells
    if not shells:
        raise InputError("The points have no b-values.", Remedy("shell", omit=True))
    with suppress(TypeError):
        nearest = min(shells, key=lambda each: abs(each - b_value))
        if abs(nearest - b_value) <= SHELL_WIDTH:
            note = f"Took the shell b = {nearest}: {counted(len(shells[nearest]), 'direction')}."
            is_whole = given.is_whole_file and len(shells) == 1
            return replace(shells[nearest], notes=(*given.notes, note), is_whole_file=is_whole)
    choices = tuple(map(str, shells))
    raise InputError(f"The points have no shell with b = {b_value}.", Remedy("shell", choices))


def _with_images(given: PointSet) -> PointSet:
    """Add each point's distinct images under the group, which share that point's weight."""
    matrices = group_named(given.completed_by).matrices
    moved = np.array([images(matrix[None], given.points) for matrix in matrices])
    within = max(1e-8, min(8 * given.matching_error, 1e-3))
    is_new = np.ones(moved.shape[:2], dtype=bool)
    for element, points in enumerate(moved):
        for earlier in moved[:element]:
            is_new[element] &= lengths(points - earlier) > within
    owners = np.nonzero(is_new)[1]
    note = (
        f"The group {given.completed_by} completes the {counted(len(given), 'given point')} to "
        f"{len(owners):,}, and the whole set is taken."
    )
    whole = taken(given, owners, 1 / is_new.sum(axis=0)[owners])
    return replace(whole, points=moved[is_new], completed_by="C1", notes=(*given.notes, note))


def can_weigh(weights: Floats) -> bool:
    """Whether all weights are finite and their sum is not zero."""
    sizes = np.abs(weights)
    return bool((sizes < 1e100).all() and abs(weights.sum()) > 1e-9 * sizes.sum() + 1e-100)


def _as_weights(weights: ArrayLike, count: int) -> Floats:
    with suppress(TypeError, ValueError):
        array = np.asarray(weights).astype(np.float64, casting="same_kind")
        if array.shape == (count,) and can_weigh(array):
            return array
    raise InputError(
        f"The weights must be {count:,} finite numbers, one per point, whose sum is not zero."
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
        with_weights=result.with_weights,
        n_kept=result.n_kept,
        version=__version__,
        request="" if result.is_rule else result._request,
    )
