"""Finding x, y and z in a table without a header: three columns that lie on a sphere."""

from collections.abc import Callable

import numpy as np

from ...numerics.sphere import Floats
from ...support.errors import InputError, Remedy
from ..layout import AXES, Layout
from ..refusals import AmbiguousFile
from ..tables import RawTable, are_unit_vectors, sample_lengths, sample_rows
from .arrangements import arrangements
from .extra_columns import are_b_values, with_evident_weights

LengthTest = Callable[[Floats], bool]


def have_one_length(vectors: Floats) -> bool:
    # Reject a non-zero constant column: a large one, such as a radius, makes lengths look equal.
    sample = sample_rows(vectors)
    is_level = (sample == sample[:1]).all(axis=0) & sample.any(axis=0)
    return len(sample_lengths(vectors)) >= 4 and not is_level.any() and _misfit(vectors) < 2e-3


def lies_on_a_sphere(values: Floats) -> bool:
    """Whether the first three columns, or rows, form vectors that all have the same length."""
    return any(
        test(each.values[:, :3])
        for each in arrangements(RawTable(values), (3, 4))[:1]
        for test in (are_unit_vectors, have_one_length)
        if each.values.shape[1] >= 3
    )


def layout_on_a_sphere(values: Floats, test: LengthTest) -> Layout | None:
    """Return a layout whose x, y, z are three adjacent columns that pass `test`, or None."""
    triples = {first: values[:, first : first + 3] for first in range(values.shape[1] - 2)}
    misfits = {first: _misfit(triple) for first, triple in triples.items() if test(triple)}
    if not misfits:
        return None
    # Columns such as y, z, weight can pass too. Prefer the triple whose row norms vary least.
    tightest = min(misfits.values())
    best, *others = (first for first, misfit in misfits.items() if misfit <= 10 * tightest + 1e-12)
    # A second triple makes the file ambiguous, unless it repeats the first, as mesh normals do.
    rivals = [
        first
        for first in others
        if first >= best + 3 and not np.allclose(triples[first], triples[best], atol=1e-4)
    ]
    layouts = [
        with_evident_weights(values, Layout.within(values.shape[1], first, AXES))
        for first in (best, *rivals)
    ]
    if rivals:
        raise AmbiguousFile("Each row holds several vectors.", "columns", map(str, layouts))
    return layouts[0]


def layout_beside_b_values(values: Floats) -> Layout | None:
    """Find x, y, z next to a column of diffusion b-values. The vectors' lengths may differ."""
    for first, other in ((0, 3), (1, 0)) if values.shape[1] == 4 else ():
        lengths = sample_lengths(values[:, first : first + 3])
        if 0 < lengths.max(initial=0) < 2 and are_b_values(values[:, other]):
            return Layout.within(4, first, AXES)
    return None


def refuse_rotations(values: Floats) -> None:
    """Raise if the rows are rotation matrices or quaternions, which can be mistaken for points."""
    if len(values) >= 2 and values.shape[1] in (9, 10):
        matrices = sample_rows(values[:, :9]).clip(-2, 2).reshape(-1, 3, 3)
        if np.allclose(matrices @ matrices.transpose(0, 2, 1), np.eye(3), atol=1e-2):
            raise InputError(
                "Its rows are 3 x 3 rotation matrices, not points on the sphere.",
                _any_triple(values, (0, 3, 6), "To take one axis of each"),
            )
    if values.shape[1] != 4 or len(values) < 4 or not are_unit_vectors(values):
        return
    # Points with tiny weights are nearly unit vectors in four dimensions too.
    if min(_misfit(values[:, :3]), _misfit(values[:, 1:])) > 0.05:
        raise InputError(
            "Its rows are unit vectors in four dimensions, such as quaternions, not points on "
            "the ordinary sphere.",
            _any_triple(values, (0, 1), "To take three of the columns"),
        )


def _any_triple(values: Floats, firsts: tuple[int, ...], purpose: str) -> Remedy:
    choices = tuple(str(Layout.within(values.shape[1], first, AXES)) for first in firsts)
    return Remedy("columns", choices, purpose=purpose)


def _misfit(vectors: Floats) -> float:
    """Return the 80th percentile of the rows' relative deviation from their median length."""
    sizes = sample_lengths(vectors)
    if not len(sizes):
        return np.inf
    return float(np.quantile(np.abs(sizes / np.median(sizes) - 1), 0.8, method="higher"))
