"""`write_points`: a whole file in the chosen format, or an error and the earlier file untouched."""

import io
import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..numerics.sphere import Floats
from ..point_set import PointSource, Record, as_point_set
from ..results import Result
from ..support.atomic import atomic_path, require_writable
from ..support.checks import check_choice
from ..support.display import a_rule_or_design
from ..support.errors import InputError, Note, Remedy
from ..support.limits import require_memory
from ..support.progress import Progress, silent
from .codecs import OUTPUT_FORMATS
from .codecs.codec import OutputFormat, reporting_writer
from .layout import CARTESIAN, CARTESIAN_LAYOUTS, Layout
from .record import is_true_of, to_metadata
from .tables import RawTable, TableToWrite

# Plain text under one of these names would not open in the program that the name promises.
_FOREIGN_SUFFIX = re.compile(
    r"\.(xlsx?|ods|h5|hdf5?|nc|sofa|ambdec|bvecs|gz|bz2|xz|zip|pkl|pickle|parquet|feather|xml|ya?ml"
    r"|toml|html?|obj|off|stl|vt[kus]|glb|gltf|png|svg|pdf|c(pp|c)?|h(pp|h)|f(95)?|py|m|jl|r|js)"
)


def check_writable(
    path: str | os.PathLike[str] | None, *, columns: str | None = None, format: str | None = None
) -> OutputFormat:
    """Refuse now what `write_points` would refuse later, and return the format that it will use."""
    chosen = _choose_format(Path(path or ""), format)
    _choose_layout(chosen, columns, has_weights=False)
    if path is not None:
        require_writable(path)
    return chosen


def can_continue(result: Result, chosen: OutputFormat, columns: str | None) -> bool:
    """Whether a file in this format and layout holds all that continuing the run needs."""
    has_weights = "weight" in _choose_layout(chosen, columns, result.with_weights).roles
    return chosen.marks_unfinished and (has_weights or not result.with_weights)


def write_points(
    path: str | os.PathLike[str],
    points: PointSource,
    *,
    columns: str | Sequence[str] | None = None,
    format: str | None = None,
    progress: Progress | None = silent,
) -> tuple[str, ...]:
    """Write the points, replacing any earlier file in one step.

    Parameters
    ----------
    path : str or path
    points : array_like of shape (N, 3), Result or PointSet
        The record of how they were made is stored too, where the format has room for it.
    columns : str or sequence of str, optional
        A layout such as "azimuth,elevation:deg". The default is x, y, z, and the weights of a
        `PointSet` that has them. A weight column for points without weights holds 4 pi / N.
    format : str, optional
        Such as "csv", "npz" or "iem". By default the suffix chooses.
    progress : callable, optional
        Called with the stage and the fraction done. Raise from it to stop.

    Returns
    -------
    tuple of str
        Notes for the user, such as what the format could not hold.

    Raises
    ------
    InputError
        If the file could not be written whole. An earlier one is then untouched.

    Examples
    --------
    >>> write_points("design.csv", construct(5), columns="az,el:deg")  # doctest: +SKIP
    """
    chosen, progress = _choose_format(Path(path), format), progress or silent
    table, notes = _table_to_write(chosen, points, columns)
    progress("Writing the file", None)
    with (
        atomic_path(path) as temporary,
        reporting_writer(io.FileIO(temporary, "w"), progress) as file,
    ):
        chosen.write(file, replace(table, name=Path(path).stem))
    return notes


def encode_points(
    points: PointSource, *, format: str, columns: str | None = None, progress: Progress = silent
) -> tuple[bytes, tuple[str, ...]]:
    """The bytes that `write_points` would write, and its notes. No disk is touched."""
    chosen = _choose_format(Path(), format)
    table, notes = _table_to_write(chosen, points, columns)
    require_memory(400 * len(table.values), f"encoding {len(table.values):,} points")
    buffer = io.BytesIO()
    with reporting_writer(buffer, progress) as file:
        chosen.write(file, table)
        file.flush()
        return buffer.getvalue(), notes


