"""Using value ranges to read a table that has no unit vectors, as angles or as room positions."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...numerics.sphere import Floats, first_occurrences
from ..headings import words_of
from ..layout import AXES, Layout
from ..tables import RawTable, finite_rows, names_the_rows
from .arrangements import Interpretation
from .evenness import evenness, the_design_among, usable_points
from .extra_columns import role_by_values, with_evident_weights

ANGLE_PAIRS = (
    ("azimuth", "colatitude"),
    ("colatitude", "azimuth"),
    ("azimuth", "elevation"),
    ("elevation", "azimuth"),
)

_SLACK = 1.002
"""The factor by which a rounded angle may exceed its range, as 3.142 exceeds pi."""
_MOST_ELECTRODES = 5000
_ELECTRODE_LABEL = re.compile(r"EEG|Fp[12z]|[FCPO]z", re.IGNORECASE)


def within_range(values: Floats, layouts: Iterable[Layout]) -> list[Layout]:
    """Return the layouts whose angles are in range, each with the unit that its numbers suggest."""
    fitting = []
    for layout in layouts:
        if not layout.polar:
            fitting.append(layout)
            continue
        polar, azimuth = finite_rows(layout.direction_columns(values)).T
        units = [layout.unit] if layout.unit else _likely_units(polar, azimuth)
        in_units = (replace(layout, unit=unit) for unit in units)
        fitting += [each for each in in_units if polar_fits(polar, each)]
    return fitting


def polar_fits(polar: Floats, layout: Layout) -> bool:
    quarter_turn = 90 if layout.unit == "deg" else np.pi / 2
    middle = quarter_turn if layout.polar == "colatitude" else 0
    return bool((np.abs(polar - middle) <= quarter_turn * _SLACK).all())


def _likely_units(polar: Floats, azimuth: Floats) -> list[str]:
    """Return the possible units. Values up to 2 pi are radians, as 6 degrees is a tiny cap."""
    largest = max(np.abs(polar).max(initial=0), np.abs(azimuth).max(initial=0))
    if largest <= 2 * np.pi * _SLACK:
        return ["rad"]
    # Radians remain possible, since a spiral's azimuth is often not reduced modulo 2 pi.
    unwound = ["rad"] if (polar != np.round(polar)).any() else []
    return ["deg", *unwound] if largest <= 360 * _SLACK else unwound


def signed_layouts(values: Floats, layouts: Iterable[Layout], azimuths: float = 90) -> list[Layout]:
    """Return the layouts that fit a signed colatitude in degrees, and azimuths up to `azimuths`.

    BESA and most EEG caps give the angle from the top of the head, negative on its left, and then
    need azimuths only from -90° to 90°. The usual formulas for x, y and z hold unchanged.
    """
    fitting = []
    for layout in layouts:
        if layout.polar == "colatitude" and layout.unit != "rad":
            columns = finite_rows(layout.direction_columns(values))
            polar, azimuth = np.abs(columns).max(axis=0, initial=0)
            in_range = 2 * np.pi < polar <= 180 * _SLACK and azimuth <= azimuths * _SLACK
            if in_range and columns[:, 0].min() < 180 * (1 - _SLACK) / 2:
                fitting.append(replace(layout, unit="deg"))
    return fitting


def signed_rivals(candidates: list[Interpretation]) -> list[Interpretation]:
    """Reinterpret each (azimuth, elevation) candidate as EEG's (signed colatitude, azimuth)."""
    swap = {"azimuth": "colatitude", "elevation": "azimuth"}
    return [
        replace(each, layout=layout)
        for each in candidates
        if each.layout.polar == "elevation"
        and each.layout.unit == "deg"
        and len(each.table.values) <= _MOST_ELECTRODES
        and (each.table.names or _azimuth_comes_first(each.layout))
        for layout in signed_layouts(each.table.values, [each.layout.renamed(swap)])
    ]


def _azimuth_comes_first(layout: Layout) -> bool:
    return layout.roles.index("azimuth") < layout.roles.index("elevation")


