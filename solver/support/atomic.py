"""Replace a file in one step, so that a crash or a full disk never leaves half of it."""

import errno
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which becomes `path` if the block succeeds.

    The block must raise if it cannot write everything, as Python's own files do. Any `OSError`
    becomes an `InputError`.
    """
    with _beside(path) as (temporary, target):
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        try:
            temporary.replace(target)
        except OSError as error:  # On Windows this happens while another program has the file open.
            rescued = reserve_name(target, "new")
            temporary.replace(rescued)
            raise InputError(
                f"Cannot replace {os.fspath(path)!r}: {_cause(error)}. It is unchanged, and the "
                f"new file is saved as {str(Path(path).with_name(rescued.name))!r}. Close any "
                "program that has the old one open, and rename the new one."
            ) from None


def split_name(path: Path) -> list[str]:
    """Return NAME and .EXT. The suffix ".iem.json" stays whole."""
    return re.split(r"(?i)(?=(?:\.iem)?\.[^.]*$|$)", path.name, maxsplit=1)


def marked_name(path: Path, mark: str) -> Path:
    """Return NAME.mark.EXT for the path NAME.EXT."""
    stem, suffix = split_name(path)
    return path.with_name(f"{stem}.{mark}{suffix}")


def reserve_name(path: Path, mark: str) -> Path:
    """Create and return an empty NAME.mark.EXT or, if that exists, NAME.mark-2.EXT and so on."""
    reserved, number = marked_name(path, mark), 1
    while True:
        with suppress(FileExistsError):
            reserved.touch(exist_ok=False)
            return reserved
        number += 1
        reserved = marked_name(path, f"{mark}-{number}")


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise `InputError` if `atomic_path` would fail. This creates a trial file in the folder."""
    with _beside(path):
        pass


@contextmanager
def _beside(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """Yield an empty file in the target's folder, and the target with any links resolved."""
    shown = os.fspath(path)
    try:
        target = Path(os.path.realpath(path))
        if fault := _fault(shown, target):
            raise InputError(f"Cannot write {shown!r}: {fault}")
        # Not `mkstemp`, whose files only their owner can read.
        temporary = target.with_name(f".tdesign-{os.urandom(6).hex()}{target.suffix[:16]}")
        temporary.touch(exist_ok=False)
        try:
            yield temporary, target
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "Free some space, or choose another place." if is_full else "Choose another place."
        kept = " The earlier file is unchanged." if os.path.isfile(path) else ""  # noqa: PTH113
        raise InputError(f"Cannot write {shown!r}: {_cause(error)}.{kept} {remedy}") from None


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def _fault(shown: str, target: Path) -> str | None:
    if target.is_dir() or shown.endswith(("/", os.sep)):
        return "that is a folder. Add a file name."
    if not target.parent.is_dir():
        return "its folder does not exist. Create it, or choose another."
    # From Python 3.14, `exists` hides errors such as a name that is too long.
    with suppress(FileNotFoundError):
        target.stat()
    if Path(shown).exists() and not target.is_file():
        return "that is a device or a pipe. Name an ordinary file."
    if target.exists() and not os.access(target, os.W_OK):
        return "the file is read-only. Choose another name."
    return None
