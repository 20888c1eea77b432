"""`read_points`, which recognises a file's format mainly by its contents, not by its name."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..extras import Extras
from ..point_set import PointSet, Record, one_shell, with_decimals
from ..support.errors import InputError, Note, Remedy
from ..support.progress import Progress, silent
from ..support.wording import counted, listed
from ..symmetry.groups import group_named
from . import record, refusals
from .codecs import READERS
from .codecs.codec import InputFile
from .inference.arrangements import Interpretation
from .inference.arrays import choose_table
from .inference.carrying import gather
from .inference.cleaning import clean
from .inference.columns import interpret
from .layout import Layout
from .numerals import decimals_in
from .tables import FileContents, RawTable

_LONG_NUMBER = re.compile(r"[1-9]\d{21}")
_MOST_BYTES_TO_REFINE = 8_000_000
_NOT_POINT_FILES = {
    # These are the signatures of gzip, bzip2, xz, Zstandard and 7-Zip.
    rb"\A(\x1f\x8b|BZh9|\xfd7zXZ|\(\xb5/\xfd|7z\xbc\xaf)": "It is compressed. Unpack it first.",
    rb"\Aversion https://git-lfs": (
        "It is a Git LFS pointer, and the data was not fetched. Run 'git lfs pull' in its "
        "repository."
    ),
    rb"\A\xd0\xcf\x11\xe0": "It is an Office document. If it is a spreadsheet, save it as CSV.",
    # AmbDec files are rejected, since their decoding matrix would be mistaken for points.
    rb"(?m)^\s*/speakers/\{": (
        "It is an AmbDec configuration, which tdesign does not read. Copy its add_spkr lines "
        "into a file of their own, whose columns are radius,azimuth,elevation:deg."
    ),
}


def read_points(
    path: str | os.PathLike[str],
    *,
    key: str | None = None,
    columns: str | Sequence[str] | None = None,
    shell: float | None = None,
    progress: Progress | None = silent,
) -> PointSet:
    """Read the points in a text, NumPy, MAT, HDF5, SOFA, JSON or mesh file.

    Parameters
    ----------
    path : str or path
    key : str, optional
        The array to take from a file that holds several, such as "XX" or "designs/10".
    columns : str or sequence of str, optional
        What each column is, such as "x,y,z,weight" or "azimuth,elevation:deg".
    shell : float, optional
        The b-value of the one shell to take from a diffusion MRI gradient table.
    progress : callable, optional
        Called with the stage and the fraction done. Raise from it to stop.

    Returns
    -------
    PointSet
        Unit vectors, shape (N, 3), with how they were read and notes on what was changed.

    Raises
    ------
    AmbiguousFile
        If `key` or `columns` is needed and the file does not settle it. It lists the choices.
    InputError
        For any other fault. Messages name the file but not its folder.

    Examples
    --------
    >>> dome = read_points("dome.txt", columns="azimuth,elevation:deg")  # doctest: +SKIP
    """
    path, progress = Path(path), progress or silent
    layout = None if columns is None else Layout.parse(columns)
    name = path.name or str(path)
    try:
        progress("Reading the file", None)
        source = _opened(path, progress)
        points = _point_set(name, source, key, layout, progress)
        return _with_shell_note(points) if shell is None else one_shell(points, shell)
    except InputError as error:
        raise error.with_cause(f"{name}: {error.cause}") from None
    except FileNotFoundError:
        raise InputError(f"{name}: No such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{name}: It cannot be read ({error.strerror}).") from None
    except MemoryError:
        raise InputError(f"{name}: It needs more memory than is free.") from None


def _opened(path: Path, progress: Progress) -> InputFile:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError("That is a folder or a device. Name a file.")
    if size == 0:
        raise InputError("The file is empty.")
    if size > refusals.MAX_FILE_BYTES:
        raise InputError(
            f"It has {size / 1e9:.1f} GB, and the limit is {refusals.MAX_FILE_BYTES / 1e9:g} GB."
        )
    return InputFile(path, progress)


def _contents(source: InputFile) -> FileContents:
    for signature, cause in _NOT_POINT_FILES.items():
        if re.search(signature, source.text_head.encode()) or re.match(signature, source.head):
            raise InputError(cause)
    for read in READERS.values():
        if contents := read(source):
            return contents
    known = listed(list(READERS), len(READERS))
    raise InputError(f"It is binary data of no known format. tdesign reads {known} files.")


def _point_set(
    name: str, source: InputFile, key: str | None, layout: Layout | None, progress: Progress
) -> PointSet:
    contents = _contents(source)
    ours = record.if_ours(contents.metadata)
    headings = record.stored_headings(ours)
    arrays = dict(contents.arrays)
    own_columns = {name: arrays.pop(name).ravel() for name in headings if name in arrays}
    # Detect JSON scalars other than tdesign's metadata. They would be lost on rewriting the file.
    has_values = bool(arrays) and bool(
        contents.metadata.keys() - {*contents.arrays, *record.FIELDS}
    )
    if ours and arrays:
        default_key = "points" if "points" in arrays else None
        contents = replace(contents, arrays=arrays, default_key=default_key)
    try:
        chosen = choose_table(contents, key, layout)
    except InputError as error:  # Add the codec's notes, since skipped data may be the cause.
        raise error.with_cause(" ".join([error.cause, *contents.notes])) from None
    table = chosen.table
    if not table.values.size:
        raise InputError("It holds no points.")
    names = contents.metadata.get("columns")
    if ours and (contents.arrays or not table.names) and isinstance(names, str):
        names = list(Layout.parse(names).headers)
    if isinstance(names, list):  # pandas names its columns under this key too.
        table = _with_names(table, tuple(map(str, names)))
    progress("Looking at the columns", None)
    found = interpret(table, layout)
    progress("Checking the points", None)
    beside = {headings.get(name, name): a for name, a in {**table.beside, **own_columns}.items()}
    extras, leaves_out = gather(found, beside, skips=layout is not None)
    points, made = clean(found, extras), record.from_metadata(ours)
    notes = [*contents.notes, *table.notes, *points.notes, *chosen.notes]
    if made and not made.finished:
        notes.append(
            f"The file is marked as unfinished: its run to degree {made.degree} ended as "
            f"{made.status.replace('_', ' ')}."
        )
    if has_long_numbers := bool(_LONG_NUMBER.search(source.text_head)):
        notes.append("It has more digits than a double holds, which only refining uses.")
    leaves_out |= table.has_more or has_values or has_long_numbers
    points = replace(
        points,
        name=name,
        reading=_describe(contents.kind, chosen.key, found, len(points)),
        notes=tuple(notes),
        key=chosen.key or None,
        available_keys=chosen.available_keys,
        record=made,
        is_whole_file=points.is_whole_file and contents.is_whole and not leaves_out,
        extras=_with_known_marks(points, made, contents),
        completed_by=group_named(str(ours.get("completed_by", "C1"))).name,
    )
    is_plain = not found.layout.polar and len(found.table.values) == len(points)
    if not (is_plain and source.text_head and source.size < _MOST_BYTES_TO_REFINE):
        return points
    with source.open_text() as file:
        vectors = found.layout.vectors(found.table.values)
        return with_decimals(points, partial(decimals_in, file.read(), vectors, points.weights))


def _with_known_marks(points: PointSet, made: Record | None, contents: FileContents) -> Extras:
    """Flag the points that a run held in place as "kept"; set `are_places` for speaker layouts."""
    extras, count = points.extras, len(points)
    if made and 0 < made.n_kept <= count and "kept" not in extras:
        extras = extras.with_columns(kept=np.arange(count) < made.n_kept)
    is_rig = not extras.keys().isdisjoint(("channel", "gain", "gain_db", "imaginary"))
    return replace(extras, are_places=contents.are_places or is_rig)


def _with_shell_note(points: PointSet) -> PointSet:
    shells = points.shells
    if len(shells) < 2:
        return points
    remedy = Remedy("shell", tuple(map(str, shells)), purpose="To take one alone")
    note = Note(f"The directions lie in {len(shells)} shells.", remedy)
    return replace(points, notes=(*points.notes, note))


def _with_names(table: RawTable, names: tuple[str, ...]) -> RawTable:
    values = table.values.reshape(1, -1) if table.values.size == len(names) else table.values
    return replace(table, values=values, names=names) if values.shape[1] == len(names) else table


def _describe(kind: str, key: str, found: Interpretation, n_points: int) -> str:
    source = f"{kind}, array {key}" if key else kind
    how = ", ".join(
        filter(None, [found.layout.described(found.table.names), found.table.arrangement])
    )
    reason = f"a guess: {found.reason}" if found.is_guess else found.reason
    return f"Read {counted(n_points, 'point')} from {source}, as {how}; {reason}."
