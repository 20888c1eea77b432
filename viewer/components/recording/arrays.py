"""The arrays of a recording, stored so that they compress well. `browser/player.js` reads them."""

import hashlib
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

SHORT_RANGE = 1.25
"""Coordinates up to this size fit into 16 bits, with an error of 2e-5."""


class ArrayStore:
    """Stores each array once, and an integer one as a difference from the last in its `role`."""

    def __init__(self) -> None:
        self.index: list[tuple[str, int, int | None]] = []
        """For each array: its dtype, its length, and the index of its base if a difference."""
        self.chunks: list[bytes] = []
        self._numbers: dict[bytes, int] = {}
        self._newest: dict[Hashable, tuple[int, NDArray[Any]]] = {}
        self._longest: dict[Hashable, tuple[int, bytes]] = {}

    def add(self, array: NDArray[Any], role: Hashable = None) -> int:
        """Store an array without loss, and return its position in `index`."""
        flat = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel()
        kind = flat.dtype.name
        digest = hashlib.sha256(kind.encode() + flat.tobytes()).digest()
        if digest not in self._numbers:
            number = self._numbers[digest] = len(self.index)
            base, before = self._newest.get((role, kind, len(flat)), (None, 0))
            if flat.dtype.kind in "iu":
                self._newest[role, kind, len(flat)] = number, flat
            self.index.append((kind, len(flat), base))
            # Group the bytes by significance. The high bytes are alike, so they compress well.
            planes = (flat - before).view(np.uint8).reshape(len(flat), flat.itemsize).T
            self.chunks.append(planes.tobytes())
        return self._numbers[digest]

    def add_coordinates(self, array: NDArray[Any], role: Hashable) -> int:
        """Store coordinates in 16 bits each."""
        return self.add(np.rint(array * (32767 / SHORT_RANGE)).astype(np.int16), role)

    def add_growing(self, array: NDArray[Any], role: Hashable) -> tuple[int, int]:
        """Return a curve's index and length, reusing a stored curve that it is a prefix of."""
        number, longest = self._longest.get(role, (-1, b""))
        if number < 0 or not longest.startswith(array.tobytes()):
            number = self.add(array)
            self._longest[role] = number, array.tobytes()
        return number, len(array)
