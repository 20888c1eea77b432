"""Loudspeaker layouts of the IEM Plug-in Suite: a kind of JSON, with angles in degrees."""

import json
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np

from ...support.errors import InputError
from ...support.limits import require_memory
from ...support.wording import counted, listed
from ..layout import Layout
from ..tables import FileContents, RawTable, TableToWrite
from .codec import OutputFormat

IMAGINARY = "isimaginary"
"""The field, in lower case, that marks a loudspeaker which only closes a hole in the hull."""

_ANGLES = Layout(("azimuth", "elevation"), "deg")
_CHANNELS = 64
_SETTINGS_NOT_READ = (
    "The channels and gains were not read. A layout written from these points has channels from 1 "
    "and gains of 1."
)


def is_layout(name: str, items: list[Any]) -> bool:
    """Whether this is a list of loudspeakers, by one of the plug-ins' names or by its fields."""
    if _field(items[0], "azimuth") is None:
        return False
    is_named = name.rpartition("/")[2].strip().lower() in ("loudspeakers", "elements")
    return is_named or all(
        _field(items[0], field) is not None for field in (IMAGINARY, "elevation")
    )


def real_positions(speakers: list[Any], notes: list[str]) -> list[int]:
    """Return the positions, from 1, of the real loudspeakers, and add a note on the others."""
    real: list[int] = []
    imaginary: list[int] = []
    for position, speaker in enumerate(speakers, 1):
        is_imaginary = str(_field(speaker, IMAGINARY)).lower() in ("true", "1", "1.0")
        (imaginary if is_imaginary else real).append(position)
    if imaginary:
        count = counted(len(imaginary), "imaginary loudspeaker")
        notes.append(f"Left out {count}: number {listed(imaginary)}.")
    return real


def contents(layouts: Mapping[str, list[Any]], document: Mapping[str, Any]) -> FileContents:
    """Make a table of each list of loudspeakers. Other arrays, such as a decoder, are ignored."""
    tables = {}
    for name, speakers in layouts.items():
        notes: list[str] = []
        real = real_positions(speakers, notes)
        rows = [_row(speakers[position - 1], position) for position in real]
        settings = [
            (_field(speakers[i - 1], "channel"), _field(speakers[i - 1], "gain")) for i in real
        ]
        if any(each not in ((i, 1), (None, None)) for i, each in enumerate(settings, 1)):
            notes.append(_SETTINGS_NOT_READ)
        tables[name if len(layouts) > 1 else ""] = RawTable(
            np.array(rows).reshape(-1, 3),
            (*_ANGLES.headers, "radius"),
            lines=real,
            row_word="loudspeaker",
            notes=tuple(notes),
        )
    record = document.get("tdesign")
    return FileContents(
        "an IEM loudspeaker layout", tables, metadata=record if isinstance(record, dict) else {}
    )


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
    require_memory(600 * len(table.values), f"writing {len(table.values):,} loudspeakers")
    metadata = table.metadata
    speakers = [
        {
            "Azimuth": azimuth,
            "Elevation": elevation,
            "Radius": 1.0,
            "IsImaginary": False,
            "Channel": channel,
            "Gain": 1.0,
        }
        for channel, (azimuth, elevation) in enumerate(table.values.tolist(), 1)
    ]
    title = {"Name": table.title, "Description": "Written by tdesign. Angles are in degrees."}
    document = {
        **title,
        "tdesign": metadata,
        "LoudspeakerLayout": {**title, "Loudspeakers": speakers},
    }
    file.writelines(piece.encode() for piece in json.JSONEncoder(indent=2).iterencode(document))
    file.write(b"\n")


def _caution(n_points: int) -> str | None:
    if n_points <= _CHANNELS:
        return None
    return (
        f"The IEM plug-ins have {_CHANNELS} channels, and will drop the last "
        f"{n_points - _CHANNELS:,} of these {n_points:,} loudspeakers without a word. "
        f"For them, choose a design of at most {_CHANNELS} points."
    )


FORMAT = OutputFormat(
    "iem", "IEM loudspeaker layout", ".iem.json", write, layouts=(_ANGLES,), caution=_caution
)
