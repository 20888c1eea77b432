"""HDF5 files, SOFA and MATLAB's version 7.3 among them, through h5py."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.errors import InputError
from ...support.wording import listed, quoted
from .. import refusals
from ..tables import FileContents, nested_name, single_values
from . import sofa
from .codec import InputFile

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_WIDEST_TABLE = 50
_FAILURES = (KeyError, OSError, RuntimeError, TypeError, ValueError)
"""The errors h5py raises for one unreadable object, such as a dataset that needs a plug-in."""


def read(source: InputFile) -> FileContents | None:
    if not _is_hdf5(source):
        return None
    import h5py

    is_matlab, found = source.head.startswith(b"MATLAB"), _Datasets()
    kind = "MAT file" if is_matlab else "HDF5 file"
    with source.open() as file, source.parsing(kind), h5py.File(file, "r") as root:
        if positions := sofa.contents(root, _members(root)):
            return positions
        found.visit("", root, ())
    skipped = listed([quoted(name) for name in found.unreadable])
    return FileContents(
        "a MAT file" if is_matlab else "an HDF5 file",
        arrays=found.arrays,
        metadata=single_values(found.arrays),
        notes=(f"Skipped {skipped}, which could not be read.",) if skipped else (),
    )


def _is_hdf5(source: InputFile) -> bool:
    """Look for HDF5's signature, which is at byte 0 or else at byte 512, 1024, 2048 and so on."""
    with source.path.open("rb") as file:
        for offset in (0, *(1 << power for power in range(9, source.size.bit_length()))):
            file.seek(offset)
            if file.read(len(_SIGNATURE)) == _SIGNATURE:
                return True
    return False


def _members(group: Any) -> Iterator[tuple[str, Any]]:
    """Yield each member's name with the member, or with None if it cannot be opened.

    Links and externally stored datasets are skipped, since they could read any other file on disk.
    """
    import h5py

    for name in group:
        text = name if isinstance(name, str) else name.decode(errors="replace")
        try:
            is_here = isinstance(group.get(name, getlink=True), h5py.HardLink)
            node = group[name] if is_here else None
        except _FAILURES:
            yield text, None
            continue
        if is_here and not _is_stored_elsewhere(node):
            yield text, node


def _is_stored_elsewhere(node: Any) -> bool:
    import h5py

    return isinstance(node, h5py.Dataset) and bool(node.external or node.is_virtual)


class _Datasets:
    """Collects the HDF5 datasets that could hold points, weights or tdesign's metadata."""

    def __init__(self) -> None:
        self.arrays: dict[str, NDArray[Any]] = {}
        self.unreadable: list[str] = []
        self._bytes = self._nodes = 0

    def visit(self, name: str, node: Any, ancestors: tuple[Any, ...]) -> None:
        import h5py

        self._nodes += 1
        refusals.check_nesting(len(ancestors))
        refusals.check_array_count(self._nodes)
        children: list[tuple[object, Any]] = []
        if node is None:
            self.unreadable.append(name)
        elif isinstance(node, h5py.Group):
            # Skip MATLAB's "#refs#" group. Its contents are reached through the cell arrays.
            children += [member for member in _members(node) if not member[0].startswith("#")]
        elif isinstance(node, h5py.Dataset) and (array := self._load(name, node)) is not None:
            if h5py.check_ref_dtype(node.dtype):
                refusals.check_array_count(array.size)
                cells = enumerate(array.ravel(order="F"), 1)
                children += [(position, node.file[cell]) for position, cell in cells if cell]
            else:
                self.arrays[name] = array
        for child, inner in children:
            if inner not in (*ancestors, node):
                self.visit(nested_name(name, child), inner, (*ancestors, node))

    def _load(self, name: str, dataset: Any) -> NDArray[Any] | None:
        if dataset.shape is None or _is_stored_elsewhere(dataset):
            return None
        # Skip datasets shaped like signals or images, which can be huge and hold no points.
        sides = [side for side in dataset.shape if side != 1]
        if len(sides) > 3 or (len(sides) > 1 and min(sides) > _WIDEST_TABLE):
            return None
        try:
            if "MATLAB_empty" in dataset.attrs:
                return None
            self._bytes += math.prod(sides) * dataset.dtype.itemsize
            refusals.check_unpacked_size(self._bytes)
            array, matlab_class = np.asarray(dataset[()]), dataset.attrs.get("MATLAB_class")
        except InputError:
            raise
        except _FAILURES:
            self.unreadable.append(name)
            return None
        if matlab_class == b"char":
            return np.array("".join(map(chr, array.ravel()[:1000])))
        # MATLAB stores its columns as HDF5's rows.
        return array if matlab_class is None else array.T
