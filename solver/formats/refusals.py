"""The errors for files that are ambiguous, damaged, or over a limit on size.

Each limit is checked before the work that it guards.
"""

from collections.abc import Iterable
from typing import Any, Literal

from ..sizes import MAX_POINTS
from ..support.errors import InputError, Remedy

MAX_FILE_BYTES = 4_000_000_000
MAX_UNPACKED_BYTES = 4_000_000_000
MAX_NESTING = 32
MAX_ARRAYS = 10_000
_NEGLIGIBLE_BYTES = 2_000_000


class AmbiguousFile(InputError):
    """A file that can be read in several ways.

    Attributes
    ----------
    option : {"key", "columns"}
        The argument of `read_points` that resolves the ambiguity.
    choices : tuple of str
        The values to try for `option`. `remedy` holds both, with `purpose` and `details`.
    """

    def __init__(
        self,
        message: str,
        option: Literal["key", "columns"],
        choices: Iterable[str],
        *,
        purpose: str = "",
        details: Iterable[str] = (),
    ) -> None:
        self.option = option
        self.choices = tuple(choices)
        remedy = Remedy(option, self.choices, purpose=purpose, details=tuple(details))
        super().__init__(message, remedy)

    def __reduce__(self) -> tuple[Any, ...]:
        state = {**vars(self), "args": self.args}
        return type(self), (self.cause, self.option, self.choices), state


def damaged(kind: str) -> InputError:
    """Return the error for a file that contradicts itself, such as one that ends too early."""
    return InputError(f"It is a damaged or truncated {kind}. Fetch it or save it again.")


def unreadable(kind: str) -> InputError:
    """Return the error for a file that a parser gave up on, whether or not it is damaged."""
    return InputError(
        f"This {kind} could not be read. It may be damaged or truncated, or use a feature that "
        "tdesign does not read. Fetch it again, or save the points as text."
    )


def require_memory(n_bytes: float, purpose: str) -> None:
    """Raise if `n_bytes` would not fit in memory. Small sizes skip the check, which is slow."""
    if n_bytes > _NEGLIGIBLE_BYTES:
        from ..support import limits

        limits.require_memory(n_bytes, purpose)


def check_unpacked_size(n_bytes: int) -> None:
    if n_bytes > MAX_UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB. "
            "Save the points in a file of their own."
        )
    require_memory(3 * n_bytes, "unpacking it")


def check_point_count(n_points: int) -> None:
    if n_points > MAX_POINTS:
        raise InputError(f"It has {n_points:,} points or more, and the limit is {MAX_POINTS:,}.")
    require_memory(150 * n_points, f"reading {n_points:,} points")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(
            f"It is nested more than {MAX_NESTING} levels deep, which is the limit. "
            "Save the points as a plain array."
        )


def check_array_count(count: int) -> None:
    if count > MAX_ARRAYS:
        raise InputError(
            f"It holds more than {MAX_ARRAYS:,} separate arrays and values, which is the limit. "
            "Save the points as one array."
        )
