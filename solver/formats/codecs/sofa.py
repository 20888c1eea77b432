"""SOFA (AES69), the HDF5 files of spatial acoustics. Only their positions are read.

A position variable's `Type` says whether it holds x, y, z or azimuth, elevation and radius. Source
positions have shape (M, 3) for M measurements. R receivers or emitters have (R, 3, 1) or (R, 3, M).
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import refusals
from ..layout import AXES
from ..tables import FileContents, RawTable

_SOURCE, _LISTENER = "SourcePosition", "ListenerPosition"
_POSITIONS = (_SOURCE, "EmitterPosition", "ReceiverPosition", _LISTENER)


def contents(root: Any, members: Iterable[tuple[str, Any]]) -> FileContents | None:
    """Read the positions among an HDF5 root's members. Return None unless it is SOFA."""
    if _attribute(root, "Conventions") != "sofa":
        return None
    stored = dict(members)
    tables = {name: _table(stored[name]) for name in _POSITIONS if name in stored}
    if not tables:
        return None
    listener = tables.get(_LISTENER)
    is_off_centre = (
        listener is not None
        and (listener.values if listener.names in ((), AXES) else listener.values[:, 2]).any()
    )
    # Prefer positions that vary: in a measurement of a microphone array, the source may be fixed.
    varying = {
        name: each for name, each in tables.items() if (each.values != each.values[:1]).any()
    }
    source_is_meant = _SOURCE in varying or (_SOURCE in tables and not varying)
    note = "The listener is not at the origin, from which SourcePosition's directions are taken."
    return FileContents(
        "a SOFA file",
        tables if source_is_meant else varying or tables,
        default_key=_SOURCE if source_is_meant else None,
        notes=(note,) if source_is_meant and is_off_centre else (),
        are_places=True,
    )


def _table(variable: Any) -> RawTable:
    refusals.check_point_count(variable.shape[0])
    if variable.ndim > 1 and variable.shape[1] != 3:
        raise refusals.unreadable("SOFA file")
    stored = variable[:, :, 0] if variable.ndim == 3 else variable[()]
    values = np.asarray(stored, dtype=np.float64).reshape(-1, 3)
    system = _attribute(variable, "Type")
    unit = "rad" if _attribute(variable, "Units").startswith("rad") else "deg"
    if system.startswith("spherical"):
        return RawTable(values, (f"azimuth_{unit}", f"elevation_{unit}", "radius"))
    return RawTable(values, AXES if system == "cartesian" else ())


def _attribute(node: Any, name: str) -> str:
    """Return an attribute as lower-case text. netCDF may store it as bytes, text or an array."""
    value = np.ravel(node.attrs.get(name, ""))[:1].tolist() or [""]
    text = value[0].decode(errors="replace") if isinstance(value[0], bytes) else str(value[0])
    return text.strip().lower()
