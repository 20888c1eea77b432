"""Writing a command's points to a file or to standard output, and saving unfinished runs."""

import re
import sys
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from solver.extras import NO_EXTRAS, Extras
from solver.formats.codecs.gradients import b_value_file
from solver.formats.writing import can_continue, check_writable, encode_points, losses
from solver.point_set import PointSource, as_given
from solver.support.atomic import marked_name, require_writable, reserve_name, split_name
from solver.support.progress import Progress, silent
from solver.support.wording import listed
from tdesign import InputError, PointSet, Result, Status, write_points

from .option_groups import OptionGroup
from .options import Json, OutputColumns, OutputFormatName, output_option
from .terminal import print_json, say, warn

STANDARD_OUTPUT = "-"
_WITHOUT_ANGLES = (
    "The directions were written as x, y and z. For angles, give --output-columns as "
    "azimuth,elevation:deg"
)
_LEAST_SECONDS_BETWEEN_SAVES = 5.0
_WORK_PER_SAVE = 20
"""The time between checkpoints is at least this multiple of the time that the last save took."""


@dataclass
class Destination(OptionGroup):
    """The output given with `-o`, if any. A bad path or format raises before any work is done."""

    name: Annotated[str | None, output_option(help="Save the points; - prints them.")] = None
    columns: OutputColumns = None
    format: OutputFormatName = None
    as_json: Json = False

    def __post_init__(self) -> None:
        self.is_file = self.name not in (None, STANDARD_OUTPUT)
        self.saved: str | None = None
        """Where the points were written last: under `name`, or to an unfinished run's file."""
        self._replaced: PointSet | None = None
        """The points read from the input file, if the output will overwrite that file."""
        if self.name is None and (self.columns or self.format):
            raise InputError("--output-columns and --format describe a file. Name one with -o.")
        if self.name == STANDARD_OUTPUT and self.as_json:
            raise InputError("-o - and --json would both print to standard output. Choose one.")
        path = self.name if self.is_file else None
        self.chosen = check_writable(path, columns=self.columns, format=self.format)

    def check_digits(self, digits: int | None) -> None:
        if digits and self.name is None:
            raise InputError("--digits describes a file. Name one with -o.")
        check_writable(None, columns=self.columns, format=self.chosen.name, digits=digits)

    def exists(self) -> bool:
        return self.is_file and Path(str(self.name)).exists()

    def protect(self, source: str | Path, points: PointSet, keeps_weights: bool = True) -> None:
        """Refuse to write over the file that was read, if anything in it would be lost.

        Losses that the input already reveals are checked now. `write` checks the actual output.
        """
        inputs = (source, b_value_file(Path(source)))
        if self.is_file and any(_is_same_file(each, self.name) for each in inputs):
            self._replaced = points
            self._refuse_loss(points if keeps_weights else replace(points, weights=None))

    def _refuse_loss(self, new: PointSet) -> None:
        if (old := self._replaced) is None:
            return
        # Equal weights carry no information, so dropping them is not a loss.
        own = replace(new, weights=new.weights if new.has_unequal_weights else None)
        lost = losses(own, self.chosen, self.columns)
        lost += [f"the column {name!r}" for name in old.extras if name not in new.extras]
        for is_lost, what in (
            (not old.is_whole_file, "the parts of it that were not read"),
            (len(new) < len(old), "some of its points"),
            (old.has_unequal_weights and new.weights is None, "its weights"),
            (self._drops_angles(old.extras), "its angles, which need --output-columns"),
        ):
            lost += [what] if is_lost else []
        if lost:
            raise InputError(
                f"Writing over {Path(str(self.name)).name} would lose {listed(lost)}. "
                "Choose another name for the output."
            )

    def _drops_angles(self, extras: Extras) -> bool:
        """Whether points that were read as angles would be written as x, y and z unasked."""
        return bool(extras.angles) and not (self.columns or self.chosen.name == "iem")

    def write(self, points: PointSource, progress: Progress = silent) -> None:
        """Write the points if there is a destination."""
        if self._replaced:
            self._refuse_loss(as_given(points))
        notes: tuple[str, ...] = ()
        if self.name == STANDARD_OUTPUT:
            content, notes = encode_points(points, format=self.chosen.name, columns=self.columns)
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
        elif self.name is not None:
            notes = write_points(
                self.name, points, columns=self.columns, format=self.format, progress=progress
            )
        extras = getattr(points, "extras", NO_EXTRAS)
        is_rig_table = extras.are_places and self.name and self.chosen.takes_columns
        if is_rig_table and self._drops_angles(extras):
            notes += (_WITHOUT_ANGLES,)
        self.saved = self.name
        warn(*notes)

    def report(self, text: str, fields: Mapping[str, object]) -> None:
        """Print a command's report, to standard error if the points go to standard output.

        With --json, print the fields and the saved file's name in its place.
        """
        if self.as_json:
            print_json({**fields, "output": self.saved})
        else:
            (warn if self.name == STANDARD_OUTPUT else say)(text)

    def table(self, headline: str, rows: list[tuple[str, str]]) -> str:
        """Lay out a report, whose last row says where the points are."""
        place = "to standard output" if self.saved == STANDARD_OUTPUT else self.saved
        rows = [*rows, ("Saved", place or "no; add -o FILE to keep the points")]
        return "\n".join([headline, "", *(f"  {label:<14}{value}" for label, value in rows)])


