"""Our results beside those of Xiao and An, as rows of text for the terminal and the HTML page."""

from dataclasses import dataclass

from solver.starts.example import PAPER_EXAMPLE

from . import published
from .experiments import Experiment, Reproduction, Row
from .published import PublishedRow

_TITLES = {
    "Table 1": "Table 1. Barzilai-Borwein (algorithm1), to the paper's A",
    "Table 2": "Table 2. Quasi-Newton (qn, unweighted), to the paper's A",
    "Weighted BB": "The same rows by bb, to its default tolerance, beside Table 1",
    "Our start": "From tdesign's well-conditioned start, beside Table 1",
}


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]

    def __str__(self) -> str:
        lines = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = ("  ".join(map(str.rjust, line, widths)) for line in lines)
        return "\n".join([self.title, *(f"  {line}".rstrip() for line in aligned)])


def tables(found: Reproduction) -> list[Table]:
    results = (_results(_TITLES[name], rows) for name, rows in found.rows.items())
    return [*_example(found.example), *results]


def _example(trace: Experiment) -> list[Table]:
    result = trace.result
    figures = (
        ("ours", result.iterations, result.objective, result.gradient_norm),
        (
            "paper",
            published.EXAMPLE_ITERATIONS,
            published.EXAMPLE_OBJECTIVE,
            published.EXAMPLE_GRADIENT_NORM,
        ),
    )
    points = zip(PAPER_EXAMPLE, result.points, published.EXAMPLE_POINTS, strict=True)
    return [
        Table(
            "The example: t = 2, N = 4",
            ("", "iterations", "A", "gradient norm"),
            [(who, str(k), f"{a:.1e}", f"{g:.1e}") for who, k, a, g in figures],
        ),
        Table(
            "Its points",
            ("start", "ours", "paper"),
            [tuple(" ".join(f"{x:z7.4f}" for x in point) for point in row) for row in points],
        ),
    ]


def _results(title: str, rows: dict[int, Row]) -> Table:
    lines = []
    for degree, row in rows.items():
        status = row.trace.result.status
        notes = [] if row.trace.result.is_design else [status.replace("_", " ")]
        notes += [] if row.sigma_min_is_decided else ["sigma_min is an upper bound"]
        size = (str(degree), str(row.trace.result.n_points))
        lines.append((*size, "ours", *_cells(row.ours), "; ".join(notes)))
        lines.append(("", "", "paper", *_cells(row.theirs), ""))
    header = ("L", "N", "", "iterations", "A", "max gradient", "seconds", "sigma_min", "")
    return Table(title, header, lines)


def _cells(figures: PublishedRow) -> tuple[str, ...]:
    return (
        str(figures.iterations),
        f"{figures.objective:.2e}",
        f"{figures.largest_gradient:.2e}",
        f"{figures.seconds:,.{2 if figures.seconds < 100 else 0}f}",
        f"{figures.sigma_min:.4f}",
    )
