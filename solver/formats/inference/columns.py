"""Deciding whether a table's points are its rows or its columns, and what each column means.

The evidence, strongest first: the layout that the user gave; a header; three columns that lie
on a sphere; the ranges of angles; which layout spreads the points evenly. A result is marked as a
guess unless it rests on names or plain unit vectors. Undecided cases raise `AmbiguousFile`.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...support.errors import InputError, Note, Remedy
from ...support.wording import counted, quoted
from ..headings import layouts_named, names_a_direction
from ..layout import AXES, CARTESIAN, Layout
from ..refusals import AmbiguousFile
from ..tables import RawTable, are_unit_vectors, is_index, sample_lengths, sample_rows
from . import angles, cartesian
from .arrangements import (
    Interpretation,
    arrangements,
    is_list,
    without_labels,
)
from .evenness import the_design_among, usable_points
from .extra_columns import are_b_values, explain_spare_column, with_unnamed_weights

_WIDEST = 12
_TINY = 5


def interpret(table: RawTable, given: Layout | None) -> Interpretation:
    """Decide how to read the table, or raise an `AmbiguousFile` that lists the possible ways."""
    if given:
        found = _as_given(table, given)
    elif names_a_direction(table.names):
        found = with_unnamed_weights(_by_header(table))
    else:
        _refuse_faults(table, table.faults.keys() - set(table.label_columns))
        found = explain_spare_column(_by_numbers(without_labels(table)))
    _refuse_faults(found.table, _used_columns(found.layout))
    if not given and not found.layout.polar and table.lines is not None:
        _refuse_thousands(found)
    return found


def is_balanced(table: RawTable, given: Layout | None) -> bool:
    """Whether the table can be read as unit vectors whose centroid is near the origin."""
    with suppress(InputError):
        points, _ = usable_points((found := interpret(table, given)).table.values, found.layout)
        return len(points) > 0 and bool(np.linalg.norm(points.mean(axis=0)) < 0.05)
    return False


def _used_columns(layout: Layout) -> list[int]:
    return [column for column, role in enumerate(layout.roles) if role != "skip"]


def _refuse_faults(table: RawTable, columns: Iterable[int]) -> None:
    for column in sorted(columns):
        if column in table.faults:
            raise InputError(
                table.faults[column],
                Remedy("columns", purpose="To leave that column out with skip"),
            )


def _refuse_thousands(found: Interpretation) -> None:
    """Raise if the dots may be thousands separators, as when 4.635 and 1.341 appear with 850."""
    sizes = np.abs(found.layout.direction_columns(found.table.values[:1000]))
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    if not len(sizes) or sizes.min() < 1 or sizes.max() >= 1000:
        return
    marked = sizes[(sizes < 100) & (sizes != np.round(sizes)) & (sizes == np.round(sizes, 3))]
    if 2 * len(marked) >= len(sizes) and sizes.max() > 1.5 * marked.max():
        raise _question(
            f"Beside {sizes.max():g}, the mark in {marked[0]:.3f} may stand for thousands. If so, "
            "save the numbers without such marks.",
            [found.layout],
            purpose="If not",
        )


def _as_given(table: RawTable, layout: Layout) -> Interpretation:
    width = len(layout.roles)
    fitting = [
        each
        for whole in (table, without_labels(table))
        for each in arrangements(whole, (width,))
        if each.values.shape[1] == width
    ]
    if not fitting:
        raise InputError(
            f"The layout {layout} names {counted(width, 'column')}, but the table has "
            f"{_shape(table)}. Name every column; skip leaves one out."
        )
    table = fitting[0]
    reason = "as given"
    if layout.polar and width >= 3 and are_unit_vectors(table.values[:, :3]):
        reason += ", although the first three columns are unit vectors and look like x, y, z"
    if layout.unit or not layout.polar:
        return Interpretation(table, layout, reason, is_guess=False)
    in_range = angles.within_range(table.values, [layout])
    in_range = in_range or angles.signed_layouts(table.values, [layout], azimuths=360)
    if not in_range:
        raise InputError(
            f"The {layout.polar} column is out of range in radians and in degrees. "
            "Check the order of the columns, or add :deg or :rad to insist."
        )
    return _choose(_each(table, in_range), f"the order is {reason}, and the ranges give the unit")


def _by_header(table: RawTable) -> Interpretation:
    header = quoted(" ".join(", ".join(table.names).split()), 80)
    named = layouts_named(table.names)
    if not named:
        raise InputError(
            f"The header {header} names neither x, y and z nor two angles, each once and with "
            "numbers below it. Add what is missing.",
            Remedy("columns", tuple(map(str, _possible_layouts([table]))), purpose="Otherwise"),
        )
    _refuse_faults(table, _used_columns(named[0]))
    values = table.values
    in_range = angles.within_range(values, named)
    if in_range == named[:1] == named:
        return Interpretation(table, named[0], "the file names them", is_guess=False)
    if len(named) > 1 and in_range:
        reason = "the header does not say which angle is which, and this fits their ranges"
        return _choose_with_signed(_each(table, in_range), reason)
    if in_range:
        return _choose(_each(table, in_range), "the file names them, and the ranges give the unit")
    # Some toolboxes call the colatitude "elevation", and EEG caps give it a sign.
    swap = {"elevation": "colatitude", "colatitude": "elevation"}
    miscalled = angles.within_range(values, [each.renamed(swap) for each in named])
    signed = angles.signed_layouts(values, named, azimuths=360)
    if len(signed) == 1 and not miscalled:
        return Interpretation(table, signed[0], "the ranges fit only a colatitude with a sign")
    if rescued := the_design_among(_each(table, miscalled + signed), least=2 if signed else 1):
        return replace(rescued, reason=f"{rescued.reason}; the header does not fit the numbers")
    in_degrees = angles.within_range(values, [replace(each, unit="deg") for each in named])
    raise _question(
        f"The angles are out of range for the header {header}.", miscalled + signed + in_degrees
    )


def _by_numbers(table: RawTable) -> Interpretation:
    cartesian.refuse_rotations(table.values)
    arranged = arrangements(table, (3, 4, 2))
    if not is_list(table):
        # The points run along the table's longer side. Only a tiny table is tried both ways.
        is_tiny = max(table.values.shape) <= _TINY and np.isfinite(table.values).all()
        arranged = arranged[: 2 if is_tiny else 1]
    arranged = [each for each in arranged if each.values.shape[1] <= _WIDEST]
    if found := next(_cartesian_guesses(arranged), None):
        return found
    # C or Fortran source may break its lines anywhere, so also try the numbers three at a time.
    for cut in arrangements(RawTable(table.values.reshape(-1, 1)), (3,))[:1]:
        if len(cut.values) > 3 and are_unit_vectors(cut.values):
            return Interpretation(cut, CARTESIAN, "they are unit vectors")
    if table.values.shape == (1, 3):
        return Interpretation(table, CARTESIAN, "it is a single row")
    if is_list(table):
        return _list_of_angles(table, arranged)
    # For angles, do not try the transpose of a table with at least as many rows as columns.
    standing = arranged[:1] if table in arranged[:1] else arranged
    if candidates := [one for each in standing for one in angles.candidates_in_range(each)]:
        return _choose_with_signed(candidates, "of the usual layouts, this fits their ranges best")
    raise _question(
        f"Its table of {_shape(table)} holds neither x y z nor two angles that could be "
        "recognised. Name each column, with skip for those to leave out.",
        _possible_layouts(arranged),
    )


def _cartesian_guesses(arranged: list[RawTable]) -> Iterator[Interpretation]:
    for test, reason in (
        (are_unit_vectors, "they are unit vectors"),
        (cartesian.have_one_length, "they have one length"),
    ):
        for table in arranged:
            if layout := cartesian.layout_on_a_sphere(table.values, test):
                # Three columns of unit vectors, and nothing else, leave no room for doubt.
                is_plain = (
                    test is are_unit_vectors and layout == CARTESIAN and len(table.values) > 3
                )
                yield Interpretation(table, layout, reason, is_guess=not is_plain)
    for table in arranged[:1]:
        if not table.arrangement.startswith("listed") and (
            layout := cartesian.layout_beside_b_values(table.values)
        ):
            yield Interpretation(table, layout, "they are short vectors beside b-values")


def _list_of_angles(table: RawTable, cuts: list[RawTable]) -> Interpretation:
    """Read a flat list of numbers as pairs of angles if these form a design, and else raise."""
    if are_b_values(table.values.ravel()):
        raise InputError(
            "It looks like a list of diffusion b-values, which has no directions. "
            "Read the file of b-vectors that goes with it."
        )
    pairs = [each for each in cuts if each.values.shape[1] == 2]
    if found := the_design_among(
        [one for each in pairs for one in angles.candidates_in_range(each)]
    ):
        return found
    raise _question(
        f"Its {counted(table.values.size, 'number')} do not fall into points on a sphere. "
        "It may be truncated.",
        _possible_layouts(cuts),
        purpose="If not",
    )


def _choose_with_signed(candidates: list[Interpretation], reason: str) -> Interpretation:
    """Choose an interpretation. An EEG-style signed colatitude competes only if there is evidence
    for it beyond the ranges. Otherwise it is just mentioned in a note.
    """
    signed = angles.signed_rivals(candidates)
    if serious := [each for each in signed if angles.is_serious_rival(each, candidates)]:
        if design := the_design_among(candidates + serious, least=2):
            return design
        raise _question(
            "The columns can be read in several ways. The first choice takes a colatitude with a "
            "sign, as EEG caps give it.",
            [each.layout for each in serious + candidates],
        )
    others = [each.layout for each in signed]
    found = _choose(candidates, reason, others)
    if others and found.reason == reason:
        remedy = Remedy("columns", tuple(map(str, others)), purpose="For that")
        note = Note("The ranges also fit a colatitude with a sign, as EEG caps give it.", remedy)
        return replace(found, notes=(note,))
    return found


def _choose(
    candidates: list[Interpretation], reason: str, also_offered: Iterable[Layout] = ()
) -> Interpretation:
    plausible = list(filter(_is_plausible, candidates))
    if len(plausible) == 1:
        return replace(plausible[0], reason=reason)
    candidates = plausible or candidates
    if not any(map(angles.has_stray_column, candidates)) and (
        found := the_design_among(candidates)
    ):
        return found
    raise _question(
        "The columns can be read in several ways, and the numbers do not settle which.",
        [*(each.layout for each in candidates), *also_offered],
    )


def _is_plausible(candidate: Interpretation) -> bool:
    """Whether the points do not all coincide, and max(radii) < 1000 * min(radii)."""
    values = sample_rows(candidate.table.values)
    points, radii = (
        usable_points(values, candidate.layout)[0],
        sample_lengths(candidate.layout.vectors(values)),
    )
    return len(points) < 2 or bool(
        np.ptp(points, axis=0).max() > 1e-3 and radii.max() < 1e3 * radii.min()
    )


def _possible_layouts(tables: list[RawTable]) -> Iterator[Layout]:
    """Yield every layout of neighbouring columns that could be a direction, however unlikely."""
    for table in map(without_labels, tables):
        values, width = sample_rows(table.values), table.values.shape[1]
        starts = range(int(width > 3 and is_index(table.values[:, 0])), min(width, _WIDEST))
        layouts = []
        for roles in (AXES, *angles.ANGLE_PAIRS):
            layouts += [Layout.within(width, i, roles) for i in starts if i + len(roles) <= width]
            if width - len(roles) - 1 in starts:
                layouts.append(Layout.within(width, width - len(roles) - 1, (*roles, "weight")))
        yield from angles.within_range(values, layouts)
        yield from angles.signed_layouts(values, layouts)


def _each(table: RawTable, layouts: list[Layout]) -> list[Interpretation]:
    return [Interpretation(table, layout) for layout in layouts]


def _question(cause: str, layouts: Iterable[Layout], purpose: str = "") -> AmbiguousFile:
    return AmbiguousFile(cause, "columns", dict.fromkeys(map(str, layouts)), purpose=purpose)


def _shape(table: RawTable) -> str:
    rows, columns = table.values.shape
    return f"{counted(rows, 'row')} and {counted(columns, 'column')}"
