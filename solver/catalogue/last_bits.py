"""Corrections that make an entry's points and weights as exact as double precision allows.

The entries are accurate only to the solver's tolerance, and `lookup` must return them unchanged.
So each series has one more file, with integer corrections. It also holds each group's matrices
as a high and a low part, so that every image of a point is rounded only once.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..numerics.sphere import Floats
from ..symmetry.groups import images
from . import storage
from .looking_up import CatalogueResult, catalogue_result
from .storage import CatalogueEntry, Series

HIGHEST_DEGREE = 210
UNIT = 2.0**-58
"""The corrections are integer multiples of this unit. Corrections to weights are relative."""
_GRID = 2.0**-24


def path_of(series: Series) -> Path:
    return storage.path_of(0, 0, series).with_name("last-bits.npz")


def key_of(degree: int, n_points: int) -> str:
    return f"t{degree}-n{n_points}"


def on_grid(numbers: Floats) -> Floats:
    """Round to multiples of 2^-24, so that a dot product of two such 3-vectors is exact."""
    rounded: Floats = np.rint(numbers / _GRID) * _GRID
    return rounded


def exact_result(entry: CatalogueEntry) -> CatalogueResult:
    """Return the entry corrected to full double precision, if its degree has stored corrections."""
    if entry.degree > HIGHEST_DEGREE:
        return catalogue_result(entry)
    with np.load(path_of(entry.series)) as tables:
        return corrected(entry, tables)


def corrected(entry: CatalogueEntry, tables: Mapping[str, Any]) -> CatalogueResult:
    """Apply the entry's table: point corrections, any weight corrections, then the new residual."""
    moving, weights = storage.read_orbits(entry)
    table, (high, low) = tables[key_of(entry.degree, entry.n_points)] * UNIT, tables[entry.symmetry]
    fixed = [tables[f"{entry.symmetry} {index}"] for index in entry.fixed_orbits]
    changes, of_weights = table[: moving.size], table[moving.size : -1]
    moves, coarse = changes.reshape(-1, 3), on_grid(moving)
    fine, orbits = (moving - coarse) + moves, storage.orbits_of(entry, len(moving))
    parts = [
        images(high[each], coarse[rows])
        + (images(high[each], fine[rows]) + images(low[each], moving[rows]))
        for each, rows in orbits.blocks()
    ]
    points = np.ascontiguousarray(np.vstack([*parts, *fixed]))
    # The corrections are rounded, so a coordinate that should be zero can come out tiny instead.
    points[np.abs(points) < 2 * UNIT] = 0
    if weights is not None:
        weights = (weights + weights * of_weights)[orbits.orbit_numbers()]
    # The radii were proved for the uncorrected numbers, so widen them by the corrections' size.
    radius, weight_radius = entry.proof_radius, entry.weight_radius
    if radius is not None:
        radius += 2 * float(np.abs(changes).max(initial=0))
    if weight_radius is not None:
        weight_radius += 2 * float(np.abs(of_weights).max())
    entry = replace(
        entry, residual=float(table[-1]), proof_radius=radius, weight_radius=weight_radius
    )
    return catalogue_result(entry, (points, weights))
