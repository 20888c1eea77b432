"""The vertices of OFF meshes, for which PyVista has no reader of its own."""

import re
from itertools import islice
from typing import TextIO

import numpy as np

from solver.formats import limits
from solver.formats.damage import damaged, refusing_damage
from solver.formats.layout import AXES
from solver.formats.table import Contents, Table

_SIGNATURE = re.compile(r"(?:\s*#[^\n]*\n)*\s*(?:ST)?C?N?OFF[\s\d#]")


def recognises(head: str) -> bool:
    return bool(_SIGNATURE.match(head))


def read(stream: TextIO) -> Contents:
    rows = filter(None, (line.split("#")[0].split() for line in stream))
    with refusing_damage("OFF file"):
        # The counts follow the signature, on its line or on the next.
        counts = " ".join(next(rows)).partition("OFF")[2].split() or next(rows)
        count = int(counts[0])
        limits.check_point_count(count)
        values = np.array([row[:3] for row in islice(rows, count)], dtype=np.float64)
    if values.shape != (count, 3):
        raise damaged("OFF file")
    return Contents("the vertices of an OFF mesh", Table(values, AXES, row_word="point"))
