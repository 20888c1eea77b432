"""Guessing whether an unnamed column beside the coordinates holds weights, radii or b-values."""

from dataclasses import replace
from itertools import chain

import numpy as np

from ...extras import shell_rows
from ...numerics.sphere import Floats
from ...support.errors import Note, Remedy
from ...support.wording import quoted
from ..headings import is_known_column
from ..layout import EXTRAS, Layout
from ..tables import is_index, names_the_rows
from .arrangements import Interpretation
from .evenness import makes_a_quadrature_rule

UNWEIGHTED_B_VALUE = 10
"""Images with a b-value up to this, in s/mm², have no direction. The threshold is MRtrix's."""

_WEIGHT_SUMS = (1, 4 * np.pi)


def role_by_values(column: Floats) -> str:
    """Return "weight" if the column sums to 1 or 4 pi, "radius" if it varies little, or "skip"."""
    column = column[np.isfinite(column)]
    if not len(column) or np.abs(column).max() > 1e100:
        return "skip"
    if np.isclose(column.sum(), _WEIGHT_SUMS, rtol=1e-3).any() and (column > 0).mean() > 0.6:
        return "weight"
    return "radius" if 0 < column.max() <= 10 * column.min() else "skip"


def with_evident_weights(values: Floats, layout: Layout) -> Layout:
    """Return the layout with a spare column as weights, if it sums to 1 or 4 pi or gives a rule."""
    if "weight" in layout.roles:
        return layout
    found = _weight_column(values, layout, _spare_columns(values, layout))
    return layout if found is None else layout.with_role(found, "weight")


def _weight_column(values: Floats, layout: Layout, spare: list[int]) -> int | None:
    by_sum = (column for column in spare if role_by_values(values[:, column]) == "weight")
    by_use = (column for column in spare if makes_a_quadrature_rule(values, layout, column))
    return next(chain(by_sum, by_use), None)


def are_b_values(column: Floats) -> bool:
    """Whether the values are diffusion b-values: a few groups, from hundreds to thousands."""
    weighted = column[~(column <= UNWEIGHTED_B_VALUE)]
    if not len(weighted) or not (column.min() >= 0 and weighted.min() >= 50):
        return False
    return 400 <= weighted.max() <= 50_000 and _count_shells(column) <= max(3, len(column) / 3)


def _count_shells(b_values: Floats) -> int:
    """Count the shells (clusters of b-values). A wide continuous range counts as several."""
    weighted = b_values[b_values > UNWEIGHTED_B_VALUE]
    return max(len(shell_rows(weighted)), len(np.unique(np.round(weighted, -2))) // 2)


def with_unnamed_weights(found: Interpretation) -> Interpretation:
    """Use a column with an unknown heading, such as "area", as weights if its values fit that."""
    table, layout = found.table, found.layout
    if found.weights is not None:
        return found
    unknown = [
        column
        for column in _spare_columns(table.values, layout)
        if layout.roles[column] == "skip"
        and not is_known_column(table.names[column])
        and np.isfinite(table.values[:, column]).all()
    ]
    column = _weight_column(table.values, layout, unknown)
    if column is None:
        return found
    cause = f"That the column {quoted(table.names[column])} holds weights is a guess."
    note = _otherwise(cause, "If it does not", layout)
    return replace(found, layout=layout.with_role(column, "weight"), notes=(note,))


def _spare_columns(values: Floats, layout: Layout) -> list[int]:
    """Return the columns that hold neither a coordinate nor a row index."""
    return [
        column
        for column, role in enumerate(layout.roles)
        if role in ("skip", *EXTRAS)
        and not (is_index(values[:, column]) if column else names_the_rows(values))
    ]


def explain_spare_column(guess: Interpretation) -> Interpretation:
    """Add a note on how the one column beside the coordinates was read, and how to change that."""
    values, layout = guess.table.values, guess.layout
    spare = _spare_columns(values, layout)
    if len(spare) != 1:
        return guess
    column = spare[0]
    role, numbers = layout.roles[column], values[:, column]
    if role == "weight":
        evidence = "its sum" if role_by_values(numbers) == "weight" else "how well it integrates"
        cause = f"That the further column holds weights is a guess from {evidence}."
        note = _otherwise(cause, "If it does not", layout.with_role(column, "skip"))
    elif role == "radius":
        if (numbers == numbers[0]).all():  # Equal weights would change nothing.
            return guess
        cause = "That the further column holds radii is a guess."
        note = _otherwise(cause, "If they are weights", layout.with_role(column, "weight"))
    elif np.allclose(numbers[:100], np.hypot.reduce(layout.vectors(values[:100]), axis=1), 1e-3):
        return guess  # The column only repeats the vectors' lengths.
    elif not layout.polar and are_b_values(numbers):
        note = "The further column looks like diffusion b-values."
        note = _otherwise(note, "If they are not, or to keep the rows with b = 0", layout)
        layout = layout.with_role(column, "bvalue")
    else:
        cause = "The further column was not used, since nothing shows that it holds weights."
        note = _otherwise(cause, "If it does", layout.with_role(column, "weight"))
    return replace(guess, layout=layout, notes=(*guess.notes, note))


def _otherwise(cause: str, purpose: str, layout: Layout) -> str:
    return Note(cause, Remedy("columns", (str(layout),), purpose=purpose))
