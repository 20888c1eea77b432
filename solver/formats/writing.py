"""`write_points`, which writes a file atomically: on an error, any earlier file is untouched."""

import io
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..extras import Column, Extras
from ..point_set import PointSet, PointSource, Record, as_given, weights_or_equal
from ..refined import DOUBLE_DIGITS, Refined
from ..results import Result
from ..support.atomic import atomic_path, require_writable
from ..support.checks import check_choice
from ..support.display import a_rule_or_design
from ..support.errors import InputError, Note, Remedy
from ..support.progress import Progress, silent
from ..support.wording import counted, listed, quoted
from .codecs import OUTPUT_FORMATS
from .codecs.codec import OutputFormat, reporting_writer
from .codecs.gradients import BVAL, b_value_file
from .headings import role_of
from .layout import CARTESIAN, CARTESIAN_LAYOUTS, EXTRAS, Layout
from .numerals import as_numerals
from .record import is_true_of, to_metadata
from .refusals import require_memory
from .tables import RawTable, TableToWrite

# These suffixes are rejected: they name formats that tdesign cannot write, and text would mislead.
_FOREIGN_SUFFIX = re.compile(
    r"\.(xlsx?|ods|h5|hdf5?|nc|sofa|ambdec|bvecs|bvals|gz|bz2|xz|zip|pkl|pickle|parquet|feather|xml|ya?ml"
    r"|toml|html?|obj|off|stl|vt[kus]|glb|gltf|png|svg|pdf|c(pp|c)?|h(pp|h)|f(95)?|py|m|jl|r|js)"
)


def check_writable(
    path: str | os.PathLike[str] | None,
    *,
    columns: str | None = None,
    format: str | None = None,
    digits: int | None = None,
) -> OutputFormat:
    """Check the arguments of `write_points` in advance, and return the format that it will use."""
    chosen = _choose_format(Path(path or ""), format)
    _require_digits(chosen, _choose_layout(chosen, columns, has_weights=False), digits or 0)
    if path is not None:
        require_writable(path)
    return chosen


def can_continue(result: Result, chosen: OutputFormat, columns: str | None) -> bool:
    """Whether a file in this format and layout stores everything needed to resume the run."""
    return chosen.marks_unfinished and not losses(as_given(result), chosen, columns)


def losses(given: PointSet, chosen: OutputFormat, columns: str | Sequence[str] | None) -> list[str]:
    """List the data, such as weights or columns, that this format and layout would not store."""
    roles = _choose_layout(chosen, columns, given.weights is not None).roles
    lost = ["the weights"] if given.weights is not None and "weight" not in roles else []
    lost += [
        f"the column {quoted(given.extras.headings.get(name, name))}"
        for name, values in given.extras.items()
        if not (name in roles or chosen.holds(name, values) or _is_in_record(name, given, chosen))
    ]
    if given.extras.aside and not _holds_imaginary(chosen):
        lost.append(counted(len(given.extras.aside.points), "imaginary loudspeaker"))
    if given.completed_by != "C1" and chosen.is_bare:
        lost.append(f"the group {given.completed_by} that completes the points")
    return lost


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
    points : array_like of shape (N, 3), Result, PointSet or Refined
        Extra per-point columns and the record of how the points were made are stored too, if the
        format supports them.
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
    outputs = {Path(path): chosen}
    if chosen.name == "bvec":
        partner = b_value_file(Path(path))
        partner = partner if partner != Path(path) else Path(f"{path}.bval")
        if "bvalue" in table.extras:
            outputs[partner] = BVAL
            notes += (f"The b-values were written to {partner.name}.",)
        elif partner.exists():
            notes += (f"These points have no b-values, so {partner.name} is not about them.",)
    with ExitStack() as unplaced:  # No file is moved into place until all have been written.
        for target, output in outputs.items():
            temporary = unplaced.enter_context(atomic_path(target))
            with reporting_writer(io.FileIO(temporary, "w"), progress) as file:
                output.write(file, replace(table, name=target.stem))
    return notes


