"""Runs the experiments of Xiao and An (2019)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solver.api.arguments import open_points
from solver.cost.objective import evaluate
from solver.methods.protocol import Method
from solver.numerics.sphere import Points
from solver.starts.example import PAPER_EXAMPLE
from solver.starts.extremal import Extremal
from solver.starts.square import SquareStart
from solver.starts.well_conditioned import WellConditioned
from solver.support.progress import Progress, silent
from solver.verification.spectrum import compute_spectrum
from tdesign import Algorithm1, InputError, QuasiNewton, Result, iterate

from . import published
from .published import PublishedRow

_TABLE_1_METHOD = Algorithm1(tau=0.2)
"""Algorithm 1 takes its fallback step untested, and the default tau scatters the largest start."""


@dataclass(frozen=True)
class Experiment:
    """A run's result, with the cost A and the 2-norm of its gradient at every iterate."""

    result: Result
    objectives: list[float]
    gradient_norms: list[float]


@dataclass(frozen=True)
class Row:
    trace: Experiment
    ours: PublishedRow
    theirs: PublishedRow
    sigma_min_is_decided: bool


@dataclass(frozen=True)
class Reproduction:
    """The results of all the experiments."""

    starts: str
    example: Experiment
    rows: dict[str, dict[int, Row]]
    """For each table's name, the row of each degree L."""

    @property
    def reached_every_goal(self) -> bool:
        traces = (row.trace for table in self.rows.values() for row in table.values())
        return all(trace.result.is_design for trace in (self.example, *traces))


def load_starts(folder: Path | None) -> dict[int, Points]:
    """Return the start for each degree: built in, or Sloan and Womersley's from `folder`."""
    if folder is None:
        return _shipped(Extremal())
    starts = {}
    for degree in published.DEGREES:
        n_points = (degree + 1) ** 2
        names = (f"md{degree}.{n_points:04}", f"md{degree:03}.{n_points:05}")
        path = next((folder / name for name in names if (folder / name).is_file()), None)
        if path is None:
            raise InputError(
                f"There is no {names[0]} in {str(folder)!r}. Give a folder with the extremal "
                "systems of Sloan and Womersley, or leave --starts out to use the shipped ones."
            )
        starts[degree] = open_points(path).points
        if len(starts[degree]) != n_points:
            raise InputError(
                f"{path.name} has {len(starts[degree]):,} points, not {n_points:,}. "
                "Download it again."
            )
    return starts


def _shipped(start: SquareStart) -> dict[int, Points]:
    return {degree: start.points((degree + 1) ** 2, silent) for degree in published.DEGREES}


def reproduce(starts: dict[int, Points], description: str, progress: Progress) -> Reproduction:
    """Run all experiments. Xiao and An's methods stop at the published cost, `bb` as usual."""
    example = _trace(2, PAPER_EXAMPLE, "algorithm1", published.EXAMPLE_OBJECTIVE, progress)
    tables: dict[str, tuple[str | Method, dict[int, Points], dict[int, PublishedRow]]] = {
        "Table 1": (_TABLE_1_METHOD, starts, published.BARZILAI_BORWEIN),
        "Table 2": (QuasiNewton(weighted=False), starts, published.QUASI_NEWTON),
        "Weighted BB": ("bb", starts, published.BARZILAI_BORWEIN),
        "Our start": ("bb", _shipped(WellConditioned()), published.BARZILAI_BORWEIN),
    }
    rows: dict[str, dict[int, Row]] = {name: {} for name in tables}
    for name, (method, points, theirs) in tables.items():
        for degree, start in points.items():
            report = _prefixed(f"{name}, L = {degree}", progress)
            rows[name][degree] = _row(degree, start, method, theirs[degree], report)
    return Reproduction(description, example, rows)


def _row(
    degree: int, start: Points, method: str | Method, theirs: PublishedRow, progress: Progress
) -> Row:
    trace = _trace(degree, start, method, None if method == "bb" else theirs.objective, progress)
    result = trace.result
    spectrum = compute_spectrum(result.points, degree, progress)
    largest = float(np.abs(evaluate(result.points, degree).gradient()).max())
    ours = PublishedRow(
        result.iterations, result.objective, largest, result.seconds, spectrum.sigma_min
    )
    return Row(trace, ours, theirs, spectrum.rank == "full")


def _trace(
    degree: int, start: Points, method: str | Method, goal: float | None, progress: Progress
) -> Experiment:
    tolerance = goal**0.5 if goal else None
    run = iterate(degree, method=method, start=start, tolerance=tolerance, progress=progress)
    objectives, gradient_norms = zip(*((it.objective, it.gradient_norm) for it in run), strict=True)
    return Experiment(run.result(), list(objectives), list(gradient_norms))


def _prefixed(prefix: str, progress: Progress) -> Progress:
    return lambda stage, fraction: progress(f"{prefix}: {stage}", fraction)
