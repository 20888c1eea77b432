"""The tables that the codecs read and write, and helpers that inspect their columns."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..extras import NO_EXTRAS, Column, Extras
from ..numerics.sphere import Floats
from ..support.wording import counted
from .layout import Layout

TRANSPOSED = "one point per column"

_SAMPLE_ROWS = 5000


@dataclass(frozen=True, eq=False)
class RawTable:
    """A table of numbers as read from a file, before the roles of its columns are known."""

    values: Floats
    names: tuple[str, ...] = ()
    """A heading for each column, or none."""
    weights: Floats | None = None
    """Weights that were stored beside the table."""
    lines: Sequence[int] | None = None
    """The line of the file that each row is on."""
    row_word: str = "row"
    """What messages call a row of `values`, such as "line", or "column" once transposed."""
    arrangement: str = ""
    """How the file arranges the points, in words. It is empty if each point is a row."""
    faults: Mapping[int, str] = field(default_factory=dict)
    """For each column with a cell that is no number, the error to raise if the column is used."""
    label_columns: tuple[int, ...] = ()
    """The columns that hold words and no numbers."""
    beside: Mapping[str, Column] = field(default_factory=dict)
    """Extra per-point columns by heading: text columns, and arrays stored outside the table."""
    ends_abruptly: bool = False
    """Whether the file ends right after its last number, which may therefore be truncated."""
    notes: tuple[str, ...] = ()
    """Messages for the user about what was skipped in and around the table."""
    has_more: bool = False
    """Whether there are titles, comments, other text or other arrays that are not read."""

    def place(self, row: int) -> int:
        """Return the row's line number or, if the file has no lines, its position from 1."""
        return row + 1 if self.lines is None else self.lines[row]


@dataclass(frozen=True, eq=False)
class FileContents:
    """What a codec read from a file. Nested names look like "designs/1", counted from 1."""

    kind: str
    """The name of the format for use in messages, such as "a MAT file"."""
    tables: Mapping[str, RawTable] = field(default_factory=dict)
    """The tables by name. A format that can hold only one gives it the empty name."""
    arrays: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """The arrays by name, in the shape and type in which they are stored."""
    default_key: str | None = None
    """The table that holds the points, if the format defines one."""
    metadata: Mapping[str, Any] = field(default_factory=dict)
    """The file's top-level scalar values, from which `record.py` reads how a design was made."""
    notes: tuple[str, ...] = ()
    is_whole: bool = False
    """Whether the file holds nothing but these tables, arrays and values."""
    are_places: bool = False
    """Whether the format stores physical positions, so that x and -x are different points."""


@dataclass(frozen=True, eq=False)
class TableToWrite:
    """The data that a codec writes: one row for each point, and the metadata."""

    values: Floats
    layout: Layout
    metadata: dict[str, str | int | float | bool]
    extras: Extras = NO_EXTRAS
    """The extra per-point columns that the format can store, except those already in `layout`."""
    name: str = ""
    """The file's name without its suffix, if it has one."""

    @property
    def has_numerals(self) -> bool:
        """Whether the values are `Numeral`s, with more digits than doubles."""
        return bool(self.values.dtype == object)

    @property
    def title(self) -> str:
        """A title made from the metadata, such as "Spherical 5-design, 12 directions"."""
        size, status = counted(len(self.values), "direction"), self.metadata.get("status")
        if status != "converged":
            return f"Unfinished run, {size}" if status else size
        kind = "Rule of degree {}" if self.metadata.get("with_weights") else "Spherical {}-design"
        return f"{kind.format(self.metadata['degree'])}, {size}"

    def arrays(self) -> dict[str, Column]:
        """Return `points`, any `weights` and the extra columns, for formats with named arrays."""
        weights = self.layout.column(self.values, "weight")
        names = json.loads(str(self.metadata.get("extras", "{}")))
        further = dict(zip(names, self.extras.values(), strict=True))
        if weights is None:
            return {"points": self.values, **further}
        others = [index for index, role in enumerate(self.layout.roles) if role != "weight"]
        return {"points": self.values[:, others], "weights": weights, **further}


def identifier(text: str, prefix: str, longest: int) -> str:
    """Make text into a name that C, Fortran and MATLAB all accept."""
    name = re.sub(r"[^a-z0-9]+", "_", text.lower()).strip("_")[:longest] or prefix
    return name if name[0].isalpha() else f"{prefix}_{name}"


def nested_name(parent: str, name: object) -> str:
    return f"{parent}/{name}" if parent else str(name)


def single_values(arrays: Mapping[str, NDArray[Any]]) -> dict[str, Any]:
    return {name: array.item() for name, array in arrays.items() if array.size == 1}


def finite_rows(values: Floats) -> Floats:
    if np.isfinite(values).all():
        return values
    finite: Floats = values[np.isfinite(values).all(axis=1)]
    return finite


def sample_rows(values: Floats) -> Floats:
    """Return an evenly spaced sample of a few thousand rows, without NaN or infinite ones."""
    return finite_rows(values[:: max(1, len(values) // _SAMPLE_ROWS)])


def sample_lengths(vectors: Floats) -> Floats:
    """The lengths of a sample of the rows, without those that are zero."""
    sizes: Floats = np.hypot.reduce(sample_rows(vectors), axis=1)
    return sizes[sizes > 0]


def are_unit_vectors(vectors: Floats) -> bool:
    """Whether most rows have length 1, as far as two decimals tell."""
    sizes = sample_lengths(vectors)
    return len(sizes) > 0 and bool(np.mean(np.abs(sizes - 1) < 0.012) >= 0.8)


def is_index(column: Floats) -> bool:
    """Whether the column numbers the rows from 0 or 1, perhaps with a few gaps."""
    if len(column) < 3 or column[0] not in (0, 1) or not column[-1] <= 1.5 * len(column):
        return False
    return bool(np.isin(np.diff(column), (1, 2, 3, 4)).all())


def names_the_rows(values: Floats) -> bool:
    """Whether the first column is a row index, or holds distinct integer IDs of 1000 or more."""
    first, rest = np.split(sample_rows(values), [1], axis=1)
    is_large = first.size > 2 and first.min() >= 1000 and not (first % 1).any() and (rest % 1).any()
    return is_index(values[:, 0]) or bool(is_large and len(np.unique(first)) == len(first))
