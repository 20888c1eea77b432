"""How many digits a file's numbers have, judged from the numbers so that any format will do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...numerics.sphere import Floats, lengths
from ...point_set import Rounding
from ...support.wording import counted
from ..layout import Layout
from ..tables import sample_rows

_MOST_DIGITS = 13


@dataclass(frozen=True)
class _Grid:
    """The numbers that one way of rounding can give."""

    description: str
    typical_step: float
    steps: Callable[[Floats], Floats]
    """The spacing of the grid at numbers of these sizes."""

    def holds(self, sizes: Floats) -> bool:
        multiples = sizes / self.steps(sizes)
        return bool((np.abs(multiples - np.round(multiples)) <= 5e-16 * multiples).all())


def find_rounding(
    columns: Floats, layout: Layout, weights: Floats | None = None
) -> Rounding | None:
    """Find the fewest digits that represent all the coordinates exactly, if they are rounded."""
    found = _coarsest_grid(columns)
    if found is None:
        return None
    grid, half_steps = found
    shortest = 0.0
    if layout.polar:
        in_radians = np.pi / 180 if layout.unit == "deg" else 1
        bounds = _angle_bounds(columns[:, 0] * in_radians, half_steps * in_radians, layout)
    else:
        in_radians = 1 / np.median(lengths(sample_rows(columns)))
        bounds = _vector_bounds(columns, half_steps)
        shortest = float(grid.typical_step / lengths(columns).min() / np.sqrt(12))
    weight_bounds = None
    if weights is not None and (of_weights := _coarsest_grid(weights)):
        weight_bounds = of_weights[1]
    error = float(grid.typical_step * in_radians / np.sqrt(12))
    return Rounding(error, grid.description, bounds, weight_bounds, shortest)


def _coarsest_grid(values: Floats) -> tuple[_Grid, Floats] | None:
    """The grid that all the values lie on, and half its spacing at each."""
    sampled = np.abs(sample_rows(values.reshape(len(values), -1)))
    # Exact zeros often come out as 1e-17, which says nothing about the other digits.
    zero = 1e-14 * sampled.max()
    sampled = sampled[sampled > zero]
    if not len(sampled) or not 1e-30 < sampled.max() < 1e30:
        return None
    grids = [grid for grid in _grids(sampled) if grid.holds(sampled)]
    if not grids:
        return None
    # The sample only narrows the search. One finer number anywhere rules a grid out.
    sizes = np.abs(values)
    nonzero = sizes[sizes > zero]
    with np.errstate(over="ignore", invalid="ignore"):
        for grid in sorted(grids, key=lambda grid: -grid.typical_step):
            if grid.holds(nonzero):
                return grid, grid.steps(np.maximum(sizes, zero, out=sizes)) / 2
    return None


def _grids(sizes: Floats) -> Iterator[_Grid]:
    for decimals in range(_MOST_DIGITS + 1):
        step = 10.0**-decimals
        if step > sizes.max() * 10.0 ** -(_MOST_DIGITS + 1):
            description = counted(decimals, "decimal") if decimals else "whole numbers"
            yield _Grid(description, step, partial(np.full_like, fill_value=step))
    # A lone 1.0 among smaller numbers is exact, and must not count as ten times coarser.
    usual = float(np.quantile(_significant_steps(1, sizes), 0.75, method="lower"))
    for digits in range(1, _MOST_DIGITS + 1):
        step = usual * 10.0 ** (1 - digits) * (1 - 1e-9)  # On a tie, decimals are meant.
        yield _Grid(counted(digits, "significant digit"), step, partial(_significant_steps, digits))
    if (sizes.astype(np.float32) == sizes).all():
        yield _Grid("single precision", float(_single_steps(sizes).max()), _single_steps)


def _significant_steps(digits: int, sizes: Floats) -> Floats:
    exponents = np.floor(np.log10(sizes)).astype(np.intp)
    lowest = exponents.min()
    # Looking the powers up is several times quicker than raising ten to each.
    powers = 10.0 ** np.arange(lowest, exponents.max() + 1) * 10.0 ** (1 - digits)
    steps: Floats = powers[exponents - lowest]
    return steps


def _single_steps(sizes: Floats) -> Floats:
    return np.spacing(sizes.astype(np.float32)).astype(np.float64)


def _vector_bounds(vectors: Floats, half_steps: Floats) -> Floats:
    """Bound the angle between each rounded vector and the true one in the ball around it."""
    sines = lengths(half_steps) / lengths(vectors)
    bounds: Floats = np.where(sines < 1, np.arcsin(np.minimum(sines, 1)), np.pi)
    return bounds


def _angle_bounds(polar: Floats, half_steps: Floats, layout: Layout) -> Floats:
    """Bound the angle between the direction of each pair of rounded angles and the true one."""
    along_meridian, around_axis = half_steps.T
    axis_distance = np.abs(np.sin(polar) if layout.polar == "colatitude" else np.cos(polar))
    widest = np.minimum(1, axis_distance + along_meridian)
    bounds: Floats = np.hypot(along_meridian, around_axis * widest)
    return bounds