def encode_points(
    points: PointSource, *, format: str, columns: str | None = None, progress: Progress = silent
) -> tuple[bytes, tuple[str, ...]]:
    """Return the bytes that `write_points` would write, and its notes, without writing a file."""
    chosen = _choose_format(Path(), format)
    table, notes = _table_to_write(chosen, points, columns)
    require_memory(400 * len(table.values), f"encoding {len(table.values):,} points")
    if chosen.name == "bvec" and "bvalue" in table.extras:
        notes += ("The b-values were not written. They go in a file of the format bval.",)
    buffer = io.BytesIO()
    with reporting_writer(buffer, progress) as file:
        chosen.write(file, table)
        file.flush()
        return buffer.getvalue(), notes


def _table_to_write(
    chosen: OutputFormat, points: PointSource, columns: str | Sequence[str] | None
) -> tuple[TableToWrite, tuple[str, ...]]:
    given, notes = as_given(points), []
    require_memory(150 * len(given), f"writing {len(given):,} points")
    layout = _choose_layout(chosen, columns, has_weights=given.weights is not None)
    record = given.record
    if record and record.with_weights and "weight" not in layout.roles:
        record = None  # The recorded degree holds only with the weights, which are not written.
    if record and not (given._meets_record or is_true_of(record, given.points, given.weights)):
        claim = a_rule_or_design(record.degree, record.with_weights)
        notes.append(f"The points are no longer {claim}, so their record was not written.")
        record = None
    given = replace(given, record=record)
    rows = _with_imaginary(given) if _holds_imaginary(chosen) else given
    numbers = {"radius": np.ones(len(rows)), **rows.extras, **rows.extras.angles}
    numbers["weight"] = weights_or_equal(rows)
    if missing := [role for role in EXTRAS if role in layout.roles and role not in numbers]:
        raise InputError(f"The points have no column {missing[0]}. Leave it out of the layout.")
    held = {
        name: values
        for name, values in rows.extras.items()
        if chosen.holds(name, values)
        and not (name in layout.roles or _is_in_record(name, given, chosen))
    }
    extras = Extras(held, {name: _heading(name, rows.extras) for name in held})
    metadata = to_metadata(record, extras, "C1" if chosen.is_bare else given.completed_by)
    metadata["columns"] = str(
        replace(layout, roles=tuple(r for r in layout.roles if r != "weight"))
    )
    if "weight" in layout.roles:
        metadata["weight_sum"] = math.fsum(numbers["weight"])
    values = layout.table(rows.points, numbers)
    if isinstance(points, Refined):
        _require_digits(chosen, layout, points.digits)
        if chosen.most_digits > DOUBLE_DIGITS and not layout.polar:
            numbers["weight"] = as_numerals(points.weights)
            values = layout.table(as_numerals(points.points), numbers)
    table = TableToWrite(values, layout, metadata, extras)
    return table, (*notes, *_notes(chosen, table, record, losses(given, chosen, columns)))


def _require_digits(chosen: OutputFormat, layout: Layout, digits: int) -> None:
    if digits > chosen.most_digits:
        raise InputError(
            f"The {chosen.label} format holds {chosen.most_digits} digits, not {digits}. "
            "Write .txt, .csv or .json, which hold any number."
        )
    if digits > DOUBLE_DIGITS and layout.polar:
        raise InputError(f"Angles are written to {DOUBLE_DIGITS} digits only. Write x, y and z.")


def _heading(name: str, extras: Extras) -> str:
    """Return the column's own heading, changed if it would be read as a coordinate or a weight."""
    heading = extras.headings.get(name, name)
    is_safe = name in ("radius", "bvalue") or role_of(heading) == "skip"
    return heading if is_safe else f"other {heading}"


def _holds_imaginary(chosen: OutputFormat) -> bool:
    return chosen.holds("imaginary", np.zeros(0, dtype=bool))


