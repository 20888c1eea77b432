"""Rearranging a table to one point per row, and `Interpretation`, which adds column roles."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ...numerics.sphere import Floats
from ..layout import Layout
from ..tables import TRANSPOSED, RawTable


@dataclass(frozen=True, eq=False)
class Interpretation:
    """One way to read a table. The table has been rearranged so that each row is a point."""

    table: RawTable
    layout: Layout
    reason: str = ""
    is_guess: bool = True
    notes: tuple[str, ...] = ()

    @property
    def weights(self) -> Floats | None:
        """The weights from the table's own column, or else those stored beside the table."""
        values, beside = self.table.values, self.table.weights
        if "weight" in self.layout.roles:
            return self.layout.column(values, "weight")
        if beside is None or len(beside) not in (1, len(values)):
            return None
        return np.broadcast_to(beside, len(values))


def is_list(table: RawTable) -> bool:
    return 1 in table.values.shape


def arrangements(table: RawTable, widths: Iterable[int]) -> list[RawTable]:
    """Return the ways to get one point per row. A flat list is reshaped to each of `widths`."""
    values = table.values
    if is_list(table):
        return _cuts(table, [width for width in widths if values.size % width == 0])
    if table.faults:
        return [table]
    other = RawTable(values.T, weights=table.weights, row_word="column", arrangement=TRANSPOSED)
    return [table, other] if len(values) >= len(values.T) else [other, table]


def _cuts(table: RawTable, widths: list[int]) -> list[RawTable]:
    """Reshape a flat list into points, both as x1 y1 z1 x2 ... and as all x, all y, all z."""
    values = table.values
    cuts = [(values.reshape(-1, width), "listed point after point") for width in widths]
    cuts += [(values.reshape(3, -1).T, "listed axis after axis")] if 3 in widths else []
    fault = next(iter(table.faults.values()), None)
    return [
        RawTable(
            cut,
            weights=table.weights,
            row_word="point",
            arrangement=arrangement if len(cut) > 1 else "",
            faults=dict.fromkeys(range(cut.shape[1]), fault) if fault else {},
        )
        for cut, arrangement in cuts
    ]


def without_labels(table: RawTable) -> RawTable:
    if not table.label_columns:
        return table
    kept = [column for column in range(table.values.shape[1]) if column not in table.label_columns]
    faults = {new: table.faults[old] for new, old in enumerate(kept) if old in table.faults}
    return replace(table, values=table.values[:, kept], names=(), faults=faults, label_columns=())
