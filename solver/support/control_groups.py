"""The limits that Linux control groups set on this process, as containers and batch systems do.

A group's limit binds every group below it, so the process's own group and all above it are read.
Version 1 has a tree of folders for each controller, and version 2 one tree for all.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

_OWN_PROCESS = Path("/proc/self")
_UNLIMITED = 2**60
"""Version 1 writes "no limit" as a number near 2**63."""


def memory_limits() -> Iterator[tuple[int, int]]:
    """Yield each control group's memory limit and its usage without the file cache, in bytes."""
    for folder in _folders("memory", _OWN_PROCESS):
        # Above memory.high a group is throttled, which without swap practically stops it.
        names = ("memory.max", "memory.high", "memory.limit_in_bytes")
        limit = min((n for name in names for n in _numbers(folder / name)), default=_UNLIMITED)
        if 0 <= limit < _UNLIMITED:
            used = _numbers(folder / "memory.current") or _numbers(folder / "memory.usage_in_bytes")
            yield limit, max(0, sum(used) - _cached_files(folder))


def core_quotas() -> Iterator[float]:
    """Each quota of processor time, in cores."""
    for folder in _folders("cpu", _OWN_PROCESS):
        found = _numbers(folder / "cpu.max") or [
            *_numbers(folder / "cpu.cfs_quota_us"),
            *_numbers(folder / "cpu.cfs_period_us"),
        ]
        if len(found) == 2 and min(found) > 0:
            yield found[0] / found[1]


def _cached_files(folder: Path) -> int:
    """Return the bytes of the group's file cache, which the kernel can reclaim on demand."""
    rows = (line.split() for line in _text(folder / "memory.stat").splitlines())
    counts = {row[0]: int(row[1]) for row in rows if len(row) == 2 and row[1].isdecimal()}
    names = ("active_file", "inactive_file")
    return sum(counts.get(f"total_{name}", counts.get(name, 0)) for name in names)


@cache
def _folders(controller: str, process: Path) -> tuple[Path, ...]:
    """Return the folders of the process's control group and of its mounted ancestors."""
    groups = {}
    for line in _text(process / "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    folders: list[Path] = []
    for line in _text(process / "mountinfo").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        if len(mount) < 5 or not system or system[0] not in groups:
            continue
        if system[0] == "cgroup2" or controller in system[-1].split(","):
            root, top, group = _unescaped(mount[3]), Path(_unescaped(mount[4])), groups[system[0]]
            # A container may see its group's path on the host, yet have only that group mounted.
            below = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
            folders += [top / each for each in (below, *below.parents) if ".." not in each.parts]
    return tuple(folders)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _numbers(file: Path) -> list[int]:
    return [int(word) for word in _text(file).split() if word.removeprefix("-").isdecimal()]


def _text(file: Path) -> str:
    """Return the file's text, or "" if it cannot be read. Callers take "" as no limit."""
    try:
        return file.read_text(errors="replace")
    except OSError:
        return ""
