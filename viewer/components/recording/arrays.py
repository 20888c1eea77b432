"""The arrays of a recording, stored so that they compress well. `browser/player.js` reads them."""

import hashlib
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

SHORT_RANGE = 1.25
"""Coordinates up to this size fit into 16 bits, with an error of 2e-5."""


class ArrayStore:
    """Holds each array once, and as its difference from the one before it in the same role."""

    def __init__(self) -> None:
        self.index: list[tuple[str, int, int | None]] = []
        """For each array: its type, its length, and the number of the array that it is added to."""
        self.chunks: list[bytes] = []
        self._numbers: dict[bytes, int] = {}
        self._newest: dict[Hashable, tuple[int, NDArray[Any]]] = {}
        self._longest: dict[Hashable, tuple[int, bytes]] = {}

    def add(self, array: NDArray[Any], role: Hashable = None) -> int:
        """Store an array exactly, and return its number."""
        flat = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel()
        kind = flat.dtype.name
        digest = hashlib.sha256(kind.encode() + flat.tobytes()).digest()
        if digest not in self._numbers:
            number = self._numbers[digest] = len(self.index)
            base, before = self._newest.get((role, kind, len(flat)), (None, 0))
            if flat.dtype.kind in "iu":
                self._newest[role, kind, len(flat)] = number, flat
            self.index.append((kind, len(flat), base))
            # The first bytes of all the numbers, then the second ones: the high bytes are alike.
            planes = (flat - before).view(np.uint8).reshape(len(flat), flat.itemsize).T
            self.chunks.append(planes.tobytes())
        return self._numbers[digest]

    def add_coordinates(self, array: NDArray[Any], role: Hashable) -> int:
        """Store coordinates in 16 bits each."""
        return self.add(np.rint(array * (32767 / SHORT_RANGE)).astype(np.int16), role)

    def add_growing(self, array: NDArray[Any], role: Hashable) -> tuple[int, int]:
        """Return a curve's number and length. A longer curve that begins with it may serve."""
        number, longest = self._longest.get(role, (-1, b""))
        if number < 0 or not longest.startswith(array.tobytes()):
            number = self.add(array)
            self._longest[role] = number, array.tobytes()
        return number, len(array)
