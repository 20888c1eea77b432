"""`fit_weights` on Fibonacci lattices, whose highest degree is nearly singular and so is slow."""

from collections.abc import Iterator

from benchmarks.measuring import Row, seconds_of, spread
from solver import FittedWeights, fit_weights
from solver.starts.lattices import fibonacci


def measure() -> Iterator[Row]:
    yield "Points", "Degree", "Next degree ruled out", "Time"
    fit_weights(fibonacci(20))  # The first call imports SciPy.
    for n_points in (500, 1000, 2000, 5000, 10_000):
        yield _row(n_points)


def _row(n_points: int) -> Row:
    points = fibonacci(n_points)
    fits: list[FittedWeights] = []
    times = [seconds_of(lambda: fits.append(fit_weights(points))) for _ in range(3)]
    return (
        f"{n_points:,}",
        str(fits[0].degree),
        "no" if fits[0].notes else "yes",
        spread(times, "s"),
    )
