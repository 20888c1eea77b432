"""JSON: plain arrays, objects that hold them, and lists of records."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ...refined import MOST_DIGITS
from ...support.errors import InputError
from ...support.wording import quoted
from .. import refusals
from ..headings import column_name, names_a_direction, role_of
from ..tables import FileContents, TableToWrite, nested_name
from . import iem
from .codec import InputFile, OutputFormat

# Matches comment lines, and the Markdown code fences around JSON that was copied from a README.
_WRAPPING = re.compile(r"^[ \t]*(?:```|//|#).*", re.MULTILINE)
_ROWS_AT_ONCE = 20_000
_LONG_TO_PARSE = 150_000_000
"""JSON with more characters takes seconds to parse, so a slower, cancellable parser is used."""


def read(source: InputFile) -> FileContents | None:
    if not _WRAPPING.sub("", source.text_head).lstrip().startswith(("[", "{")):
        return None
    document = _parse(source)
    if document is None:
        return None
    found = {}
    for name, leaf in _leaves("", document, 1):
        source.report()
        found[name] = leaf
        refusals.check_array_count(len(found))
    top = document if isinstance(document, dict) else {}
    arrays = {name: leaf for name, leaf in found.items() if isinstance(leaf, np.ndarray)}
    layouts = {name: leaf for name, leaf in found.items() if isinstance(leaf, list)}
    if layouts:
        return iem.contents(layouts, top)
    return FileContents("JSON", arrays=arrays, metadata=top, is_whole=True)


def _parse(source: InputFile) -> Any:
    """Parse the file as JSON. Return None for other bracketed text, such as Mathematica's lists."""
    refusals.require_memory(3 * source.size, "reading this much JSON")
    with source.open_text() as stream:
        text = "".join(iter(lambda: stream.read(1 << 22), ""))
    if "```" in text or "//" in text or "#" in text:
        text = _WRAPPING.sub("", text)
    # Estimate the memory of the parsed document from its counts of numbers, lists and objects.
    n_bytes = 60 * text.count(",") + 100 * text.count("[") + 250 * text.count("{")
    refusals.require_memory(n_bytes, "reading this much JSON")
    try:
        return json.loads(
            text, parse_float=_stoppable(source) if len(text) > _LONG_TO_PARSE else None
        )
    except RecursionError:
        refusals.check_nesting(refusals.MAX_NESTING + 1)
    except ValueError as error:
        if any(text.count(left) != text.count(right) for left, right in ("[]", "{}")):
            raise InputError(
                f"It is damaged or truncated JSON: its brackets do not match ({error})."
            ) from None
        if source.path.suffix.lower() == ".json" and source.encoding == "cp1252":
            raise InputError(
                f"It is not valid JSON ({error}), and not in UTF-8. Save it in UTF-8."
            ) from None
        if source.path.suffix.lower() == ".json":
            raise InputError(f"It is not valid JSON ({error}). Correct it there.") from None
    return None


def _stoppable(source: InputFile) -> Callable[[str], float]:
    calls = count()

    def parse_float(text: str) -> float:
        if not next(calls) % 500_000:
            source.report()
        return float(text)

    return parse_float


def _leaves(name: str, value: object, depth: int) -> Iterator[tuple[str, NDArray[Any] | list[Any]]]:
    """Yield the name and value of each array and each list of IEM loudspeakers."""
    if not isinstance(value, dict | list) or not value:
        return
    refusals.check_nesting(depth)
    if isinstance(value, dict):
        children = value
    elif iem.is_layout(name, value):
        yield name, value
        return
    elif (array := _column(name, value)) is not None:
        refusals.check_nesting(depth + array.ndim - 1)
        yield name, array
        return
    elif all(isinstance(item, dict) for item in value) and _is_flat(value[0]):
        # Records, such as {"x": 1, "y": 0, "z": 0}, become one array for each field.
        fields = dict.fromkeys(field for item in value[:100] for field in item)
        children = {field: [item.get(field) for item in value] for field in fields}
        _refuse_broken_records(children)
    else:
        _refuse_broken_table(name, value)
        children = dict(enumerate(value, 1))
    for child, inner in children.items():
        yield from _leaves(nested_name(name, child), inner, depth + 1)


def _column(name: str, items: list[Any]) -> NDArray[Any] | None:
    """Convert a JSON list to an array of numbers, booleans or text, or return None if it cannot."""
    is_label = column_name(name.rpartition("/")[2]) == "label"
    numbers = None if is_label else _numbers(items)
    if numbers is None and not any(isinstance(item, list | dict) for item in items):
        return iem.plain_column(items)
    return numbers


def _numbers(items: list[Any]) -> NDArray[np.float64] | None:
    """Convert the list to floats, or return None. Null becomes NaN, and "1.5" becomes 1.5."""
    try:
        return None if isinstance(items[0], bool) else np.array(items, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None


def _is_flat(item: dict[str, Any]) -> bool:
    """Whether this JSON object can describe a single point: its lists are short and not nested."""
    lists = [value for value in item.values() if isinstance(value, list) and value]
    return all(len(value) <= 4 and not isinstance(value[0], list | dict) for value in lists)


def _refuse_broken_records(fields: dict[str, list[Any]]) -> None:
    if not names_a_direction(list(fields)):
        return
    for field, values in fields.items():
        if values and role_of(field) != "skip" and _numbers(values) is None:
            bad = next((i for i, each in enumerate(values) if _numbers([each]) is None), 0)
            raise InputError(
                f"In record {bad + 1}, {quoted(field)} is {quoted(str(values[bad]))}, which is "
                "not a number. Correct it."
            )


def _refuse_broken_table(name: str, rows: list[Any]) -> None:
    """Refuse a table with a faulty row, which would otherwise be read as many short arrays."""
    plain = [row for row in rows[:100] if isinstance(row, list) and 2 <= len(row) <= 4]
    if not any(isinstance(number, float) for row in plain for number in row):
        return
    width = Counter(map(len, plain)).most_common(1)[0][0]
    for position, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != width or _numbers(row) is None:
            raise InputError(
                f"Row {position} of {name or 'the array'} is not {width} numbers, as the others "
                "are. Correct it or remove it."
            )


def write(file: BinaryIO, table: TableToWrite) -> None:
    """Write the metadata and then one point per line, in batches to save memory."""
    file.write(json.dumps(table.metadata, indent=2).removesuffix("\n}").encode())
    for name, array in table.arrays().items():
        file.write(f',\n  "{name}": ['.encode())
        for first in range(0, len(array), _ROWS_AT_ONCE):
            part = array[first : first + _ROWS_AT_ONCE]
            is_numbers = name in ("points", "weights")
            rows = map(repr, part.tolist()) if is_numbers else map(json.dumps, iem.plain(part))
            file.write(((",\n    " if first else "\n    ") + ",\n    ".join(rows)).encode())
        file.write(b"\n  ]")
    file.write(b"\n}\n")


JSON = OutputFormat("json", "JSON", ".json", write, most_digits=MOST_DIGITS)
