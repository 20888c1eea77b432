"""Converts an interpreted table to unit vectors, and notes every change or oddity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...extras import Extras, SetAside
from ...numerics.sphere import Floats, Indices, Points, as_points, first_occurrences
from ...point_set import UNUSABLE_WEIGHTS, PointSet, Rounding, are_unequal, can_weigh
from ...support.errors import InputError
from ...support.wording import counted, listed
from .. import refusals
from ..tables import RawTable
from .angles import polar_fits, signed_layouts
from .arrangements import Interpretation
from .extra_columns import UNWEIGHTED_B_VALUE
from .rounding import find_rounding


def clean(found: Interpretation, extras: Extras) -> PointSet:
    table, layout = found.table, found.layout
    refusals.check_point_count(len(table.values))
    vectors = layout.vectors(table.values)
    radii = layout.column(table.values, "radius") if layout.polar else None
    if radii is not None:
        signs = np.sign(np.nan_to_num(radii, nan=1))  # A radius may be missing.
        vectors = vectors * signs[:, None]
    kept, notes = _usable_rows(found, vectors, extras)
    dropped = len(vectors) - len(kept)
    kept, extras = _without_imaginary(table, vectors, kept, extras, notes)
    columns = layout.direction_columns(table.values) if layout.polar else vectors
    if len(kept) < len(vectors):
        vectors, columns = vectors[kept], columns[kept]
    weights, weight_notes = _weights(found, kept)
    rounding = find_rounding(columns, layout, weights)
    if layout.polar and not polar_fits(columns[:, 0], layout):
        notes.append(
            "A negative colatitude was taken to lie on the other side of the pole, as in EEG caps."
            if signed_layouts(table.values, [layout], azimuths=360)
            else f"Some values of the {layout.polar} are out of its range, past a pole."
        )
    if not layout.polar:
        notes += _radius_notes(table, kept, np.hypot.reduce(vectors, axis=1), rounding)
    elif radii is not None and len(stated := kept[np.isfinite(radii[kept])]):
        notes += _radius_notes(table, stated, np.abs(radii[stated]), None)
    points = as_points(vectors)
    has_lost_weights = found.weights is not None and weights is None
    return PointSet(
        points=points,
        weights=weights,
        notes=(*notes, *_repeat_notes(table, kept, points), *weight_notes, *found.notes),
        columns=str(layout),
        is_guess=found.is_guess,
        dropped=dropped,
        rounding=rounding,
        is_whole_file=not (dropped or has_lost_weights),
        extras=extras,
    )


def _without_imaginary(
    table: RawTable, vectors: Floats, rows: Indices, extras: Extras, notes: list[str]
) -> tuple[Indices, Extras]:
    """Move imaginary (dummy) loudspeakers to `Extras.aside`, except those marked `in_design`."""
    columns, nowhere = dict(extras), np.zeros(len(vectors), dtype=bool)
    is_imaginary = columns.get("imaginary", nowhere)[rows]
    is_aside = is_imaginary & ~columns.pop("in_design", nowhere)[rows]
    if not is_imaginary.any():
        columns.pop("imaginary", None)
    if is_aside.all():
        raise InputError("All its loudspeakers are imaginary, so it holds no points.")
    extras, aside = replace(extras, columns=columns), None
    if is_aside.any():
        left_out = rows[is_aside]
        aside = SetAside(
            as_points(vectors[left_out]), extras.take(left_out), np.flatnonzero(is_aside)
        )
        count = counted(len(left_out), "imaginary loudspeaker")
        notes.append(f"Left out {count}: number {listed([table.place(row) for row in left_out])}.")
    if members := int((is_imaginary & ~is_aside).sum()):
        notes.append(f"The set includes {counted(members, 'imaginary loudspeaker')} of the design.")
    rows = rows[~is_aside]
    return rows, replace(extras.take(rows) if len(rows) < len(vectors) else extras, aside=aside)


def _usable_rows(
    found: Interpretation, vectors: Floats, extras: Extras
) -> tuple[Indices, list[str]]:
    x, y, z = vectors.T
    faults = {
        "a zero vector has no direction": (x == 0) & (y == 0) & (z == 0),
        "a value is missing, NaN or infinite": ~(np.isfinite(x) & np.isfinite(y) & np.isfinite(z)),
    }
    if (b_values := extras.get("bvalue")) is not None:
        faults["with b = 0 an image has no direction"] = b_values <= UNWEIGHTED_B_VALUE
    usable, notes = np.ones(len(vectors), dtype=bool), []
    for fault, rows in faults.items():
        if len(dropped := np.flatnonzero(rows & usable)):
            notes.append(f"Dropped {_places(found.table, dropped)}: {fault}.")
            usable[dropped] = False
    if not usable.any():
        raise InputError("It holds no usable point: every row is zero, or has a missing value.")
    return np.flatnonzero(usable), notes


def _places(table: RawTable, rows: Indices) -> str:
    numbers = [table.place(row) for row in rows[:6]] + [0] * (len(rows) - 6)
    return f"{table.row_word}{'s' if len(rows) > 1 else ''} {listed(numbers)}"


def _radius_notes(
    table: RawTable, kept: Indices, radii: Floats, rounding: Rounding | None
) -> Iterator[str]:
    usual = float(np.median(radii))
    noise = max(1e-12, min(4 * rounding.error, 1e-3) if rounding else 0)
    strays = np.abs(radii / usual - 1)
    odd = np.flatnonzero(strays > max(noise, 100 * float(np.median(strays))))
    last_is_odd = len(radii) >= 4 and kept[odd].tolist() == [len(table.values) - 1]
    if table.ends_abruptly and last_is_odd:
        raise InputError(
            f"It seems truncated: it stops within {_places(table, kept[-1:])}, the only point "
            "that is off the sphere. Fetch the file again, or end that line if it is right."
        )
    if np.abs(radii - 1).max() <= noise:
        return
    low, high = _distinct_figures(float(radii.min()), float(radii.max()))
    is_clearly_other = abs(usual - 1) > 1e-5
    if low == high or (is_clearly_other and strays.max() <= max(noise, 1e-5)):
        radius = f"{usual:.{6 if is_clearly_other else 12}g}"
        yield f"The points have radius {radius}, and were rescaled to the unit sphere."
        return
    yield f"The radii run from {low} to {high}, and the points are their directions."
    if 0 < len(odd) <= len(radii) / 5:
        yield f"Check {_places(table, kept[odd])}: the other points have radius {usual:.6g}."


def _distinct_figures(low: float, high: float) -> tuple[str, str]:
    for digits in range(3, 17):
        figures = f"{low:.{digits}g}", f"{high:.{digits}g}"
        if figures[0] != figures[1]:
            break
    return figures


def _repeat_notes(table: RawTable, kept: Indices, points: Points) -> Iterator[str]:
    first = first_occurrences(points)
    repeats = np.flatnonzero(first != np.arange(len(points)))
    if len(repeats):
        later, earlier = kept[repeats[:1]], kept[first[repeats[:1]]]
        yield (
            f"Kept {counted(len(repeats), 'duplicate point')}: {_places(table, later)} repeats "
            f"{_places(table, earlier)}{', and so on' if len(repeats) > 1 else ''}."
        )


def _weights(found: Interpretation, kept: Indices) -> tuple[Floats | None, list[str]]:
    if found.weights is None and found.table.weights is not None:
        raise InputError(
            f"It has {counted(len(found.table.weights), 'weight')} for "
            f"{counted(len(found.table.values), 'point')}. Save one for each point, or none."
        )
    if found.weights is None:
        return None, []
    weights = found.weights[kept]
    if not can_weigh(weights):
        is_finite = (np.abs(weights) < 1e100).all()
        cause = "they sum to zero" if is_finite else "some are missing or too large"
        return None, [f"{UNUSABLE_WEIGHTS}: {cause}."]
    kind = "unequal" if are_unequal(weights) else "equal"
    negative = f", {(weights < 0).sum():,} of them negative," if (weights < 0).any() else ""
    return weights, [f"The weights are {kind}{negative} and sum to {weights.sum():.6g}."]
