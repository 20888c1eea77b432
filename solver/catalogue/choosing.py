"""Chooses the best catalogue entry for a request. Like the whole catalogue, it needs only NumPy."""

from dataclasses import replace
from functools import cache

import numpy as np

from ..numerics.sphere import Floats
from ..request import Request
from ..sizes import EVEN_MESH_RATIO, even_ratio
from ..symmetry.groups import Group, group_named, images
from ..symmetry.orienting import rotation_into
from . import storage
from .last_bits import exact_result
from .looking_up import CatalogueResult
from .storage import IndexRow

_PRICE_OF_EVENNESS = 1.01
"""An even design is preferred to the smallest one if it has at most this many times the points."""


def fitting_rows(request: Request) -> list[IndexRow]:
    """Return the index rows that meet every requirement of the request except on N."""
    group, wants_even = request.group, request.size == "even"
    return [
        row
        for row in storage.index_rows()
        if row.degree >= request.degree
        and (request.with_weights or not storage.has_weights(row.series))
        and (not wants_even or row.mesh_ratio <= even_ratio(group))
        and (group.order == 1 or _rotation_into(row.point_group, group) is not None)
        and request.keep is None
    ]


def best_row(request: Request, at_most: float = np.inf) -> IndexRow | None:
    """Return the fitting entry with the fewest points or, if N is given, the best spaced one."""
    rows = [
        row
        for row in fitting_rows(request)
        if request.n_points in (None, row.n_points) and row.n_points <= at_most
    ]
    if not rows:
        return None
    smallest = min(rows, key=_rank)
    if request.with_weights or smallest.mesh_ratio <= EVEN_MESH_RATIO:
        return smallest
    most = _PRICE_OF_EVENNESS * smallest.n_points
    even = (row for row in rows if row.n_points <= most and row.mesh_ratio <= EVEN_MESH_RATIO)
    return min(even, key=_rank, default=smallest)


def entry_for(row: IndexRow, request: Request) -> CatalogueResult:
    """Return the entry's points, in the standard orientation of the group that was asked for."""
    result = exact_result(storage.read_entry(row.degree, row.n_points, row.series))
    if request.with_weights:  # A design serves as a rule whose weights are equal.
        result = replace(result, _weights=result.weights)
    group = request.group
    if group.order == 1 or (group.name == "Ci" and result.antipodal):
        return result
    rotation = _rotation_into(result.symmetry, group)
    if rotation is None:  # The entry has more symmetry than it was built with.
        to_standard = np.array(row.rotation.split() or np.eye(3), dtype=float).reshape(3, 3)
        rotation = _rotation_into(row.point_group, group) @ to_standard
    points = np.ascontiguousarray(images(rotation[None], result.points)) + 0.0
    return replace(result, points=points, symmetry=group.name, antipodal=group.has_inversion)


def _rank(row: IndexRow) -> tuple[int, float, int, int]:
    """Sort key: the fewest points first, then the lowest mesh ratio, then the highest degree."""
    return row.n_points, round(row.mesh_ratio, 2), -row.degree, storage.SERIES.index(row.series)


@cache
def _rotation_into(larger: str, group: Group) -> Floats | None:
    return rotation_into(group_named(larger), group)
