"""The interface that each file format implements, and file wrappers that report progress."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from ...extras import Column
from ...refined import DOUBLE_DIGITS
from ...support.errors import InputError
from ...support.progress import Progress
from ..layout import Layout
from ..refusals import unreadable
from ..tables import TableToWrite

_HEAD_BYTES = 8192
_BUFFER_BYTES = 1 << 18
_BYTES_PER_REPORT = 1 << 21
# UTF-32 is tested first, since its little-endian byte-order mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)


class InputFile:
    """A file to read.

    Codecs recognise its format from `head`, the first few thousand bytes, or from `text_head`,
    the same bytes decoded as text. `text_head` is empty for a binary file.
    """

    def __init__(self, path: Path, progress: Progress) -> None:
        self.path, self.size = path, path.stat().st_size
        with path.open("rb") as file:
            self.head = file.read(_HEAD_BYTES)
        self.encoding = _encoding(self.head)
        text = self.head.decode(self.encoding, errors="replace")
        odd = sum(not (c.isprintable() or c.isspace()) or c == "\ufffd" for c in text)
        is_binary = odd > 0.1 * len(text) + 2
        # An empty `text_head` means binary, so a file with only a byte-order mark gets a space.
        self.text_head = "" if is_binary else re.sub(r"\r\n?", "\n", text) or " "
        self._progress = progress
        self._interruption: Exception | None = None

    def open(self) -> BinaryIO:
        raw = _ReportingFile(io.FileIO(self.path), lambda done: self.report(done / self.size))
        return io.BufferedReader(raw, _BUFFER_BYTES)

    def open_text(self) -> TextIO:
        """Open as text. Bytes that do not decode are replaced, which cannot affect a number."""
        return io.TextIOWrapper(self.open(), self.encoding, errors="replace")

    def report(self, fraction: float | None = None) -> None:
        """Call the progress callback. If it raises to cancel, save the error for `parsing`."""
        try:
            self._progress("Reading the file", fraction)
        except Exception as error:
            self._interruption = error
            raise

    @contextmanager
    def parsing(self, kind: str) -> Iterator[None]:
        """Convert the many kinds of error that parsers raise to one `InputError`."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise self._interruption or unreadable(kind) from error
        if self._interruption:  # The parser swallowed a cancellation, so raise it again.
            raise self._interruption


@dataclass(frozen=True)
class OutputFormat:
    """A format that points can be written in."""

    name: str
    label: str
    suffix: str
    write: Callable[[BinaryIO, TableToWrite], None] = field(repr=False)
    """Writes the table. It must touch only the open file, so that every failure is an `OSError`."""
    marks_unfinished: bool = True
    """Whether the format can store the `Record` that marks a solver run as unfinished."""
    is_bare: bool = False
    """Whether the file holds numbers alone, and so names neither its columns nor its group."""
    layouts: tuple[Layout, ...] = field(default=(), repr=False)
    """The column layouts that the format is limited to. An empty tuple allows every layout."""
    holds: Callable[[str, Column], bool] = field(default=lambda name, values: True, repr=False)
    """Returns whether the format can store an extra per-point column with this name and values."""
    most_digits: int = DOUBLE_DIGITS
    cautions: Callable[[TableToWrite], Iterable[str]] = field(default=lambda table: (), repr=False)
    """Returns a warning to show the user when this table is written, or None."""

    @property
    def takes_columns(self) -> bool:
        """Whether the format accepts any column layout."""
        return not self.layouts


def no_column(name: str, values: Column) -> bool:
    """The `holds` of a format that stores no extra columns."""
    return False


def reporting_writer(file: io.FileIO | io.BytesIO, progress: Progress) -> BinaryIO:
    """Wrap `file` so that writing to it reports progress. Closing the wrapper closes `file`."""
    raw = _ReportingFile(file, lambda done: progress("Writing the file", None))
    return io.BufferedWriter(raw, _BUFFER_BYTES)


class _ReportingFile(io.RawIOBase):
    """A file that reports progress. It has no `fileno`, so libraries cannot bypass its methods."""

    def __init__(self, file: io.FileIO | io.BytesIO, report: Callable[[int], None]) -> None:
        self._file, self._report, self._unreported = file, report, 0

    def readable(self) -> bool:
        return self._file.readable()

    def writable(self) -> bool:
        return self._file.writable()

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        return self._transfer(self._file.readinto, buffer)

    def write(self, buffer: Any) -> int:
        return self._transfer(self._file.write, buffer)

    def close(self) -> None:
        super().close()
        self._file.close()

    def _transfer(self, move: Callable[[memoryview], int | None], buffer: Any) -> int:
        if self._unreported >= _BYTES_PER_REPORT:
            self._unreported = 0
            self._report(self.tell())
        count = move(memoryview(buffer)[:_BYTES_PER_REPORT]) or 0
        self._unreported += count
        return count


def _encoding(head: bytes) -> str:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(marks):
            return encoding
    # Without a byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character.
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[0::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