def is_serious_rival(signed: Interpretation, others: list[Interpretation]) -> bool:
    """Whether there is evidence for a signed colatitude other than the range of its values."""
    table = signed.table
    heading = table.names[signed.layout.roles.index("colatitude")] if table.names else ""
    if {"theta", "θ", "ϑ"} & set(words_of(heading)):
        return True
    labels = (str(cell) for column in table.beside.values() for cell in column[:200])
    if any(map(_ELECTRODE_LABEL.fullmatch, labels)):
        return True
    # Midline electrodes have azimuth 90°. Misread as an elevation, it merges them into one point.
    if all(_count_distinct(signed) > _count_distinct(other) for other in others):
        return True
    degree = evenness(signed).degree
    return degree >= 2 and all(degree > evenness(other).degree for other in others)


def _count_distinct(candidate: Interpretation) -> int:
    points, _ = usable_points(candidate.table.values, candidate.layout)
    return len(np.unique(first_occurrences(points))) if len(points) else 0


def candidates_in_range(table: RawTable) -> list[Interpretation]:
    """Return the interpretations with angles in range, for up to four columns plus an index."""
    values = table.values
    index = ("skip",) if values.shape[1] > 2 and names_the_rows(values) else ()
    rest = values[:, len(index) :]
    if rest.shape[1] > 4:
        return []
    extras = tuple(role_by_values(column) for column in rest.T)
    named = [Layout((*index, *pair, *extras[2:])) for pair in ANGLE_PAIRS]
    if rest.shape[1] == 3 and extras[0] != "skip" and "weight" not in extras[1:]:
        named += [Layout((*index, extras[0], *pair)) for pair in ANGLE_PAIRS]
    layouts = within_range(values, [layout for layout in named if layout.is_complete])
    if rest.shape[1] > 2:
        layouts = [with_evident_weights(values, layout) for layout in layouts]
        layouts = _beside_more_columns(table, layouts, Layout((*index, *AXES, *extras[3:])))
    return [Interpretation(table, layout) for layout in layouts]


def has_stray_column(candidate: Interpretation) -> bool:
    """Whether the last column is unnamed and unused, so that the rows may be three Euler angles."""
    return not candidate.table.names and candidate.layout.roles[-1] == "skip"


def _beside_more_columns(table: RawTable, angular: list[Layout], cartesian: Layout) -> list[Layout]:
    """Return the plausible layouts for three or four columns, which may be angles or x, y, z."""
    if convincing := [layout for layout in angular if _is_convincing(table.values, layout)]:
        return convincing
    spanning = [
        Interpretation(table, each) for each in angular if _spans_as_an_angle(table.values, each)
    ]
    plausible = [
        each.layout for each in spanning if not has_stray_column(each) or the_design_among([each])
    ]
    return [cartesian, *plausible] if cartesian.roles[-1] in ("z", "weight") else plausible


def _spans_as_an_angle(values: Floats, layout: Layout) -> bool:
    """Whether the azimuths span at most a full circle and, if in degrees, more than 60."""
    azimuth = finite_rows(layout.direction_columns(values))[:, 1]
    least, turn = (60, 360) if layout.unit == "deg" else (0, 2 * np.pi)
    return len(azimuth) > 0 and bool(least < np.ptp(azimuth) <= _SLACK * turn)


def _is_convincing(values: Floats, layout: Layout) -> bool:
    """Whether the third column is clearly a weight or a radius, so the table is not x, y, z."""
    if "weight" in layout.roles:
        # A few angles can sum to 4 pi and so look like weights, as a cube's colatitudes do.
        comes_first = layout.roles.index("weight") < layout.roles.index("azimuth")
        return not (comes_first and layout.unit == "rad" and len(values) <= 16)
    radius = layout.column(values, "radius")
    if radius is None or layout.unit != "deg":
        return False
    angles = finite_rows(layout.direction_columns(values))
    return bool(np.nanmax(radius) * 10 < np.abs(angles).max(initial=0))
