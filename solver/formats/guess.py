"""Settling which way a table runs and what its columns mean.

The evidence, strongest first: the layout that the user gave; a header; three columns that lie
on a sphere; the ranges of angles; which reading makes a design. What is still open is asked.
"""

from dataclasses import replace

import numpy as np

from solver.errors import InputError
from solver.formats import shapes
from solver.formats.ambiguity import AmbiguousFile
from solver.formats.angles import Reading, the_design_among, usable_rows, within_range
from solver.formats.headers import layouts_named, names_a_direction
from solver.formats.layout import AXES, COLUMN_LAYOUTS, Layout
from solver.formats.table import Table
from solver.sphere import Floats
from solver.wording import counted, listed, quoted

_ANGLE_PAIRS = (
    ("azimuth", "colatitude"),
    ("colatitude", "azimuth"),
    ("azimuth", "elevation"),
    ("elevation", "azimuth"),
)
_WIDEST = 12


def settle(table: Table, given: Layout | None) -> Reading:
    if given:
        reading = _as_given(table, given)
    elif names_a_direction(table.names):
        reading = _by_header(table)
    else:
        _refuse_faults(table, [column for column in table.faults if column not in table.labels])
        reading = _by_numbers(shapes.without_labels(table))
    used = [index for index, role in enumerate(reading.layout.roles) if role != "skip"]
    _refuse_faults(reading.table, used)
    return reading


def lies_on_a_sphere(values: Floats) -> bool:
    """Whether three of the columns, or of the rows, are vectors of one length."""
    turned = shapes.arrangements(Table(values), (3, 4))
    return any(_sphere_layouts(each.values, unit=False) for each in turned if _is_narrow(each))


def _refuse_faults(table: Table, columns: list[int]) -> None:
    for column in columns:
        if column in table.faults:
            raise InputError(
                f"{table.faults[column]} Correct it, or give that column as skip in --columns."
            )


def _as_given(table: Table, layout: Layout) -> Reading:
    width = len(layout.roles)
    fitting = [
        each
        for whole in (table, shapes.without_labels(table))
        for each in shapes.arrangements(whole, (width,))
        if each.values.shape[1] == width
    ]
    if not fitting:
        raise InputError(
            f"The layout {layout} names {counted(width, 'column')}, but the table has "
            f"{_shape(table)}. Name every column; skip leaves one out."
        )
    table = fitting[0]
    in_range = within_range(table.values, [layout])
    if layout.unit and not in_range:
        return Reading(table, layout, "as given")
    if not in_range:
        raise InputError(
            f"The {layout.polar} column is out of range in radians and in degrees. "
            "Check the order of the columns, or add :deg or :rad to insist."
        )
    return _choose([Reading(table, each) for each in in_range], "as given")


def _by_header(table: Table) -> Reading:
    header = quoted(", ".join(table.names), 80)
    named = layouts_named(table.names)
    if not named:
        raise InputError(
            f"The header {header} names neither x, y and z nor two angles, each once and with "
            "numbers below it. Add what is missing, or say what the columns are with --columns."
        )
    _refuse_faults(table, [i for i, role in enumerate(named[0].roles) if role != "skip"])
    if in_range := within_range(table.values, named):
        return _choose([Reading(table, each) for each in in_range], "from the header")
    # Some toolboxes call the colatitude "elevation".
    swap = {"elevation": "colatitude", "colatitude": "elevation"}
    others = [Layout(tuple(swap.get(r, r) for r in each.roles), each.unit) for each in named]
    rescued = the_design_among(
        [Reading(table, each) for each in within_range(table.values, others)]
    )
    if rescued:
        return replace(rescued, reason=f"{rescued.reason}; the header does not fit the numbers")
    raise AmbiguousFile(
        f"The angles are out of range for the header {header}. Say what they are with --columns.",
        "columns",
        map(str, within_range(table.values, others)),
    )


def _by_numbers(table: Table) -> Reading:
    turned = [each for each in shapes.arrangements(table, (3, 4, 2)) if _is_narrow(each)]
    for unit, reason in ((True, "unit vectors"), (False, "vectors of one length")):
        for each in turned:
            if layouts := _sphere_layouts(each.values, unit):
                return _one_triple(each, layouts, reason)
    _refuse_quaternions(table)
    if shapes.is_list(table):
        # A bare list shows no columns, so only a design can vouch for a way to cut it.
        pairs = [each for each in turned if each.values.shape[1] == 2]
        readings = [Reading(each, layout) for each in pairs for layout in _layouts(each.values)]
        if design := the_design_among(readings):
            return design
        raise AmbiguousFile(
            f"Its {counted(table.values.size, 'number')} do not fall into points on a sphere. "
            "It may be truncated; if not, say what they are with --columns.",
            "columns",
            _offered(turned),
        )
    for each in turned:
        if layouts := _layouts(each.values):
            return _choose([Reading(each, layout) for layout in layouts], "from the ranges")
    raise AmbiguousFile(
        f"Its table of {_shape(table)} holds neither x y z nor two angles that could be "
        "recognised. Name the columns with --columns, using skip for the others.",
        "columns",
        _offered(turned),
    )


def _choose(readings: list[Reading], reason: str) -> Reading:
    spread = [each for each in readings if not _collapses(each)]
    readings = spread or readings
    if len(readings) == 1:
        return replace(readings[0], reason=reason)
    # Beside a column of unknown meaning, two angles may well be part of a rotation.
    if not any(_has_stray_column(each) for each in readings) and (
        design := the_design_among(readings)
    ):
        return design
    choices = [str(each.layout) for each in readings]
    raise AmbiguousFile(
        "The columns can be read in several ways, and the numbers do not settle which. "
        f"Give --columns as one of: {listed(choices, 10, 'or')}",
        "columns",
        choices,
    )


