"""The points that a session was given, and the file that is on its way in."""

from dataclasses import dataclass, replace
from pathlib import Path

import tdesign
from tdesign import InputError, PointSet, Result
from tdesign.frontend import COLUMN_LAYOUTS, Points, Progress, Remedy

from .settings import PAGE_MAX_POINTS
from .tasks import SessionTasks, TaskSlot, TaskState
from .upload import Upload

_HEAVY_BYTES = 2_000_000


@dataclass(frozen=True)
class Source:
    """A file and how to read it. The path comes from an `Upload` or the server's own program."""

    name: str
    path: Path
    key: str | None = None
    columns: str | None = None

    def read(self, progress: Progress) -> "Opened":
        try:
            found = tdesign.read_points(
                self.path, key=self.key, columns=self.columns, progress=progress
            )
        except InputError as error:
            raise error.with_cause(error.cause.replace(self.path.name, self.name, 1)) from None
        return Opened(self.name, found, self)


@dataclass(frozen=True, eq=False)
class Opened:
    """Points to inspect, as they were given."""

    name: str
    subject: PointSet | Result | Points
    source: Source | None = None

    def __post_init__(self) -> None:
        if len(self.points) > PAGE_MAX_POINTS:
            raise InputError(
                f"{self.name} has {len(self.points):,} points, and this page shows up to "
                f"{PAGE_MAX_POINTS:,}. Use tdesign verify."
            )

    @property
    def points(self) -> Points:
        subject = self.subject
        return subject.points if isinstance(subject, PointSet | Result) else subject


@dataclass(frozen=True)
class Incoming:
    """A file that is being received or read, or that was refused."""

    name: str
    task: TaskState[Opened]

    @property
    def question(self) -> Remedy | None:
        """The arrays or column layouts with which a refused file might yet be read."""
        error = self.task.error
        remedy = error.remedy if isinstance(error, InputError) else None
        if remedy and remedy.option == "columns" and not remedy.omit:
            return remedy if remedy.choices else replace(remedy, choices=COLUMN_LAYOUTS)
        return remedy if remedy and remedy.option == "key" and remedy.choices else None


class Files:
    """What is open stays open until its successor has been read, so a bad file costs nothing."""

    def __init__(self, workers: SessionTasks) -> None:
        self.opened: Opened | None = None
        self._arriving: Upload | None = None
        self._candidate: Source | None = None
        self._reader = TaskSlot[Opened](workers)
        self._uploads: list[Upload] = []

    @property
    def incoming(self) -> Incoming | None:
        if upload := self._arriving:
            share = upload.received_chunks / upload.chunks
            return Incoming(upload.name, TaskState(f"Receiving {upload.name}", share))
        if self._candidate and (reading := self._reader.state):
            return Incoming(self._candidate.name, reading)
        return None

    def receive(self, name: str, number: int, chunks: int, chunk: bytes) -> None:
        """Take piece `number` of an upload, counted from 1, unless the upload was abandoned."""
        if number == 1:
            self.abandon()
            self._arriving = Upload(name, chunks)
            self._uploads.append(self._arriving)
        upload = self._arriving
        if upload is None or (name[-200:], number) != (upload.name, upload.received_chunks + 1):
            return
        try:
            upload.add(chunk)
        except (InputError, OSError):
            self.abandon()
            raise
        if number == upload.chunks:
            self._arriving = None
            self.read(Source(upload.name, upload.path))

    def read(self, source: Source) -> None:
        heavy = source.path.stat().st_size > _HEAVY_BYTES
        self._candidate = source
        self._reader.request(source, source.read, "heavy" if heavy else "light")

    def answer(self, choice: str) -> None:
        """Read the refused file with one of the choices of its question."""
        question = self.incoming.question if self.incoming else None
        if self._candidate and question and choice in question.choices:
            candidate, is_key = self._candidate, question.option == "key"
            self.read(
                replace(candidate, key=choice) if is_key else replace(candidate, columns=choice)
            )

    def reread(self, key: str | None, columns: str | None) -> None:
        """Read the open file again. None leaves the array or the columns to be guessed."""
        if self.opened and self.opened.source:
            self.read(replace(self.opened.source, key=key, columns=columns))

    def collect(self) -> Opened | None:
        """The incoming file's points, once, when they have been read."""
        reading = self._reader.state
        if reading is None or reading.result is None:
            return None
        self.opened = reading.result
        self.abandon()
        return self.opened

    def abandon(self) -> None:
        """Forget the file on its way in."""
        self._arriving = self._candidate = None
        self._reader.clear()
        self._discard_unused()

    def close(self) -> None:
        """Forget the open points."""
        self.opened = None
        self._discard_unused()

    def _discard_unused(self) -> None:
        uses = self.opened and self.opened.source, self._candidate, self._arriving
        needed = {use.path for use in uses if use}
        for upload in self._uploads:
            if upload.path not in needed:
                upload.discard()
        self._uploads = [upload for upload in self._uploads if upload.path in needed]
