"""Downloads go in pieces, each on the browser's request, so that none holds up the event loop."""

from collections import deque

from viewer.channel import Message
from viewer.state.downloads import Parcel
from viewer.state.upload import CHUNK_BYTES


class Courier:
    def __init__(self) -> None:
        self._parcels: deque[Parcel] = deque()
        self._sent = 0
        self._browser_is_free = True

    def post(self, parcel: Parcel) -> None:
        self._parcels.append(parcel)

    def browser_has_received(self) -> None:
        self._browser_is_free = True

    def next_piece(self) -> Message | None:
        if not (self._parcels and self._browser_is_free):
            return None
        parcel, start = self._parcels[0], self._sent
        self._sent += CHUNK_BYTES
        self._browser_is_free = False
        piece = {"bytes": parcel.content[start : self._sent], "name": None}
        if self._sent >= len(parcel.content):
            self._parcels.popleft()
            self._sent = 0
            return {**piece, "name": parcel.name}
        return piece