def _table_to_write(
    chosen: OutputFormat, points: PointSource, columns: str | Sequence[str] | None
) -> tuple[TableToWrite, tuple[str, ...]]:
    given = as_point_set(points)
    unit, own_weights, record = given.points, given.weights, given.record
    require_memory(150 * len(unit), f"writing {len(unit):,} points")
    layout = _choose_layout(chosen, columns, has_weights=own_weights is not None)

    if record and record.with_weights and "weight" not in layout.roles:
        record = None  # Without their weights, the points do not have the degree that it states.
    notes = []
    if record and not (given._meets_record or is_true_of(record, unit, own_weights)):
        claim = a_rule_or_design(record.degree, record.with_weights)
        notes.append(f"The points are no longer {claim}, so their record was not written.")
        record = None
    metadata = to_metadata(record)
    metadata["columns"] = str(
        replace(layout, roles=tuple(r for r in layout.roles if r != "weight"))
    )
    weights = None
    if "weight" in layout.roles:
        equal = np.full(len(unit), 4 * np.pi / len(unit))
        weights = equal if own_weights is None else own_weights
        metadata["weight_sum"] = math.fsum(weights)
    table = TableToWrite(layout.table(unit, weights), layout, metadata)
    return table, (*notes, *_notes(chosen, table, record, own_weights))


def _choose_format(path: Path, name: str | None) -> OutputFormat:
    if name is not None:
        return OUTPUT_FORMATS[check_choice("The format", name, OUTPUT_FORMATS)]
    if _FOREIGN_SUFFIX.fullmatch(path.suffix.lower()):
        suffixes = ", ".join(each.suffix for each in OUTPUT_FORMATS.values())
        raise InputError(f"Points cannot be written as {path.suffix}. Use one of {suffixes}.")
    fitting = [each for each in OUTPUT_FORMATS.values() if path.name.lower().endswith(each.suffix)]
    return max(fitting, key=lambda each: len(each.suffix), default=OUTPUT_FORMATS["text"])


def _choose_layout(
    chosen: OutputFormat, columns: str | Sequence[str] | None, has_weights: bool
) -> Layout:
    if columns is None:
        plain, *weighted = chosen.layouts or CARTESIAN_LAYOUTS
        return weighted[0] if has_weights and weighted else plain
    layout = Layout.parse(columns)
    if "skip" in layout.roles:
        raise InputError("A column to skip cannot be written. Leave it out of the layout.")
    if "bvalue" in layout.roles:
        raise InputError("The points have no b-values to write. Leave them out of the layout.")
    if layout.polar and not layout.unit:
        layout = replace(layout, unit=chosen.layouts[0].unit if chosen.layouts else "rad")
    if chosen.layouts and layout not in chosen.layouts:
        raise InputError(
            f"The {chosen.label} format holds only {' or '.join(map(str, chosen.layouts))}, "
            f"not {layout}. Leave the columns out, or choose another format."
        )
    return layout


def _notes(
    chosen: OutputFormat, table: TableToWrite, record: Record | None, own_weights: Floats | None
) -> Iterator[str]:
    if "weight_sum" in table.metadata:
        total = float(table.metadata["weight_sum"])
        area = "4 pi = " if math.isclose(total, 4 * np.pi) else ""
        yield f"The weights written sum to {area}{total:.12g}."
    elif own_weights is not None:
        yield "The weights were not written, and without them the points may be far less exact."
    if caution := chosen.caution(len(table.values)):
        yield caution
    if record and not record.finished and not chosen.marks_unfinished:
        yield f"The run is unfinished, and {chosen.label} has no room to say so; .npz has."
    if not chosen.names_columns and not _is_guessed_right(table):
        remedy = Remedy("columns", (str(table.layout),), purpose="To read it")
        yield Note("The file does not name its columns.", remedy)


def _is_guessed_right(table: TableToWrite) -> bool:
    if table.layout == CARTESIAN:
        return True
    from .inference.columns import interpret

    try:
        guessed = interpret(RawTable(table.values), None)
    except InputError:
        return False
    return guessed.layout == table.layout and guessed.table.row_word == "row"
