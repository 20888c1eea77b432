"""`read_points`: a file is recognised by its contents, and its name is trusted for nothing."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..point_set import PointSet
from ..support.errors import InputError
from ..support.progress import Progress, silent
from ..support.wording import counted, listed
from . import record, refusals
from .codecs import CODECS
from .codecs.codec import InputFile
from .inference.arrangements import Interpretation
from .inference.arrays import choose_table
from .inference.cleaning import clean
from .inference.columns import interpret
from .layout import Layout
from .tables import FileContents, RawTable

_NOT_POINT_FILES = {
    # These are the signatures of gzip, bzip2, xz, Zstandard and 7-Zip.
    rb"\A(\x1f\x8b|BZh9|\xfd7zXZ|\(\xb5/\xfd|7z\xbc\xaf)": "It is compressed. Unpack it first.",
    rb"\Aversion https://git-lfs": (
        "It is a Git LFS pointer, and the data was not fetched. Run 'git lfs pull' in its "
        "repository."
    ),
    # The decoding matrix in such a file would pass for a table of points.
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
        return _point_set(name, _contents(path, progress), key, layout, progress)
    except InputError as error:
        raise error.with_cause(f"{name}: {error.cause}") from None
    except FileNotFoundError:
        raise InputError(f"{name}: No such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{name}: It cannot be read ({error.strerror}).") from None
    except MemoryError:
        raise InputError(f"{name}: It needs more memory than is free.") from None


def _contents(path: Path, progress: Progress) -> FileContents:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError("That is a folder or a device. Name a file.")
    if size == 0:
        raise InputError("The file is empty.")
    if size > refusals.MAX_FILE_BYTES:
        raise InputError(
            f"It has {size / 1e9:.1f} GB, and the limit is {refusals.MAX_FILE_BYTES / 1e9:g} GB."
        )
    source = InputFile(path, progress)
    for signature, cause in _NOT_POINT_FILES.items():
        if re.search(signature, source.text_head.encode() or source.head):
            raise InputError(cause)
    for codec in CODECS:
        if contents := codec.read(source):
            return contents
    known = listed([codec.label for codec in CODECS], len(CODECS))
    raise InputError(f"It is binary data of no known format. tdesign reads {known} files.")


def _point_set(
    name: str, contents: FileContents, key: str | None, layout: Layout | None, progress: Progress
) -> PointSet:
    ours = record.is_ours(contents.metadata)
    if ours and contents.arrays:
        contents = replace(contents, default_key="points" if "points" in contents.arrays else None)
    try:
        chosen = choose_table(contents, key, layout)
    except InputError as error:  # What the codec had to skip may be the reason.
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
    cleaned = clean(found)
    made = record.from_metadata(contents.metadata) if ours else None
    notes = [*contents.notes, *table.notes, *cleaned.notes, *found.notes, *chosen.notes]
    if made and not made.finished:
        notes.append(
            f"The file is marked as unfinished: its run to degree {made.degree} ended as "
            f"{made.status.replace('_', ' ')}."
        )
    return PointSet(
        points=cleaned.points,
        weights=cleaned.weights,
        name=name,
        reading=_describe(contents.kind, chosen.key, found, len(cleaned.points)),
        notes=tuple(notes),
        key=chosen.key or None,
        columns=str(found.layout),
        is_guess=found.is_guess,
        available_keys=chosen.available_keys,
        dropped=cleaned.dropped,
        rounding=cleaned.rounding,
        record=made,
        is_whole_file=not chosen.leaves_out,
    )


def _with_names(table: RawTable, names: tuple[str, ...]) -> RawTable:
    values = table.values.reshape(1, -1) if table.values.size == len(names) else table.values
    return replace(table, values=values, names=names) if values.shape[1] == len(names) else table


def _describe(kind: str, key: str, found: Interpretation, n_points: int) -> str:
    source = f"{kind}, array {key}" if key else kind
    how = ", ".join(filter(None, [found.layout.description, found.table.arrangement]))
    reason = f"a guess: {found.reason}" if found.is_guess else found.reason
    return f"Read {counted(n_points, 'point')} from {source}, as {how}; {reason}."
