"""A lower bound on the least eigenvalue of a symmetric matrix of floats."""

import numpy as np
from flint import arb

from ...numerics.sphere import Floats
from ...support.progress import Progress
from ..failure import NotProved
from .arithmetic import LARGEST, ball_precision, below, gamma, inflated

_BLOCK = 256


def bound_least_eigenvalue(
    lower: Floats, shift: float, factor: Floats, progress: Progress
) -> float:
    """For any shift and any C, the least eigenvalue of A is at least shift - ‖A - shift I - C Cᵀ‖.

    A and C are the lower triangles of `lower` and `factor`; the upper one of `factor` is cleared.
    Nothing is assumed of how C was found.
    """
    size = len(lower)
    blocks = [slice(first, min(first + _BLOCK, size)) for first in range(0, size, _BLOCK)]
    for block in blocks:
        factor[block, block.stop :] = 0
        factor[block, block] = np.tril(factor[block, block])
    column_sums = sum(np.abs(factor[block]).sum(axis=0) for block in blocks)
    # Absolute row sums of the computed A - shift I - C Cᵀ, and of |A| + |shift| I + |C| |C|ᵀ.
    difference, terms = np.zeros(size), np.full(size, abs(shift))
    for count, block in enumerate(blocks, 1):
        share = block.start / size
        progress("Checking the factor", share**2 * (3 - 2 * share))
        terms[block] += np.abs(factor[block]) @ column_sums
        panel = lower[block.start :, block].copy()
        _add_row_sums(terms, panel, block)
        panel[np.diag_indices(panel.shape[1])] -= shift
        # Short products, so that each term is rounded few times whatever order BLAS adds in.
        for inner in blocks[:count]:
            panel -= factor[block.start :, inner] @ factor[block, inner].T
        _add_row_sums(difference, panel, block)
    if not terms.max() < LARGEST:
        raise NotProved("the matrix or its factor is too large for its error bound")
    roundings = min(size, _BLOCK) + len(blocks) + 1
    norm = inflated(difference + gamma(roundings) * terms).max()
    with ball_precision():
        return below(arb(shift) - arb(float(norm)))


def _add_row_sums(sums: Floats, panel: Floats, block: slice) -> None:
    """Add to `sums` the absolute row sums of a lower-triangular block column and its transpose."""
    sizes, width = np.abs(panel), panel.shape[1]
    sizes[:width] = np.tril(sizes[:width])
    sums[block.start :] += sizes.sum(axis=1)
    sizes[np.diag_indices(width)] = 0
    sums[block] += sizes.sum(axis=0)
