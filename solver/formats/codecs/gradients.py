"""The conventions of diffusion gradient tables: FSL's .bvec and .bval, and Camino's schemes."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...extras import as_text
from ...support.errors import InputError
from ..layout import AXES, CARTESIAN
from ..tables import TRANSPOSED, RawTable, TableToWrite, are_unit_vectors
from .codec import InputFile, OutputFormat

_GYROMAGNETIC_RATIO = 2.6752218708e8
"""The gyromagnetic ratio of the proton, in rad / (s T)."""
_CAMINO_NAMES = (*AXES, "gradient strength", "pulse separation", "pulse duration", "echo time")


def with_conventions(table: RawTable, source: InputFile) -> RawTable:
    """Add b-values to a Camino scheme or an FSL .bvec table, and transpose a 3 x 3 .bvec table."""
    values, path = table.values, source.path
    if "STEJSKALTANNER" in source.text_head and values.shape[1] == len(_CAMINO_NAMES):
        strength, separation, duration = values[:, 3:6].T
        b_values = (_GYROMAGNETIC_RATIO * strength * duration) ** 2 * (separation - duration / 3)
        return replace(table, names=_CAMINO_NAMES, beside={"bvalue": (b_values / 1e6).round(1)})
    if not path.name.lower().endswith(("bvec", "bvecs")):
        return table
    # A 3 x 3 table is ambiguous. Assume one vector per column, unless only the rows have length 1.
    if (
        values.shape == (3, 3)
        and not table.names
        and are_unit_vectors(values.T) >= are_unit_vectors(values)
    ):
        table = replace(
            table, values=values.T, lines=None, row_word="column", arrangement=TRANSPOSED
        )
    partner = b_value_file(path)
    if partner == path or not partner.is_file():
        return table
    with suppress(OSError, ValueError):
        b_values = np.array(partner.read_text("utf-8-sig").replace(",", " ").split(), dtype=float)
        if 3 * len(b_values) == values.size:
            note = f"Took the b-values from {partner.name}."
            return replace(table, beside={"bvalue": b_values}, notes=(*table.notes, note))
    note = f"Did not use {partner.name}, which does not hold one number for each direction."
    return replace(table, notes=(*table.notes, note))


def b_value_file(path: Path) -> Path:
    """Return the path of the .bval file that goes with a .bvec file. Other paths are unchanged."""
    return path.with_name(re.sub(r"bvec(s?)$", r"bval\1", path.name))


def write_bvec(file: BinaryIO, table: TableToWrite) -> None:
    """Write x, y and z as three rows. No zero vectors are added for b = 0 images."""
    file.writelines(f"{' '.join(map(repr, row.tolist()))}\n".encode() for row in table.values.T)


def write_bval(file: BinaryIO, table: TableToWrite) -> None:
    if "bvalue" not in table.extras:
        raise InputError(
            "A .bval file holds a b-value for each point, and these points lack some or all. "
            "For their directions, write a .bvec file."
        )
    file.write(f"{' '.join(as_text(table.extras['bvalue']))}\n".encode())


BVEC = OutputFormat(
    "bvec",
    "FSL b-vectors",
    ".bvec",
    write_bvec,
    marks_unfinished=False,
    is_bare=True,
    layouts=(CARTESIAN,),
    holds=lambda name, values: name == "bvalue" and bool(np.isfinite(values).all()),
)
BVAL = replace(BVEC, name="bval", label="FSL b-values", suffix=".bval", write=write_bval)
"""The .bval format holds no points, so it is not listed in `OUTPUT_FORMATS`."""
