"""Collects a table's extra per-point columns, such as radii, labels and channels."""

from collections.abc import Mapping

import numpy as np

from ...extras import Column, Extras, as_column, one_line
from ..headings import column_name, role_of
from ..layout import ANGLES, EXTRAS
from ..tables import is_index
from .arrangements import Interpretation

_UNIT_WITHIN = 0.02
"""If every length is this close to 1, the vectors are taken as rounded unit vectors."""


def gather(found: Interpretation, beside: Mapping[str, Column], skips: bool) -> tuple[Extras, bool]:
    """Return the extra per-point columns, and whether any column had to be left out.

    `beside` holds the columns that are not in the table of numbers. With `skips`, the user asked
    for the columns whose role is "skip" to be left out.
    """
    table, layout = found.table, found.layout
    candidates, leaves_out, beside = [], False, dict(beside)
    for position, (role, values) in enumerate(zip(layout.roles, table.values.T, strict=True)):
        heading = table.names[position] if table.names else ""
        if role != "skip":
            beside.pop(heading, None)
            if role == "gain" and column_name(heading) == "gain_db":
                role = "gain_db"
            if role in EXTRAS and role != "weight":
                candidates.append((role, heading if column_name(heading) == role else role, values))
        elif not (heading in beside or position in (*table.faults, *table.label_columns)):
            if not heading and (values == 1).all():  # Unit weights or radii add nothing.
                continue
            heading = heading or ("index" if is_index(values) else f"column {position + 1}")
            candidates += [] if skips else [(column_name(heading), heading, values)]
            leaves_out |= skips
    candidates += [(column_name(heading), heading, values) for heading, values in beside.items()]
    columns: dict[str, Column] = {}
    headings = {}
    for wanted, heading, values in candidates:
        # Drop redundant coordinate columns, which would be out of date once the points move.
        is_direction = role_of(heading) not in ("skip", *EXTRAS)
        if is_direction or len(values) != len(table.values):
            leaves_out = True
            continue
        name, values = as_column(heading if wanted in columns else wanted, values)
        while name in columns:
            name += " again"
        columns[name], headings[name] = values, one_line(heading) if name == wanted else name
    radii = _radii(found, columns.pop("radius", None))
    angles = {
        header: values
        for role, header, values in zip(layout.roles, layout.headers, table.values.T, strict=True)
        if role in ANGLES
    }
    return Extras(
        columns if radii is None else {"radius": radii} | columns, headings, angles
    ), leaves_out


def _radii(found: Interpretation, stated: Column | None) -> Column | None:
    """Return the radii from the `stated` column or the vectors' lengths; None if all are 1."""
    if stated is not None:
        return None if np.allclose(stated, 1, rtol=1e-9, atol=0) else np.abs(stated)
    if found.layout.polar:
        return None
    radii: Column = np.hypot.reduce(found.layout.vectors(found.table.values), axis=1)
    is_off = np.isfinite(radii) & (radii > 0) & (np.abs(radii - 1) > _UNIT_WITHIN)
    return radii if is_off.any() else None
