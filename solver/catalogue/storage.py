"""The catalogue on disk. Each entry's file has one point of each free orbit, and a record."""

import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, cast, get_args

import numpy as np

from ..numerics.sphere import Floats, Points
from ..support.display import Displayed, a_rule_or_design
from ..support.wording import rounded_up
from ..symmetry.counting import Plan
from ..symmetry.groups import group_named
from ..symmetry.orbits import Orbits

_IN_WHEEL = Path(__file__).with_name("shipped")
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[2] / "assets" / "catalogue"
INDEX = FOLDER / "index.tsv"

Series = Literal["fewest", "even", "weighted", "cubic", "cubic-weighted", "mirrored", "antipodal"]
SERIES: tuple[Series, ...] = get_args(Series)


def has_weights(series: Series) -> bool:
    return series.endswith("weighted")


@dataclass(frozen=True, kw_only=True, repr=False)
class CatalogueEntry(Displayed):
    """What was recorded of a shipped design when it was computed.

    Attributes
    ----------
    degree, n_points : int
        t and N.
    symmetry : str
        The group that it was built with.
    fixed_orbits : tuple of int
        The indices of the group's on-axis orbits (`Group.fixed_orbits`) that the design includes.
    residual, gradient_norm : float
        The square root of the cost A, and the 2-norm of that cost's gradient.
    mesh_ratio : float
        Twice the radius of the largest hole over the least distance between points.
    proof_radius : float or None
        An exact design is proved to lie within this many radians of each point. None if unproved.
    seed, start_index : int
        The seed of the search that found the design, and the index of the successful start.
    tolerance : float
        The tolerance of that search.
    iterations, evaluations : int
        The work of the successful start.
    version : str
        The release of tdesign that computed it.
    series : str
        "fewest", "even" or "weighted", which `lookup` lists; or "cubic" and "cubic-weighted" with
        the group Oh, "mirrored" with Cs, or "antipodal" for the even antipodal designs.
    on_lattice : bool
        Whether its start was an icosahedral lattice.
    least_weight : float
        The least weight as a share of the mean weight; 1 for a design.
    weight_radius : float or None
        For a rule, each exact weight is proved to be within this relative error of the stored one.
    mirror_orbits : tuple of int
        How many of its orbits lie on each class of the group's mirrors.
    credit : str
        Who first published the same points, if that is known.
    """

    degree: int
    n_points: int
    symmetry: str
    fixed_orbits: tuple[int, ...]
    residual: float
    gradient_norm: float
    mesh_ratio: float
    proof_radius: float | None
    seed: int
    start_index: int
    tolerance: float
    iterations: int
    evaluations: int
    version: str
    series: Series = "fewest"
    on_lattice: bool = False
    least_weight: float = 1.0
    weight_radius: float | None = None
    mirror_orbits: tuple[int, ...] = ()
    credit: str = ""

    @property
    def with_weights(self) -> bool:
        """Whether the entry is a rule with unequal weights, and not a design."""
        return has_weights(self.series)

    def _headline(self) -> str:
        return f"{a_rule_or_design(self.degree, self.with_weights)} of {self.n_points:,} points"

    def _rows(self) -> list[tuple[str, str]]:
        return self.figures()

    def figures(self) -> list[tuple[str, str]]:
        """Labels and figures for a report."""
        proof, noun = "not proved", "rule" if self.with_weights else "design"
        if self.proof_radius is not None:
            proof = (
                f"an exact {noun} lies within {rounded_up(self.proof_radius)} radians of each point"
            )
        if self.weight_radius is not None:
            proof += f", and within a relative {rounded_up(self.weight_radius)} of each weight"
        rows = [
            ("Symmetry", self.symmetry),
            ("Residual", f"{self.residual:.2e}"),
            ("Mesh ratio", f"{self.mesh_ratio:.4f}"),
        ]
        if self.with_weights:
            rows.append(("Least weight", f"{self.least_weight:.3f} of the mean"))
        return [*rows, ("Proof", proof), *([("Credit", self.credit)] if self.credit else [])]


class IndexRow(NamedTuple):
    """A row of `index.tsv`. It lets an entry be chosen without opening any entry's file."""

    series: Series
    degree: int
    n_points: int
    mesh_ratio: float
    point_group: str
    """The entry's whole group, which may be larger than the group that it was built with."""
    rotation: str
    """The nine entries of the rotation into that group's standard orientation; empty for none."""


@cache
def index_rows() -> list[IndexRow]:
    rows = (line.split("\t") for line in INDEX.read_text("utf-8").splitlines()[1:])
    return [
        IndexRow(cast("Series", series), int(degree), int(size), float(ratio), group, rotation)
        for series, degree, size, ratio, group, rotation in rows
    ]


def stored_sizes(series: Series = "fewest") -> list[tuple[int, int]]:
    """Return the degree and N of every entry, in order, from the files' names alone."""
    names = (re.fullmatch(r"t(\d+)-n(\d+)\.npz", path.name) for path in _folder(series).iterdir())
    return sorted((int(name[1]), int(name[2])) for name in names if name)


def path_of(degree: int, n_points: int, series: Series = "fewest") -> Path:
    return _folder(series) / f"t{degree:04}-n{n_points}.npz"


def read_entry(degree: int, n_points: int, series: Series = "fewest") -> CatalogueEntry:
    with np.load(path_of(degree, n_points, series)) as stored:
        fields = json.loads(stored["record"].item())
    orbits = {name: tuple(fields.get(name, ())) for name in ("fixed_orbits", "mirror_orbits")}
    return CatalogueEntry(**fields | orbits)


def read_orbits(entry: CatalogueEntry) -> tuple[Points, Floats | None]:
    """Return one point of each free orbit and, for a rule, the weight of every orbit's points."""
    with np.load(path_of(entry.degree, entry.n_points, entry.series)) as stored:
        return stored["points"], stored.get("weights")


def orbits_of(entry: CatalogueEntry, n_free: int) -> Orbits:
    group = group_named(entry.symmetry)
    return Orbits(Plan(group, n_free, entry.fixed_orbits, on_mirrors=entry.mirror_orbits))


def whole_set(entry: CatalogueEntry) -> tuple[Points, Floats | None]:
    """Return all the points and, for a rule, their weights."""
    moving, weights = read_orbits(entry)
    orbits = orbits_of(entry, len(moving))
    points = np.array(orbits.whole(moving), order="C")
    return points, None if weights is None else weights[orbits.orbit_numbers()]


def _folder(series: Series) -> Path:
    return FOLDER if series == "fewest" else FOLDER / series
