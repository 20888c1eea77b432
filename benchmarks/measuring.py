"""The unit of cost, and how whole commands are measured."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import psutil

from solver import harmonics
from solver.sphere import to_angles
from solver.starts.lattices import fibonacci

Row = tuple[str, str, str]
"""The work, what was measured, and the target."""


def best_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def pair_seconds(degree: int, n_points: int) -> float:
    """One bare adjoint and one gradient synthesis in full accuracy, on the best thread count."""
    angles, ones = to_angles(fibonacci(n_points)), np.ones(n_points)

    def pair(threads: int) -> None:
        sums = harmonics.harmonic_sums(angles, degree, ones, threads=threads)
        harmonics.synthesise_gradient(sums, angles, degree, threads=threads)

    repeats = 5 if degree > 500 else 30
    return min(
        best_seconds(lambda threads=threads: pair(threads), repeats)  # type: ignore[misc]
        for threads in {1, harmonics.available_cores()}
    )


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
                return Process(time.perf_counter() - began, peak, output)


def run_tdesign(*words: object) -> Process:
    return run_python("-m", "viewer.cli", *words)
