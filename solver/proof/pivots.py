"""Choosing the unknowns to solve for. The proof checks the choice, so this code is not trusted."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from ..numerics.dense import solve_factored
from ..numerics.sphere import Floats, Indices
from ..support.progress import Progress

Entries = Callable[[Indices, Indices], Floats]

_LEAST_PIVOT = 0.25
"""Each block of the factorisation accepts pivots down to this fraction of its largest one."""
_INVERSE_ITERATIONS = 8


def choose_unknowns(
    entries: Entries, candidates: Indices, count: int, progress: Progress
) -> tuple[Indices, float]:
    """Choose `count` well-conditioned unknowns, and estimate their submatrix's least eigenvalue.

    A Cholesky factorisation with pivoting, a block of columns at a time. The estimate is 0 if the
    matrix has a lower rank than `count`.
    """
    order, width = candidates.copy(), int(np.clip(count // 12, 32, 256))
    pieces = np.array_split(order, 1 + len(order) // 64)
    pivots = np.concatenate([entries(each, each).diagonal() for each in pieces])
    negligible = 1e-15 * pivots.max()
    factor, done = np.zeros((len(order), count)), 0
    while done < count:
        progress("Choosing the unknowns", done / count)
        offered = done + np.argsort(-pivots[done:], kind="stable")[: 2 * width]
        rows = factor[offered, :done]
        remaining = entries(order[offered], order[offered]) - rows @ rows.T
        least = max(_LEAST_PIVOT * remaining.diagonal().max(), negligible)
        if not remaining.diagonal().max() > least:
            return np.sort(order[:count]), 0.0
        corner, ranking, rank, _ = lapack.dpstrf(remaining, tol=least, lower=True)
        rank = min(rank, width, count - done)
        _bring_forward(offered[ranking[:rank] - 1], done, (order, pivots, factor))
        new, rest = slice(done, done + rank), slice(done + rank, None)
        factor[new, new] = np.tril(corner[:rank, :rank])
        if done + rank < count:
            below = entries(order[rest], order[new]) - factor[rest, :done] @ factor[new, :done].T
            factor[rest, new] = below = below @ np.linalg.inv(factor[new, new]).T
            pivots[rest] -= np.einsum("ij,ij->i", below, below)
        done += rank
    return np.sort(order[:count]), _least_eigenvalue(factor[:count])


def _bring_forward(chosen: Indices, first: int, arrays: tuple[Indices | Floats, ...]) -> None:
    """In each array, swap the `chosen` rows into consecutive positions that start at `first`."""
    front = np.arange(first, first + len(chosen))
    sources = np.concatenate([chosen, np.setdiff1d(front, chosen)])
    targets = np.concatenate([front, np.setdiff1d(chosen, front)])
    for array in arrays:
        array[targets] = array[sources]


def _least_eigenvalue(factor: Floats) -> float:
    vector = np.random.default_rng(0).standard_normal(len(factor))
    for _ in range(_INVERSE_ITERATIONS):
        vector = solve_factored(factor, vector / np.linalg.norm(vector))
    return 1 / float(np.linalg.norm(vector))
