"""Detecting how many digits a file's numbers were rounded to, from their values alone."""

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
    """The values that one kind of rounding can produce, such as all multiples of 0.001."""

    description: str
    typical_step: float
    steps: Callable[[Floats], Floats]
    """Returns the spacing of the grid at each of the given magnitudes."""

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
    """Return the coarsest rounding grid that holds all values, and half its spacing at each."""
    sampled = np.abs(sample_rows(values.reshape(len(values), -1)))
    # Ignore tiny values: a true zero is often written as 1e-17, which lies on no coarse grid.
    zero = 1e-14 * sampled.max()
    sampled = sampled[sampled > zero]
    if not len(sampled) or not 1e-30 < sampled.max() < 1e30:
        return None
    grids = [grid for grid in _grids(sampled) if grid.holds(sampled)]
    if not grids:
        return None
    # The grids were chosen from a sample, so check them against all the values, coarsest first.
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
    # Use a quantile, so that one 1.0 among smaller values does not make the step ten times larger.
    usual = float(np.quantile(_significant_steps(1, sizes), 0.75, method="lower"))
    for digits in range(1, _MOST_DIGITS + 1):
        step = usual * 10.0 ** (1 - digits) * (1 - 1e-9)  # On a tie, fixed decimals win.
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
    """Bound the angle between each rounded vector and its unknown unrounded value."""
    sines = lengths(half_steps) / lengths(vectors)
    bounds: Floats = np.where(sines < 1, np.arcsin(np.minimum(sines, 1)), np.pi)
    return bounds


def _angle_bounds(polar: Floats, half_steps: Floats, layout: Layout) -> Floats:
    """Bound how far, in radians, rounding its two angles can have moved each point."""
    along_meridian, around_axis = half_steps.T
    axis_distance = np.abs(np.sin(polar) if layout.polar == "colatitude" else np.cos(polar))
    widest = np.minimum(1, axis_distance + along_meridian)
    bounds: Floats = np.hypot(along_meridian, around_axis * widest)
    return bounds
