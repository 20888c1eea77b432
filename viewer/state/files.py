"""Points that are being loaded: a file being uploaded or read, or weights being fitted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from weakref import WeakSet

from solver.formats.layout import COLUMN_LAYOUTS
from solver.support.errors import Remedy
from solver.support.progress import Progress
from tdesign import InputError

from .given import Given, Source
from .tasks import Load, SessionTasks, TaskSlot, TaskState
from .upload import Upload

_HEAVY_BYTES = 2_000_000


@dataclass(frozen=True)
class Incoming:
    """The progress or the error of a point set that is being loaded."""

    name: str
    task: TaskState[Given]

    @property
    def question(self) -> Remedy | None:
        """The arrays or column layouts to offer the user after a file failed to be read."""
        error = self.task.error
        remedy = error.remedy if isinstance(error, InputError) else None
        if remedy and remedy.option == "columns" and not remedy.omit:
            return remedy if remedy.choices else replace(remedy, choices=COLUMN_LAYOUTS)
        return remedy if remedy and remedy.option == "key" and remedy.choices else None


class Files:
    """Loads points in the background. The old ones stay displayed until the load succeeds."""

    def __init__(self, tasks: SessionTasks) -> None:
        self._arriving: Upload | None = None
        self._source: Source | None = None
        self._name = ""
        self._uploads: WeakSet[Upload] = WeakSet()
        self._preparing = TaskSlot[Given](tasks)

    @property
    def incoming(self) -> Incoming | None:
        if upload := self._arriving:
            share = upload.received / upload.size
            return Incoming(upload.name, TaskState(f"Receiving {upload.name}", share))
        task = self._preparing.state
        return Incoming(self._name, task) if task else None

    def receive(self, name: str, size: int, offset: int, chunk: bytes) -> bool:
        """Store the upload's chunk at `offset`, and return whether to ask for the next one."""
        if offset == 0:
            self.abandon()
            self._arriving = Upload(name, size)
            self._uploads.add(self._arriving)
        upload, self._arriving = self._arriving, None
        if upload is None or (name[-200:], offset) != (upload.name, upload.received):
            self._arriving = upload
            return False
        upload.add(chunk)
        if upload.received < upload.size:
            self._arriving = upload
            return True
        self.read(Source(upload.name, upload.path, upload=upload))
        return False

    def read(self, source: Source) -> None:
        is_heavy = source.path.stat().st_size > _HEAVY_BYTES
        self.prepare(source.name, source.read, "heavy" if is_heavy else "light")
        self._source = source

    def prepare(self, name: str, work: Callable[[Progress], Given], load: Load) -> None:
        """Run `work` in the background to load points, cancelling any load in progress."""
        self.abandon()
        self._name = name
        self._preparing.request(name, work, load)

    def answer(self, choice: str) -> None:
        """Read the failed file again with `choice`, one of those in `Incoming.question`."""
        source, question = self._source, self.incoming.question if self.incoming else None
        if source and question and choice in question.choices:
            is_key = question.option == "key"
            self.read(replace(source, key=choice) if is_key else replace(source, columns=choice))

    def collect(self) -> Given | None:
        """Return the incoming points, once, when they are ready."""
        task = self._preparing.state
        if task is None or task.result is None:
            return None
        self.abandon()
        return task.result

    def abandon(self) -> None:
        self._arriving = self._source = None
        self._preparing.clear()

    def close(self) -> None:
        """Delete every uploaded file."""
        self.abandon()
        for upload in self._uploads:
            upload.discard()
