"""The catalogue on disk: one file an entry, with one point of each free orbit and its record."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from ..numerics.sphere import Points
from ..support.atomic import atomic_path
from ..support.display import Displayed, a_design
from ..support.wording import rounded_up
from ..symmetry.counting import Plan
from ..symmetry.groups import group_named
from ..symmetry.orbits import Orbits

_IN_WHEEL = Path(__file__).with_name("shipped")
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[2] / "assets" / "catalogue"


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
        Which of that group's orbits on the axes it has.
    residual, gradient_norm : float
        sqrt(A) and ‖∇*A‖₂.
    mesh_ratio : float
        Twice the radius of the largest hole over the least distance between points.
    proof_radius : float or None
        An exact design is proved to lie within this many radians of each point. None if unproved.
    seed, start_index : int
        It is what that start of a search with that seed, group and size became.
    tolerance : float
        Of that search.
    iterations, evaluations : int
        Of that start.
    version : str
        The release of tdesign that computed it.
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

    def _headline(self) -> str:
        return f"{a_design(self.degree)} of {self.n_points:,} points"

    def _rows(self) -> list[tuple[str, str]]:
        return self.figures()

    def figures(self) -> list[tuple[str, str]]:
        """Labels and figures for a report."""
        proof = "not proved"
        if self.proof_radius is not None:
            proof = (
                f"an exact design lies within {rounded_up(self.proof_radius)} radians of each point"
            )
        return [
            ("Symmetry", self.symmetry),
            ("Residual", f"{self.residual:.2e}"),
            ("Mesh ratio", f"{self.mesh_ratio:.4f}"),
            ("Proof", proof),
        ]


def stored_sizes() -> list[tuple[int, int]]:
    """The degree and size of every entry, in order, from the files' names alone."""
    names = (re.fullmatch(r"t(\d+)-n(\d+)\.npz", path.name) for path in FOLDER.iterdir())
    return sorted((int(name[1]), int(name[2])) for name in names if name)


def path_of(degree: int, n_points: int) -> Path:
    return FOLDER / f"t{degree:04}-n{n_points}.npz"


def read_entry(degree: int, n_points: int) -> CatalogueEntry:
    with np.load(path_of(degree, n_points)) as stored:
        fields = json.loads(stored["record"].item())
    return CatalogueEntry(**fields | {"fixed_orbits": tuple(fields["fixed_orbits"])})


def read_moving_points(entry: CatalogueEntry) -> Points:
    with np.load(path_of(entry.degree, entry.n_points)) as stored:
        moving: Points = stored["points"]
    return moving


def whole_set(entry: CatalogueEntry) -> Points:
    moving = read_moving_points(entry)
    plan = Plan(group_named(entry.symmetry), len(moving), entry.fixed_orbits)
    return np.array(Orbits(plan).whole(moving), order="C")


def write_entry(entry: CatalogueEntry, moving: Points) -> None:
    with atomic_path(path_of(entry.degree, entry.n_points)) as temporary:
        np.savez(temporary, points=moving, record=np.bytes_(json.dumps(asdict(entry))))
