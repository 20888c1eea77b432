"""The record of how a design was made, as the plain values that every format can store."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, fields
from typing import Any, get_type_hints

import numpy as np

from ..extras import Extras
from ..numerics.sphere import Floats, Points
from ..point_set import Record
from ..sizes import MAX_DEGREE, default_tolerance, fewest_points
from ..support.errors import InputError
from ..symmetry.groups import group_named
from ..version import __version__
from .layout import AXES
from .tables import identifier

FORMAT_NAME = "tdesign"
FORMAT_VERSION = 4
"""Version 2 added `symmetry`, 3 `with_weights` and `n_kept`, and 4 `extras` and `completed_by`."""
FIELDS = {
    *("format", "format_version", "columns", "weight_sum", "extras", "completed_by"),
    *(each.name for each in fields(Record)),
}
_RESERVED_NAMES = {*FIELDS, *AXES, "points", "weights", "weight", "count", "file", "allow_pickle"}


def to_metadata(record: Record | None, extras: Extras, completed_by: str) -> dict[str, Any]:
    """Return the values to store, in the oldest version of the format that has them all."""
    metadata: dict[str, Any] = {"format": FORMAT_NAME, "format_version": 2}
    if record:
        metadata |= asdict(record)
        if record.with_weights or record.n_kept:
            metadata["format_version"] = 3
        else:  # Omit the fields of version 3, so that tdesign 1.1 can open the file.
            del metadata["with_weights"], metadata["n_kept"]
        if not record.request:
            del metadata["request"]
        # `start` may be a file name with undecodable bytes, which cannot be written as UTF-8.
        metadata["start"] = record.start.encode(errors="replace").decode()
        if record.seed >= 2**53:  # MATLAB and JavaScript would round so large a number.
            metadata["seed"] = str(record.seed)
    if extras:
        headings: dict[str, str] = {}
        for number, name in enumerate(extras, 1):
            stored = identifier(name, "column", 12)
            while stored in _RESERVED_NAMES or stored in headings:
                stored += f"_{number}"
            headings[stored] = extras.headings.get(name, name)
        metadata |= {"extras": json.dumps(headings), "format_version": 4}
    if completed_by != "C1":
        metadata |= {"completed_by": completed_by, "format_version": 4}
    return metadata


def stored_headings(metadata: Mapping[str, Any]) -> dict[str, str]:
    """Return the heading of each extra column, by the name of the array that holds it."""
    with suppress(KeyError, TypeError, ValueError, AttributeError, RecursionError):
        return {name: str(heading) for name, heading in json.loads(metadata["extras"]).items()}
    return {}


def if_ours(metadata: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the metadata if tdesign wrote it, or else {}. Raise if its version is too new."""
    if metadata.get("format") != FORMAT_NAME:
        return {}
    version = metadata.get("format_version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise InputError(
            f"It is in format version {version:g}, and tdesign {__version__} reads up to "
            f"{FORMAT_VERSION}. Upgrade tdesign."
        )
    return metadata


def from_metadata(metadata: Mapping[str, Any]) -> Record | None:
    """Return the stored `Record`, or None if any required field is missing or invalid."""
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        stored = {**metadata, "symmetry": _symmetry(metadata)}
        types = get_type_hints(Record)
        return Record(**{name: types[name](stored[name]) for name in types if name in stored})
    return None


def _symmetry(metadata: Mapping[str, Any]) -> str:
    """Return the stored symmetry group's name. If it is invalid or absent, use `antipodal`."""
    try:
        return group_named(str(metadata["symmetry"])).name
    except (KeyError, InputError):
        return "Ci" if metadata["antipodal"] else "C1"


def is_true_of(record: Record, points: Points, weights: Floats | None) -> bool:
    """Whether the record still describes these points, which may have been edited since."""
    if not record.finished:
        return record.n_kept <= len(points)
    if not 1 <= record.degree <= MAX_DEGREE or len(points) < fewest_points(record.degree):
        return False
    from ..cost.objective import residual_by_degree

    residuals = residual_by_degree(points, record.degree, weights if record.with_weights else None)
    return bool(np.linalg.norm(residuals) <= 2 * record.residual + default_tolerance(record.degree))
