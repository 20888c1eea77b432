"""Loudspeaker layouts of the IEM Plug-in Suite: a kind of JSON, with angles in degrees."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np

from ...extras import MOST_CHANNELS, Column, as_column, as_text
from ...support.errors import InputError
from ...support.wording import listed, quoted
from ..headings import column_name, is_known_column
from ..layout import Layout
from ..refusals import require_memory
from ..tables import FileContents, RawTable, TableToWrite
from .codec import OutputFormat

_ANGLES = Layout(("azimuth", "elevation"), "deg")
_FIELDS = {"radius": "Radius", "imaginary": "IsImaginary", "channel": "Channel", "gain": "Gain"}
"""Maps tdesign's column names to the JSON field names of the IEM plug-ins."""
_DESCRIPTION = "Written by tdesign. Angles are in degrees."


def is_layout(name: str, items: list[Any]) -> bool:
    """Whether this JSON list holds loudspeakers, judged by its key and its first item's fields."""
    if _field(items[0], "azimuth") is None:
        return False
    is_named = name.rpartition("/")[2].strip().lower() in ("loudspeakers", "elements")
    return is_named or all(
        _field(items[0], field) is not None for field in ("isimaginary", "elevation")
    )


def contents(layouts: Mapping[str, list[Any]], document: Mapping[str, Any]) -> FileContents:
    """Make a table of each list of loudspeakers. Other arrays, such as a decoder, are not read."""
    tables = {}
    for name, speakers in layouts.items():
        rows = [_row(speaker, position) for position, speaker in enumerate(speakers, 1)]
        fields = {key.strip().lower(): key.strip() for speaker in speakers for key in speaker}
        beside = {
            heading: plain_column([_field(speaker, key) for speaker in speakers])
            for key, heading in fields.items()
            if key not in (*_ANGLES.roles, "radius")
        }
        if _gains_agree(dict(as_column(column_name(h), a) for h, a in beside.items())):
            # The writer made these factors from the decibels, and they would not follow an edit.
            beside.pop(fields.get("gain", ""), None)
        tables[name if len(layouts) > 1 else ""] = RawTable(
            np.array(rows), (*_ANGLES.headers, "radius"), row_word="loudspeaker", beside=beside
        )
    record = document.get("tdesign")
    holders = {name.partition("/")[0] for name in layouts}
    is_ours = document.get("Description") == _DESCRIPTION
    known = (*holders, "tdesign", *(("Name", "Description") if is_ours else ()))
    unread = [quoted(key) for key in document if key not in known]
    return FileContents(
        "an IEM loudspeaker layout",
        tables,
        metadata=record if isinstance(record, dict) else {},
        notes=(f"Did not read {listed(unread)}, which no output will hold.",) if unread else (),
        is_whole=is_ours and not unread,
        are_places=True,
    )


def plain_column(items: list[Any]) -> Column:
    """Convert JSON values to a column of booleans, numbers or text. Null marks a missing value."""
    kinds = {type(item) for item in items if item is not None}
    if kinds == {bool}:
        return np.array(items, dtype=bool)
    with suppress(OverflowError):
        if kinds <= {int, float}:
            return np.array(items, dtype=np.float64)
    return as_text(
        np.array([json.dumps(e) if isinstance(e, list | dict) else e for e in items], object)
    )


def plain(column: Column) -> list[Any]:
    """Convert a column to JSON values. NaN and infinity become null, since JSON lacks them."""
    return [None if type(e) is float and not math.isfinite(e) else e for e in column.tolist()]


def _row(speaker: object, position: int) -> list[float]:
    angles = [_field(speaker, "azimuth"), _field(speaker, "elevation")]
    try:
        return [*map(float, angles), float(_field(speaker, "radius") or 1)]
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"Loudspeaker {position} lacks a number for its Azimuth, Elevation or Radius."
        ) from None


def _field(holder: object, name: str) -> Any:
    fields = holder.items() if isinstance(holder, dict) else ()
    return next((value for key, value in fields if key.strip().lower() == name), None)


