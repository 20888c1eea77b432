"""Text files: one table of numbers, or several under headings.

`cells` splits a line, `rows` collects a table, and `preamble` reads the lines above the table.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ....extras import as_text
from ....refined import MOST_DIGITS
from ....support.errors import InputError
from ....support.wording import quoted
from ... import refusals
from ...tables import FileContents, RawTable, TableToWrite
from ..codec import InputFile, OutputFormat, no_column
from ..gradients import with_conventions
from .cells import as_csv_text, is_comment
from .rows import RECORD_MARK, Lines, NoTable, read_table

_ROWS_AT_ONCE = 20_000
_LONGEST_RECORD = 4096
# Matches a table's name: Octave's "# name: points", Siemens' "[directions=30]", C's "nodes[] = {".
_NAMED_HEADING = re.compile(
    r"^(?:# name: (\S+)|[ \t]*\[(?!(?i:nan|inf))([A-Za-z][\w \t=]*)\]"
    r"|(?:[\w \t:]|<[\w \t:,<>]*>)*?(\w+)(?:\[\w*\])* *=(?: *[{\[]|(?<=\] =)|(?<=\]=)))[ \t]*$",
    re.MULTILINE,
)
_COUNT_HEADING = re.compile(r"[ \t]*\d{1,9}[ \t]*$")

_XML = re.compile(r"\A\s*<[?!A-Za-z]")
# YAML is recognised by "key:" above a list or an indented key, or by a list item "- key: value".
_YAML = re.compile(r"^[\w-]+:[ \t]*\n(?:[ \t]*- |[ \t]+[\w-]+:\s)|^[ \t]*- \{?\w+: ", re.MULTILINE)


def read(source: InputFile) -> FileContents | None:
    if not source.text_head:
        return None
    refusals.require_memory(2 * source.size, "reading this much text")
    foreign = _markup_language(source)
    try:
        contents = _contents(source)
        # An XML, HTML or YAML file is accepted only if it has no markup between the numbers.
        if foreign is None or all(map(_is_plain, contents.tables.values())):
            return replace(contents, metadata=_trailing_record(source))
    except InputError:
        if foreign is None:
            raise
    raise InputError(
        f"It is {foreign}, which tdesign does not read. Copy the coordinates into a text or "
        "CSV file, one point per line."
    )


def _markup_language(source: InputFile) -> str | None:
    if _XML.match(source.text_head):
        return "a web page" if "html" in source.text_head[:200].lower() else "XML"
    is_yaml = source.path.suffix.lower() in (".yaml", ".yml") or _YAML.search(source.text_head)
    return "YAML" if is_yaml else None


def _is_plain(table: RawTable) -> bool:
    """Whether the table's columns of numbers are adjacent, with no markup among them."""
    numeric = [i for i in range(table.values.shape[1]) if i not in table.label_columns]
    if len(numeric) < 2:
        return not table.faults
    is_contiguous = numeric[-1] - numeric[0] < len(numeric)
    return is_contiguous and table.faults.keys().isdisjoint(numeric)


def _contents(source: InputFile) -> FileContents:
    # Split the file only if it has two or more named headings. A single one is just a title.
    if _NAMED_HEADING.search(source.text_head) and any(
        position > 1 for position, _, _ in _sections(source, _NAMED_HEADING)
    ):
        return _named_tables(source)
    try:
        with source.open_text() as stream:
            table = with_conventions(read_table(enumerate(stream, 1)), source)
            return FileContents("text", {"": table}, is_whole=True)
    except InputError:
        if tables := _counted_tables(source):
            return FileContents("text", tables)
        raise


def _named_tables(source: InputFile) -> FileContents:
    """Read a table under each heading. A table that cannot be read is skipped with a note."""
    tables: dict[str, RawTable] = {}
    failures: dict[str, InputError] = {}
    for position, heading, lines in _sections(source, _NAMED_HEADING):
        name = "".join(filter(None, heading.groups())).replace(" ", "") if heading else ""
        name = name if name and name not in tables else f"{name}/{position}".lstrip("/")
        try:
            tables[name] = read_table(lines)
        except NoTable:
            pass
        except InputError as error:
            failures[name] = error
    sizeable = [table for table in tables.values() if table.values.size > 1]
    if not sizeable:
        raise next(iter(failures.values()), NoTable("The file holds no table of numbers."))
    if len(sizeable) == 1 and not failures:
        return FileContents("text", {"": sizeable[0]})
    notes = tuple(f"Skipped {quoted(name)}: {error.cause}" for name, error in failures.items())
    return FileContents("text", tables, notes=notes)


