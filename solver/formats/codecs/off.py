"""The vertices of OFF meshes, for which PyVista has no reader of its own."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...numerics.sphere import Floats
from .. import refusals
from ..layout import AXES
from ..tables import FileContents, RawTable
from .codec import InputFile

SplitLines = Iterator[list[str]]

_COMMENTS = r"(?:\s*#[^\n]*\n)*\s*"
_KEYWORD = re.compile(_COMMENTS + r"(?:ST)?C?N?OFF[\s\d#]")
# The keyword OFF is optional. Without it, the file starts with counts of vertices, faces and edges.
_BARE_COUNTS = re.compile(_COMMENTS + r"[1-9]\d{0,7}[ \t]+[1-9]\d{0,7}[ \t]+\d+[ \t]*[#\n]")


def read(source: InputFile) -> FileContents | None:
    has_keyword = _KEYWORD.match(source.text_head)
    if not has_keyword and not _BARE_COUNTS.match(source.text_head):
        return None
    with source.open_text() as stream, source.parsing("OFF file"):
        rows = filter(None, (line.split("#")[0].split() for line in stream))
        values = _after_keyword(rows) if has_keyword else _without_keyword(rows)
    if values is None:
        return None
    return FileContents(
        "the vertices of an OFF mesh", {"": RawTable(values, AXES, row_word="point")}
    )


def _after_keyword(rows: SplitLines) -> Floats:
    # The counts follow the keyword, on its line or on the next.
    counts = " ".join(next(rows)).partition("OFF")[2].split() or next(rows)
    refusals.check_point_count(int(counts[0]))
    values = _vertices(rows, int(counts[0]))
    if values is None:
        raise refusals.damaged("OFF file")
    return values


def _without_keyword(rows: SplitLines) -> Floats | None:
    """Return the vertices, or None if no valid faces follow, since it may then be a plain table."""
    n_vertices, n_faces, _ = map(int, next(rows))
    try:
        values = _vertices(rows, n_vertices)
        sizes = [(int(row[0]), len(row)) for row in islice(rows, n_faces + 1)]
    except ValueError:
        return None
    are_faces = len(sizes) == n_faces and all(3 <= corners < cells for corners, cells in sizes)
    return values if are_faces else None


def _vertices(rows: SplitLines, count: int) -> Floats | None:
    numbers = array("d")
    for row in islice(rows, count):
        numbers.extend(map(float, row[:3]))
    return np.array(numbers).reshape(-1, 3) if len(numbers) == 3 * count else None
