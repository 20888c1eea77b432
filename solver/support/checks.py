"""Checks on arguments. Each message gives the name, what was received and what is allowed."""

from collections.abc import Collection
from numbers import Integral, Real

from .errors import InputError


def check_whole(name: str, value: object, least: int, most: int | None = None) -> int:
    allowed = f"at least {least:,}" if most is None else f"from {least:,} to {most:,}"
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    raise InputError(f"{name} must be a whole number, {allowed}; got {value!r}.")


def check_between(name: str, value: object, low: float, high: float) -> float:
    """Return the value as a float. Raise `InputError` unless `low < value < high`."""
    if isinstance(value, Real) and low < float(value) < high:
        return float(value)
    raise InputError(f"{name} must be above {low:g} and below {high:g}; got {value!r}.")


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    raise InputError(f"{name} must be one of {', '.join(choices)}; got {value!r}.")
