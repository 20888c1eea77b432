"""NumPy's .npy and .npz. Nothing is ever unpickled."""

import math
import zipfile
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...support.errors import InputError
from ...support.wording import listed, quoted
from .. import refusals
from ..tables import FileContents, TableToWrite, single_values
from .codec import InputFile, OutputFormat, no_column

_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")


def read(source: InputFile) -> FileContents | None:
    is_single = source.head.startswith(npy.MAGIC_PREFIX)
    if not is_single and not source.head.startswith(_ZIP_SIGNATURES):
        return None
    kind = "NumPy file" if is_single else "NumPy archive"
    with source.open() as file, source.parsing(kind):
        loaded = {"": _load(file, source.size)} if is_single else _load_archive(file)
    arrays = {name: array for name, array in loaded.items() if array is not None}
    if not arrays:
        raise InputError(
            "It holds pickled Python objects, which are never loaded because they can run code. "
            "Save the points as an array of floats."
        )
    pickled = [quoted(name) for name in loaded if name not in arrays]
    return FileContents(
        f"a {kind}",
        arrays=arrays,
        metadata=single_values(arrays),
        notes=(f"Skipped the pickled objects in {listed(pickled)}.",) if pickled else (),
        is_whole=not pickled,
    )


def _load_archive(file: IO[bytes]) -> dict[str, NDArray[Any] | None]:
    with zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise InputError(
                "It is a zip archive without NumPy arrays. "
                "If it is a spreadsheet, save it as CSV; otherwise unpack it."
            )
        refusals.check_array_count(len(members))
        refusals.check_unpacked_size(sum(member.file_size for member in members))
        loaded = {}
        for member in members:
            with archive.open(member) as stream:
                loaded[member.filename.removesuffix(".npy")] = _load(stream, member.file_size)
        return loaded


def _load(stream: IO[bytes], size: int) -> NDArray[Any] | None:
    """Load one array, or return None if it is pickled. Raise if its shape exceeds `size` bytes."""
    major, _ = npy.read_magic(stream)
    read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        return None
    if math.prod(shape) * dtype.itemsize > size:
        raise refusals.damaged("NumPy file")
    refusals.check_unpacked_size(size)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)


def write_npy(file: BinaryIO, table: TableToWrite) -> None:
    np.save(file, table.values, allow_pickle=False)


def write_npz(file: BinaryIO, table: TableToWrite) -> None:
    members: dict[str, Any] = {**table.arrays(), **table.metadata}
    np.savez(file, allow_pickle=False, **members)


NPY = OutputFormat(
    "npy", "NumPy array", ".npy", write_npy, marks_unfinished=False, is_bare=True, holds=no_column
)
NPZ = OutputFormat("npz", "NumPy archive", ".npz", write_npz)