class RunSaver:
    """Saves a run: a finished design under the `-o` name, anything else as NAME.unfinished.EXT.

    The separate name protects an earlier design. If the output format cannot store what is needed
    to continue the run, the unfinished file is NAME.unfinished.npz.
    """

    def __init__(self, destination: Destination, start: str | None = None) -> None:
        self.destination = destination
        self.unfinished: Path | None = None
        self._best: Callable[[], Result] | None = None
        self._next_save = time.monotonic() + _LEAST_SECONDS_BETWEEN_SAVES
        if not destination.is_file:
            return
        self._path = Path(str(destination.name))
        self._npz_path = self._path.with_name(f"{split_name(self._path)[0]}.npz")
        names = [marked_name(path, "unfinished") for path in (self._path, self._npz_path)]
        check_writable(names[0], columns=destination.columns, format=destination.format)
        for usual in dict.fromkeys(names):
            if start and _is_same_file(start, _sibling(usual, start)):
                self.unfinished = _sibling(usual, start)
            elif usual.exists():
                warn(f"{usual} is from another run and is left alone. --start continues from it.")

    def offer(self, best: Callable[[], Result]) -> None:
        """Remember the function that returns the best result so far, for the next `checkpoint`."""
        self._best = best if self.destination.is_file else None

    def checkpoint(self, *, now: bool = False) -> None:
        began, best = time.monotonic(), self._best
        if best is None or (began < self._next_save and not now):
            return
        self._best = None
        try:
            self.save_unfinished(best())
        except InputError as error:  # A full disk should not end the run as well.
            warn(error)
        pause = max(_LEAST_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (time.monotonic() - began))
        self._next_save = time.monotonic() + pause

    def save_final(self, points: PointSource) -> None:
        self.destination.write(points)
        if self.unfinished:
            self.unfinished.unlink(missing_ok=True)

    def save_unfinished(self, result: Result) -> None:
        destination, earlier = self.destination, self.unfinished
        if not destination.is_file:
            return
        if result.status is Status.CONVERGED:
            result = replace(result, status=Status.CANCELLED)
        usual, columns, format = self._path, destination.columns, destination.format
        if not can_continue(result, destination.chosen, columns):
            usual, columns, format = self._npz_path, None, None
        try:
            # Two runs with the same -o must not share an unfinished file.
            is_reused = earlier and earlier.suffix == usual.suffix
            path = earlier if earlier and is_reused else reserve_name(usual, "unfinished")
        except OSError as error:
            raise InputError(f"Cannot save the unfinished run: {error.strerror}.") from None
        try:
            write_points(path, result, columns=columns, format=format)
            self.unfinished, destination.saved = path, str(path)
        finally:
            if self.unfinished != path:
                path.unlink(missing_ok=True)


def check_output(output: Path, suffixes: Collection[str], *inputs: str | Path | None) -> None:
    """Raise `InputError` unless `output` (a plot, picture, mesh or page) can safely be written."""
    if output.suffix.lower() not in suffixes:
        raise InputError(f"The name {output.name} must end in {listed([*suffixes], last='or')}.")
    if any(each is not None and _is_same_file(each, output) for each in inputs):
        raise InputError(
            f"Writing over {output} would lose the points in it. Choose another name for the "
            "output."
        )
    require_writable(output)


def _sibling(usual: Path, start: str) -> Path:
    """Return `usual`, renamed to match `start` if that is a variant like NAME.unfinished-2.EXT."""
    name = Path(start).name
    is_numbered = re.sub(r"\.unfinished-\d+", ".unfinished", name) == usual.name
    return usual.with_name(name) if is_numbered else usual


def _is_same_file(one: str | Path, other: str | Path | None) -> bool:
    with suppress(OSError):
        return other is not None and Path(one).samefile(other)
    return False