def write(file: BinaryIO, table: TableToWrite) -> None:
    count, extras = len(table.values), table.extras
    require_memory(600 * count, f"writing {count:,} loudspeakers")
    usual = {
        "radius": np.ones(count),
        "imaginary": np.zeros(count, dtype=bool),
        "channel": _channels(table),
        "gain": _as_factors(extras.get("gain_db", np.zeros(count))),
    }
    columns = {"Azimuth": table.values[:, 0], "Elevation": table.values[:, 1]}
    for name, field in _FIELDS.items():
        own = usual[name] if name == "channel" else extras.get(name, usual[name])
        columns[field] = np.where(np.isfinite(own), own, usual[name])
    further = {extras.headings.get(n, n): extras[n] for n in extras if n not in _FIELDS}
    columns |= further
    rows = zip(*map(plain, columns.values()), strict=True)
    speakers = [dict(zip(columns, row, strict=True)) for row in rows]
    # The JSON keys already name the extra columns, so "extras" is dropped. The format version is
    # then lowered where possible, so that older releases of tdesign accept the file.
    metadata = {key: value for key, value in table.metadata.items() if key != "extras"}
    if "in_design" not in further and "completed_by" not in metadata:
        metadata["format_version"] = 3 if "n_kept" in metadata else 2
    title = {"Name": table.title, "Description": _DESCRIPTION}
    document = {
        **title,
        "tdesign": metadata,
        "LoudspeakerLayout": {**title, "Loudspeakers": speakers},
    }
    file.writelines(piece.encode() for piece in json.JSONEncoder(indent=2).iterencode(document))
    file.write(b"\n")


def _as_factors(decibels: Column) -> Column:
    with np.errstate(over="ignore"):
        factors: Column = 10 ** (np.nan_to_num(decibels) / 20)
    return factors


def _gains_agree(columns: Mapping[str, Column]) -> bool:
    has_both = "gain" in columns and "gain_db" in columns
    return has_both and np.allclose(columns["gain"], _as_factors(columns["gain_db"]), 1e-12, 0)


def _channels(table: TableToWrite) -> Column:
    """Return each loudspeaker's channel number, assigning unused numbers where it is missing."""
    channels = np.array(table.extras.get("channel", np.full(len(table.values), np.nan)))
    is_missing = ~np.isfinite(channels)
    channels[is_missing] = table.extras.free_channels(int(is_missing.sum()))
    return as_column("channel", channels)[1]


def _cautions(table: TableToWrite) -> Iterator[str]:
    extras = table.extras
    is_real = ~extras.get("imaginary", np.zeros(len(table.values), dtype=bool))
    if excess := int((_channels(table)[is_real] > MOST_CHANNELS).sum()):
        yield (
            f"The IEM plug-ins have {MOST_CHANNELS} channels, and will drop the last {excess:,} of "
            f"these {is_real.sum():,} loudspeakers without a word. For them, choose a design of at "
            f"most {MOST_CHANNELS} points."
        )
    unknown = [n for n in extras if extras[n].dtype.kind in "iuf" and not is_known_column(n)]
    present = {name.removesuffix("_db") for name in extras}
    if unknown and (absent := [n for n in ("channel", "radius", "gain") if n not in present]):
        yield (
            f"The plug-ins ignore {listed(list(map(quoted, unknown)))}, and each loudspeaker got "
            f"the default {listed(absent)}. To use your own, head the columns Channel, Radius, and "
            "Gain or Gain (dB)."
        )
    if "gain" in extras and "gain_db" in extras and not _gains_agree(extras):
        yield "The gains in decibels differ from the column Gain, which the plug-ins will use."
    if (extras.get("gain", np.zeros(0)) < 0).any():
        yield "The plug-ins take a gain as a factor. If these are decibels, head them Gain (dB)."


IEM = OutputFormat(
    "iem", "IEM loudspeaker layout", ".iem.json", write, layouts=(_ANGLES,), cautions=_cautions
)