def _collapses(reading: Reading) -> bool:
    """Whether differing rows all land on a pole, as a ring's zero elevations do as colatitudes."""
    vectors = usable_rows(reading.layout.vectors(reading.table.values[:1000]))
    return len(vectors) > 1 and bool(np.ptp(vectors, axis=0).max() < 1e-9)


def _has_stray_column(reading: Reading) -> bool:
    roles = reading.layout.roles
    return not reading.table.names and roles[-1] == "skip"


def _sphere_layouts(values: Floats, unit: bool) -> list[Layout]:
    """A layout for each three neighbouring columns that are vectors of one length."""
    layouts = []
    for first in range(values.shape[1] - 2):
        triple = values[:, first : first + 3]
        if shapes.has_one_length(triple, unit):
            roles = [shapes.role_of_extra(column) for column in values.T]
            roles = [role if role == "weight" else "skip" for role in roles]
            roles[first : first + 3] = AXES
            if first + 4 == len(roles) and first <= 1 and _may_weigh(values[:, -1], triple):
                roles[-1] = "weight"
            while roles.count("weight") > 1:
                roles[roles.index("weight")] = "skip"
            layouts.append(Layout(tuple(roles)))
    return layouts


def _may_weigh(column: Floats, triple: Floats) -> bool:
    is_radius = np.allclose(column[:100], np.linalg.norm(triple[:100], axis=1), rtol=1e-3)
    return not (is_radius or shapes.is_index(column))


def _one_triple(table: Table, layouts: list[Layout], reason: str) -> Reading:
    values = table.values
    starts = [layout.roles.index("x") for layout in layouts]
    if values.shape[1] - starts[0] in (9, 10) and shapes.are_rotations(values[:, starts[0] :]):
        raise InputError(
            "Its rows are 3 × 3 rotation matrices, not points on the sphere. "
            "To take one axis of each, name it with --columns."
        )
    # A small weight beside two coordinates can pass for the third: the tightest fit is meant.
    misfits = [shapes.length_misfit(layout.direction_columns(values)) for layout in layouts]
    best = [
        layout
        for layout, misfit in zip(layouts, misfits, strict=True)
        if misfit <= 10 * min(misfits) + 1e-12
    ]
    first = best[0].direction_columns(values)
    if all(np.allclose(layout.direction_columns(values), first, atol=1e-4) for layout in best):
        best = best[:1]  # Positions, and normals that repeat them.
    apart = [each for each in best if abs(each.roles.index("x") - best[0].roles.index("x")) >= 3]
    if not apart:
        return Reading(table, best[0], reason)
    choices = [str(layout) for layout in (best[0], *apart)]
    raise AmbiguousFile(
        f"Each row holds several vectors. Give --columns as one of: {listed(choices, 4, 'or')}",
        "columns",
        choices,
    )


def _refuse_quaternions(table: Table) -> None:
    if table.values.shape[1] == 4 and shapes.length_misfit(table.values) < 1e-4:
        raise InputError(
            "Its rows are vectors of one length in four dimensions, such as quaternions, not "
            "points on the ordinary sphere. To take three of the columns, name them with --columns."
        )


def _layouts(values: Floats) -> list[Layout]:
    """What columns that lie on no sphere may be: two angles, or positions in a room."""
    index = ("skip",) * (values.shape[1] > 2 and shapes.is_index(values[:, 0]))
    rest = values[:, len(index) :]
    if rest.shape[1] > 4:
        return []
    extras = tuple(shapes.role_of_extra(column) for column in rest.T)
    named = [Layout((*index, *pair, *extras[2:])) for pair in _ANGLE_PAIRS]
    if rest.shape[1] == 3 and extras[0] != "skip" and "weight" not in extras[1:]:
        named += [Layout((*index, extras[0], *pair)) for pair in _ANGLE_PAIRS]
    angular = within_range(values, [layout for layout in named if layout.is_complete])
    if rest.shape[1] == 2:
        return angular
    angular = [layout for layout in angular if _is_plausible(values, layout)]
    if any(_is_convincing(values, layout) for layout in angular):
        return [layout for layout in angular if _is_convincing(values, layout)]
    if rest.shape[1] == 4 and extras[3] != "weight":
        return angular
    return [Layout((*index, *AXES, *extras[3:])), *angular]


def _is_plausible(values: Floats, layout: Layout) -> bool:
    """Beside a third column, angles must look the part: an azimuth that goes well round, once."""
    azimuth = usable_rows(layout.direction_columns(values))[:, 1]
    turn = 360 if layout.unit == "deg" else 2 * np.pi
    span = np.ptp(azimuth) / turn if len(azimuth) else 0
    wide = span > 0.45 or _is_convincing(values, layout)
    return bool(wide and span <= 1.002 and np.abs(azimuth).max(initial=0) <= 1.002 * turn)


def _is_convincing(values: Floats, layout: Layout) -> bool:
    """Whether the column beside the angles is surely no coordinate."""
    if "weight" in layout.roles:
        return True
    radius = layout.column(values, "radius")
    if radius is None or layout.unit != "deg":
        return False
    return bool(np.nanmax(radius) * 10 < np.nanmax(np.abs(layout.direction_columns(values))))


def _is_narrow(table: Table) -> bool:
    return table.values.shape[1] in range(2, _WIDEST + 1)


def _offered(turned: list[Table]) -> list[str]:
    widths = {each.values.shape[1] for each in turned}
    return [text for text in COLUMN_LAYOUTS if text.count(",") + 1 in widths]


def _shape(table: Table) -> str:
    rows, columns = table.values.shape
    return f"{counted(rows, 'row')} and {counted(columns, 'column')}"