def _is_in_record(name: str, given: PointSet, chosen: OutputFormat) -> bool:
    """Whether this column flags the user's kept points, and the stored `n_kept` implies it."""
    record = given.record
    if name != "kept" or record is None or not chosen.marks_unfinished:
        return False
    is_stored = not record.finished or chosen.name not in ("text", "csv")
    return is_stored and np.array_equal(given.extras[name], np.arange(len(given)) < record.n_kept)


def _with_imaginary(given: PointSet) -> PointSet:
    """Reinsert the imaginary loudspeakers from `extras.aside` at their rows, with weight 0."""
    extras, aside, count = given.extras, given.extras.aside, len(given)
    if extras.get("imaginary", np.zeros(0)).any():  # Mark these as points of the design.
        extras = extras.with_columns(in_design=np.ones(count, dtype=bool))
    if aside is None:
        return replace(given, extras=extras)
    places = np.minimum(aside.rows - np.arange(len(aside.rows)), count)
    order = np.insert(np.arange(count), places, count + np.arange(len(places)))

    def merged(own: Mapping[str, Column], others: Mapping[str, Column]) -> dict[str, Column]:
        return {
            name: np.concatenate([a, others.get(name, np.zeros(len(places), a.dtype))])[order]
            for name, a in own.items()
        }

    columns, angles = merged(extras, aside.extras), merged(extras.angles, aside.extras.angles)
    return replace(
        given,
        points=np.vstack([given.points, aside.points])[order],
        weights=np.insert(weights_or_equal(given), places, 0),
        extras=Extras(columns, extras.headings, angles),
    )


def _choose_format(path: Path, name: str | None) -> OutputFormat:
    formats = OUTPUT_FORMATS | {BVAL.name: BVAL}
    if name is not None:
        return formats[check_choice("The format", name, formats)]
    if _FOREIGN_SUFFIX.fullmatch(path.suffix.lower()):
        suffixes = ", ".join(each.suffix for each in OUTPUT_FORMATS.values())
        raise InputError(f"Points cannot be written as {path.suffix}. Use one of {suffixes}.")
    fitting = [each for each in formats.values() if path.name.lower().endswith(each.suffix)]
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
    if layout.polar and not layout.unit:
        layout = replace(layout, unit=chosen.layouts[0].unit if chosen.layouts else "rad")
    if chosen.layouts and layout not in chosen.layouts:
        raise InputError(
            f"The {chosen.label} format holds only {' or '.join(map(str, chosen.layouts))}, "
            f"not {layout}. Leave the columns out, or choose another format."
        )
    return layout


def _notes(
    chosen: OutputFormat, table: TableToWrite, record: Record | None, lost: list[str]
) -> Iterator[str]:
    if "weight_sum" in table.metadata:
        total = float(table.metadata["weight_sum"])
        area = "4 pi = " if math.isclose(total, 4 * np.pi) else ""
        yield f"The weights written sum to {area}{total:.12g}."
    if "the weights" in lost:
        yield "The weights were not written, and without them the points may be far less exact."
    if others := [each for each in lost if each != "the weights"]:
        yield (
            f"The {chosen.label} format has no room for {listed(others, len(others))}. "
            "To keep everything, write .csv, .json or .npz."
        )
    yield from chosen.cautions(table)
    if record and not record.finished and not chosen.marks_unfinished:
        yield f"The run is unfinished, and {chosen.label} has no room to say so; .npz has."
    if chosen.is_bare and not _is_guessed_right(table):
        remedy = Remedy("columns", (str(table.layout),), purpose="To read it")
        yield Note("The file does not name its columns.", remedy)


def _is_guessed_right(table: TableToWrite) -> bool:
    if table.layout == CARTESIAN:
        return True
    from .inference.columns import interpret

    try:
        guessed = interpret(RawTable(table.values.astype(float, copy=False)), None)
    except InputError:
        return False
    return guessed.layout == table.layout and guessed.table.row_word == "row"