def _counted_tables(source: InputFile) -> dict[str, RawTable]:
    """Read tables that each follow a line with their row count. Return {} if any count is wrong."""
    tables = {}
    for position, heading, lines in _sections(source, _COUNT_HEADING):
        if heading is None:
            if any(line.strip() and not is_comment(line) for _, line in lines):
                return {}
            continue
        try:
            tables[str(position)] = table = read_table(lines)
        except InputError:
            return {}
        if len(table.values) != int(heading[0]):
            return {}
    return tables


def _sections(
    source: InputFile, pattern: re.Pattern[str]
) -> Iterator[tuple[int, re.Match[str] | None, Lines]]:
    """Yield each section's number, heading match and lines. Text before any heading is number 0."""
    position, heading = 0, None

    def section_of(numbered: tuple[int, str]) -> int:
        nonlocal position, heading
        if found := pattern.match(numbered[1]):
            position, heading = position + 1, found
            refusals.check_array_count(position)
        return position

    with source.open_text() as stream:
        for number, lines in groupby(enumerate(stream, 1), section_of):
            yield number, heading, lines


def write_text(file: BinaryIO, table: TableToWrite) -> None:
    """Write numbers only, since NumPy's `loadtxt` and MATLAB's `load` share no comment mark."""
    number = "%r" if table.has_numerals else "% .16e"
    write_rows(file, " ".join([number] * len(table.layout.roles)), table.values)
    _end_with_record(file, table)


def write_csv(file: BinaryIO, table: TableToWrite) -> None:
    headings = (table.extras.headings.get(name, name) for name in table.extras)
    quoted_headings = (each if each.isidentifier() else as_csv_text(each) for each in headings)
    file.write(f"{','.join([*table.layout.headers, *quoted_headings])}\n".encode())
    row_format, rows = ",".join(["%r"] * len(table.layout.roles)), table.values
    if table.extras:
        cells = [
            list(map(as_csv_text, column)) if column.dtype.kind == "U" else as_text(column)
            for column in table.extras.values()
        ]
        further = [",".join(row).encode() for row in zip(*cells, strict=True)]
        row_format, rows = f"{row_format},%s", np.c_[rows.astype(object), np.array(further, object)]
    write_rows(file, row_format, rows)
    _end_with_record(file, table)


def _end_with_record(file: BinaryIO, table: TableToWrite) -> None:
    """Append the metadata as a comment if the run is unfinished or `completed_by` is set."""
    metadata = {key: value for key, value in table.metadata.items() if key != "extras"}
    if metadata.get("status", "converged") != "converged" or "completed_by" in metadata:
        record = json.dumps(metadata | {"columns": str(table.layout)})
        file.write(f"{RECORD_MARK}{record}\n".encode())


def _trailing_record(source: InputFile) -> dict[str, Any]:
    with source.open() as file, suppress(ValueError, TypeError, RecursionError):
        file.seek(max(0, source.size - _LONGEST_RECORD))
        _, mark, record = file.read().rpartition(f"\n{RECORD_MARK}".encode())
        return dict(json.loads(record)) if mark else {}
    return {}


def write_rows(file: BinaryIO, row_format: str, values: NDArray[Any]) -> None:
    """Format many rows at once, which is faster than `numpy.savetxt`."""
    for first in range(0, len(values), _ROWS_AT_ONCE):
        rows = values[first : first + _ROWS_AT_ONCE]
        file.write(f"{row_format}\n".encode() * len(rows) % tuple(rows.ravel().tolist()))


PLAIN = OutputFormat(
    "text", "Plain text", ".txt", write_text, is_bare=True, holds=no_column, most_digits=MOST_DIGITS
)
CSV = OutputFormat("csv", "CSV", ".csv", write_csv, most_digits=MOST_DIGITS)
