"""A visitor's file, written to a temporary folder as its pieces arrive."""

import tempfile
from pathlib import Path, PurePosixPath

from tdesign import InputError

MAX_UPLOAD_BYTES = 256_000_000
CHUNK_BYTES = 2_000_000
"""The websocket drops any message over 20 MB."""


def too_large(name: str) -> InputError:
    return InputError(
        f"{name[-200:]} is too large: this page takes files of up to "
        f"{MAX_UPLOAD_BYTES / 1e6:,.0f} MB. Use tdesign verify, or save it as .npy."
    )


class Upload:
    """The visitor's name for the file is only ever shown. On disk it keeps at most its suffix."""

    def __init__(self, name: str, chunks: int) -> None:
        self.name, self.chunks = name[-200:], chunks
        self.received_chunks = self._received_bytes = 0
        self._folder = tempfile.TemporaryDirectory(prefix="tdesign-", ignore_cleanup_errors=True)
        suffix = PurePosixPath(self.name).suffix
        is_plain = len(suffix) <= 9 and suffix.isascii() and suffix[1:].isalnum()
        self.path = Path(self._folder.name, "upload" + suffix * is_plain)

    def add(self, chunk: bytes) -> None:
        self._received_bytes += len(chunk)
        if max(self._received_bytes, (self.chunks - 1) * CHUNK_BYTES) > MAX_UPLOAD_BYTES:
            raise too_large(self.name)
        with self.path.open("ab") as file:
            file.write(chunk)
        self.received_chunks += 1

    def discard(self) -> None:
        self._folder.cleanup()
