"""Dense algebra on matrices that fill much of the memory.

The work goes by block columns through NumPy's products. A single LAPACK call could not report
progress or be cancelled, and SciPy's would hold the GIL throughout, freezing the dashboard.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.limits import available_threads

Matrix = NDArray[np.floating[Any]]
Report = Callable[[float], None]

_THREADS_PAY_FROM_SIZE = 2000
_LIMITS_LOCK = threading.Lock()
_limits: list[Any] = []


def cholesky_in_place(lower: Matrix, report: Report = lambda done: None) -> bool:
    """Factor the lower triangle of a C-ordered matrix. False if it is not positive definite."""
    for block in _blocks(len(lower)):
        first, share = block.start, block.start / len(lower)
        report(share**2 * (3 - 2 * share))
        column = lower[first:, block] - lower[first:, :first] @ lower[block, :first].T
        corner, below = np.split(column, [column.shape[1]])
        try:
            lower[block, block] = np.linalg.cholesky(corner)
        except np.linalg.LinAlgError:
            return False
        if len(below):
            lower[block.stop :, block] = below @ np.linalg.inv(lower[block, block]).T
    return True


def solve_factored(factor: Matrix, vector: NDArray[Any]) -> NDArray[Any]:
    """Solve C Cᵀ x = vector in the precision of `factor`, whose lower triangle is C."""
    from scipy.linalg.blas import get_blas_funcs

    upper = factor.T  # BLAS takes this column-major view without a copy.
    triangular_solve = get_blas_funcs("trsv", [upper])
    solved: NDArray[Any] = triangular_solve(upper, triangular_solve(upper, vector, trans=1))
    return solved


def invert_in_place(factor: Matrix, report: Report) -> None:
    """Overwrite a factor from `cholesky_in_place` with the full inverse of the original matrix."""
    for block in reversed(_blocks(len(factor))):
        report((1 - block.start / len(factor)) ** 3)
        rest = slice(block.stop, None)
        corner = np.linalg.inv(factor[block, block])
        multipliers = factor[rest, block] @ corner
        column = factor[rest, rest] @ -multipliers
        factor[block, block] = corner.T @ corner - multipliers.T @ column
        factor[rest, block], factor[block, rest] = column, column.T


@contextmanager
def blas_threads(limit: int | None) -> Iterator[None]:
    """Limit BLAS to this many threads, if a limit is given.

    The limit holds for the whole process, so only the last caller to leave restores the original.
    """
    if limit is None or limit < 1:
        yield
        return
    with _LIMITS_LOCK:
        _limits.append(_thread_pools().limit(limits=limit))
    try:
        yield
    finally:
        with _LIMITS_LOCK:
            _limits.pop().restore_original_limits()


def threads_for(size: int) -> AbstractContextManager[None]:
    """Limit BLAS to one thread for a small matrix, where further threads would only wait."""
    return blas_threads(1 if size < _THREADS_PAY_FROM_SIZE else available_threads())


def _blocks(size: int) -> list[slice]:
    width = int(np.clip(size // 12, 48, 384))
    return [slice(first, min(first + width, size)) for first in range(0, size, width)]


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
