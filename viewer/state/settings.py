"""What the user has asked for, as a frozen value, and what that asks of the solver.

The solver owns the menus, the defaults and the limits: a setting that is None or "auto" is left
to it. `editing.py` has the rules by which one setting follows another.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import tdesign
from solver import sizes
from solver.methods import METHOD_LABELS
from solver.methods.protocol import Method
from solver.numerics.sphere import Floats, Points
from solver.point_set import PointSource
from solver.problem import Problem, planned_size, pose, settle_tolerance
from solver.sizes import SIZES
from solver.starts import START_LABELS
from solver.starts.example import PAPER_EXAMPLE, equator
from solver.support.checks import check_whole
from solver.symmetry.groups import GROUP_LABELS, Group
from tdesign import CatalogueResult, InputError

from .budget import PAGE_MAX_DEGREE, PAGE_MAX_ITERATIONS, PAGE_MAX_POINTS
from .given import Given

OwnMethod = Method | Callable[[Floats, Floats], float]

METHODS = METHOD_LABELS | {"qn-unweighted": "Quasi-Newton on A"}
STARTS = START_LABELS | {"paper": "The paper's four", "equator": "On the equator"}
GIVEN_STARTS = {"file": "Your points", "dragged": "As dragged"}
"""These starts exist only in the session, so a link cannot restore them."""
SEARCHED_SIZES = {"fewest": "Fewest", "even": "Most even"}
"""For these sizes the catalogue's entry is shown, and Play searches for one."""
SIZE_LABELS = (
    {"auto": "Quick"} | {name: size.label for name, size in SIZES.items()} | SEARCHED_SIZES
)
SYMMETRIES = {"auto": "Automatic"} | GROUP_LABELS
ALGORITHM1_ARGUMENTS = {
    "rho": "rho",
    "tau": "tau",
    "eps1": "gradient_tolerance",
    "eps2": "change_tolerance",
}
PROBLEM_SETTINGS = ("t", "n", "size", "symmetry", "with_weights")
"""These settings say which design is wanted."""
SOLVER_SETTINGS = ("method", "compare", "start", "tol", "max_iterations", *ALGORITHM1_ARGUMENTS)
"""These settings say how to look for it."""
EDITABLE = (*PROBLEM_SETTINGS, "seed", *SOLVER_SETTINGS)
_MOST_SPARE_DEGREES = 2


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The fields of `EDITABLE` are named as in a link. No run ever changes them."""

    t: int = 10
    n: int = sizes.theorem_size(10)
    size: str = "theorem"
    symmetry: str = "auto"
    with_weights: bool = False
    method: str = "auto"
    compare: str = "none"
    start: str = "auto"
    seed: int = 0
    tol: float | None = None
    max_iterations: int | None = None
    rho: float | None = None
    tau: float | None = None
    eps1: float | None = None
    eps2: float | None = None

    example: str | None = None
    """The example that these settings came from, or None once the problem has changed."""
    inherited: frozenset[str] = frozenset()
    """The names of the settings that the example chose and the user has not changed."""
    given: Given | None = None
    """The points of one of the `GIVEN_STARTS`."""
    kept: Given | None = None
    """The points that the design must begin with."""
    finds_degree: bool = False
    """Whether the given points are verified at their strength, since nobody chose a degree."""
    own_methods: Mapping[str, OwnMethod] = field(default_factory=dict)
    """Further choices for `method` and `compare`, by name. Only Python code can supply them."""

    def replaced(self, **changes: Any) -> "Settings":
        """Return a copy with these changes and no others."""
        return replace(self, **changes)

    @property
    def methods(self) -> list[str]:
        return [self.method] if self.compare == "none" else [self.method, self.compare]

    @property
    def method_labels(self) -> dict[str, str]:
        return METHODS | {name: name for name in self.own_methods}

    @property
    def has_given_start(self) -> bool:
        return self.start in GIVEN_STARTS

    @property
    def kept_points(self) -> Points | None:
        return self.kept.frame.points if self.kept else None

    @property
    def tolerance(self) -> float:
        return settle_tolerance(self.tol, self.t)

    @property
    def chosen_symmetry(self) -> str | None:
        return None if self.symmetry == "auto" else self.symmetry

    @property
    def group(self) -> Group:
        """The symmetry that is demanded. A search or the start may use more."""
        return sizes.chosen_group(self.chosen_symmetry, self.size == "antipodal")

    @property
    def chosen_solver_settings(self) -> list[str]:
        """The names of the `SOLVER_SETTINGS` that are in use and are not left to the solver."""
        unused = () if "algorithm1" in self.methods else ALGORITHM1_ARGUMENTS
        return [
            n
            for n in SOLVER_SETTINGS
            if getattr(self, n) != getattr(Settings, n) and n not in unused
        ]

    def problem(self, method: str | None = None, points: PointSource | None = None) -> Problem:
        """Check one run, from these points or else from the named start."""
        if points is None and self.start == "paper":
            points = PAPER_EXAMPLE
        elif points is None and self.start == "equator":
            points = equator(self.n)
        start = (
            SIZES[self.size].start if self.start == "auto" and self.size in SIZES else self.start
        )
        return pose(
            self.t,
            self.n,
            method=self._solver_method(method or self.method),
            start=start if points is None else points,
            seed=self.seed,
            tolerance=self.tol,
            max_iterations=self.max_iterations,
            symmetry=self.chosen_symmetry,
            antipodal=self.size == "antipodal",
            with_weights=self.with_weights,
            keep=self.kept_points,
        )

    def n_for(self, size: str | int) -> int:
        """Return N for a named size, or the next N from a number that suits the other settings.

        For one of `SEARCHED_SIZES` that the catalogue lacks, it is where a search begins.
        """
        if size in SEARCHED_SIZES:
            entry = self.catalogue_entry(str(size))
            return entry.n_points if entry else self.n_for("efficient")
        return planned_size(
            None if size == "auto" else size,
            self.t,
            self.start,
            self.chosen_symmetry or ("Ci" if size == "antipodal" else None),
            self.with_weights,
            self.kept_points,
        )

    def catalogue_entry(self, size: str) -> CatalogueResult | None:
        """Return the catalogue's entry for one of `SEARCHED_SIZES`, if it has one that suits."""
        if size not in SEARCHED_SIZES or self.kept:
            return None
        entry = _looked_up(self.t, size == "even", self.with_weights)
        if entry is None or self.symmetry not in ("auto", entry.symmetry):
            return None
        # Between two entries the one above is given, which may be far larger than is needed.
        return entry if entry.degree <= self.t + _MOST_SPARE_DEGREES else None

    def check_limits(self) -> None:
        """Refuse a value that no other setting could make usable."""
        check_whole("On this page the degree t", self.t, 1, PAGE_MAX_DEGREE)
        check_whole("On this page the number of points N", self.n, 1, PAGE_MAX_POINTS)
        if self.max_iterations is not None:
            check_whole(
                "On this page the iteration limit", self.max_iterations, 1, PAGE_MAX_ITERATIONS
            )
        # Posing the least problem makes the solver check these values, in its own words.
        method = self._solver_method("algorithm1")
        pose(1, method=method, start="random", seed=self.seed, tolerance=self.tol)

    def _solver_method(self, name: str) -> str | OwnMethod:
        if name == "algorithm1":
            given = {ALGORITHM1_ARGUMENTS[key]: getattr(self, key) for key in ALGORITHM1_ARGUMENTS}
            return tdesign.Algorithm1(**{key: v for key, v in given.items() if v is not None})
        if name == "qn-unweighted":
            return tdesign.QuasiNewton(weighted=False)
        return self.own_methods.get(name, name)


@lru_cache(maxsize=8)
def _looked_up(degree: int, even: bool, with_weights: bool) -> CatalogueResult | None:
    try:
        return tdesign.lookup(degree, even=even, with_weights=with_weights)
    except InputError:
        return None
