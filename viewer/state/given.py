"""Points that came from the user: a file, an array, a result, or a set that was dragged."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

import tdesign
from solver.extras import NO_EXTRAS, Extras
from solver.numerics.sphere import Floats
from solver.point_set import PointSource, as_point_set, one_shell
from solver.support.progress import Progress
from solver.symmetry.orbits import Orbits
from tdesign import InputError, PointSet, Result

from .budget import PAGE_MAX_POINTS
from .history import Frame
from .upload import Upload


@dataclass(frozen=True)
class Source:
    """A file and how to read it. The path comes from an `Upload` or the server's own program."""

    name: str
    path: Path
    key: str | None = None
    columns: str | None = None
    shell: float | None = None
    upload: Upload | None = field(default=None, compare=False)
    """Keeps an uploaded file on disk, so that it can be read in another way."""

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "Source":
        if not Path(path).is_file():
            raise InputError(f"There is no file {path}. Check its name and folder.")
        return cls(Path(path).name, Path(path).resolve())

    def read(self, progress: Progress) -> "Given":
        try:
            found = tdesign.read_points(
                self.path, key=self.key, columns=self.columns, progress=progress
            )
        except InputError as error:
            raise error.with_cause(error.cause.replace(self.path.name, self.name, 1)) from None
        chosen = found if self.shell is None else one_shell(found, self.shell)
        return replace(Given.of(chosen, self.name, self), shells=tuple(found.shells))


@dataclass(frozen=True, eq=False)
class Given:
    name: str
    frame: Frame
    subject: PointSource
    """The same points with their metadata, such as a file's rounding or a run's result."""
    source: Source | None = None
    orbits: Orbits | None = None
    """The symmetry orbits of dragged points, if the drag preserved a symmetry."""
    values: tuple[str, Floats] | None = None
    """The user's own number for each point, with its label."""
    weighting: str = ""
    """How the page computed the points' weights, such as "Voronoi areas"."""
    shells: tuple[int, ...] = ()
    """The b-values in the source file, if it is a diffusion MRI gradient table."""

    @property
    def extras(self) -> Extras:
        """The points' labels, channels and other extra columns."""
        return self.subject.extras if isinstance(self.subject, PointSet | Result) else NO_EXTRAS

    @property
    def title(self) -> str:
        """The name and the `weighting`. Use it only for the original, unmoved points."""
        return f"{self.name}, with {self.weighting}" if self.weighting else self.name

    @classmethod
    def of(cls, subject: PointSource, name: str = "", source: Source | None = None) -> "Given":
        found = as_point_set(subject)
        if isinstance(subject, Result):
            is_looked_up = subject.start == "catalogue"
            name = name or ("Looked up in the catalogue" if is_looked_up else "Your result")
        elif isinstance(subject, PointSet):
            name = name or subject.name
            # If a file lists one point per orbit, use the full set, which the verdict indexes.
            subject = subject if len(subject) == len(found) else found
        else:
            name, subject = name or "Your points", found.points
        if len(found) > PAGE_MAX_POINTS:
            raise InputError(
                f"{name} has {len(found):,} points, and this page shows up to "
                f"{PAGE_MAX_POINTS:,}. Use tdesign verify."
            )
        weights = found.weights if found.has_unequal_weights else None
        return cls(name, Frame(found.points, weights=weights), subject, source)

    @property
    def is_meant_as_rule(self) -> bool:
        """Whether tdesign computed the weights, in which case they are used by default."""
        found = as_point_set(self.subject)
        return found.with_weights or bool(found.record and found.record.with_weights)
