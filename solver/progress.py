"""How long work reports on itself, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Called with the stage in words and the fraction done, if known. Raising from it stops the work."""


def silent(stage: str, fraction: float | None) -> None:
    """Ignore the report."""
