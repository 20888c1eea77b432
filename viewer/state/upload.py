"""A visitor's file, written to a temporary folder as its pieces arrive."""

import shutil
import tempfile
import weakref
from pathlib import Path, PurePosixPath

from tdesign import InputError

MAX_UPLOAD_BYTES = 256_000_000
CHUNK_BYTES = 2_000_000
"""Uploads are sent in chunks of this size, since the websocket drops any message over 20 MB."""


class Upload:
    """The file is deleted by `discard`, or as soon as nothing refers to this object.

    The visitor's file name is only displayed. The path on disk reuses at most its suffix.
    """

    def __init__(self, name: str, size: int) -> None:
        self.name, self.size, self.received = name[-200:], size, 0
        if size > MAX_UPLOAD_BYTES:
            raise InputError(
                f"{self.name} is too large: this page takes files of up to "
                f"{MAX_UPLOAD_BYTES / 1e6:,.0f} MB. Use tdesign verify, or save it as .npy."
            )
        folder = tempfile.mkdtemp(prefix="tdesign-")
        self.discard = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        suffix = PurePosixPath(self.name).suffix
        is_plain = len(suffix) <= 9 and suffix.isascii() and suffix[1:].isalnum()
        self.path = Path(folder, f"upload{suffix}" if is_plain else "upload")

    def add(self, chunk: bytes) -> None:
        self.received += len(chunk)
        if self.received > self.size:
            raise InputError(f"{self.name} changed while it was being sent. Open it again.")
        with self.path.open("ab") as file:
            file.write(chunk)
