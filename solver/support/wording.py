"""Formats counts, lists and bounds for messages."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """Such as "1 point" or "5,200 points"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 6, last: str = "and", mark: str = ",") -> str:
    """Such as "a, b and c", or "a, b and 7 more"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return f"{(mark + ' ').join(words[:-1])} {last} {words[-1]}" if words[1:] else "".join(words)


def rounded_up(bound: float) -> str:
    """Format a bound with two significant digits, rounding up, such as "3.1e-11"."""
    from decimal import ROUND_CEILING, Context

    return f"{float(Context(2, ROUND_CEILING).create_decimal_from_float(bound)):.1e}"


def quoted(text: str, most: int = 40) -> str:
    """Text from a file, cut short and with control characters spelled out."""
    return repr(text if len(text) <= most else text[:most] + "...")
