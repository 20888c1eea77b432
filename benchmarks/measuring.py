"""The unit of cost, and how whole commands are measured."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from solver.numerics import harmonics
from solver.numerics.sphere import to_angles
from solver.starts.lattices import fibonacci
from solver.support.limits import available_cores

Row = tuple[str, ...]
"""A row of a table. A part of the benchmarks yields its heading first."""
WORK_AND_FIGURE: Row = ("Work", "Measured")
PUBLISHED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
"""Published point sets belong to their authors, so they are kept outside the repository."""


def spread(values: Sequence[float], unit: str = "") -> str:
    """The median, with the range if there is more than one value."""
    median = statistics.median(values)
    decimals = 2 if median < 2 else 1 if median < 20 else 0
    shown = f"{median:,.{decimals}f} {unit}".rstrip()
    if len(values) == 1:
        return shown
    return f"{shown} ({min(values):,.{decimals}f} to {max(values):,.{decimals}f})"


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def pair_seconds(degree: int, n_points: int) -> float:
    """The fastest bare adjoint and gradient synthesis in full accuracy, on one thread or on all."""
    angles, ones = to_angles(fibonacci(n_points)), np.ones(n_points)

    def pair(threads: int) -> None:
        sums = harmonics.harmonic_sums(angles, degree, ones, threads=threads)
        harmonics.synthesise_gradient(sums, angles, degree, threads=threads)

    counts = [1, available_cores()] * (4 if degree > 500 else 30)
    return min(seconds_of(partial(pair, threads)) for threads in counts)


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_bytes: int
    output: str

    @property
    def fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = json.loads(self.output)
        return fields


def run_python(*words: object) -> Process:
    """A whole process, with its resident memory sampled every 5 ms."""
    began, peak = time.perf_counter(), 0
    command = [sys.executable, *map(str, words)]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while True:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            with suppress(subprocess.TimeoutExpired):
                output = process.communicate(timeout=0.005)[0]
                if process.returncode:
                    raise subprocess.CalledProcessError(process.returncode, command)
                return Process(time.perf_counter() - began, peak, output)


def run_tdesign(*words: object) -> Process:
    return run_python("-m", "tdesign", *words)


def time_and_memory(processes: Sequence[Process]) -> str:
    peak = max(each.peak_bytes for each in processes)
    return f"{spread([each.seconds for each in processes], 's')}, {peak / 1e6:,.0f} MB"
