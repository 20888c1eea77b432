"""The values of the page's controls, and the `Request` that they make.

The solver owns the menus, the defaults and the checks: a setting that is None or "auto" is left to
it. `editing.py` has the rules by which one setting follows another.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import tdesign
from solver import sizes
from solver.advice import carried_columns
from solver.extras import NO_EXTRAS, Extras
from solver.methods import METHOD_LABELS
from solver.methods.protocol import Method
from solver.numerics.sphere import Floats
from solver.point_set import PointSet, PointSource, as_point_set
from solver.problem import Problem, planned_size
from solver.request import Request
from solver.routes import Route, best_routes, one_run, watched_route
from solver.routes.computed import run_route
from solver.starts import START_LABELS
from solver.starts.example import PAPER_EXAMPLE, equator
from solver.support.checks import check_whole
from solver.support.lazy import lazy
from solver.symmetry.groups import GROUP_LABELS, Group

from .budget import PAGE_MAX_DEGREE, PAGE_MAX_ITERATIONS, PAGE_MAX_POINTS
from .given import Given
from .history import Frame

OwnMethod = Method | Callable[[Floats, Floats], float]

METHODS = METHOD_LABELS | {"qn-unweighted": "Quasi-Newton on A"}
STARTS = START_LABELS | {"paper": "The paper's four", "equator": "On the equator"}
GIVEN_STARTS = {"file": "Your points", "dragged": "As dragged"}
"""These starts exist only in the session, so a link cannot restore them."""
SIZE_LABELS = {"auto": "Quick"} | sizes.SIZE_LABELS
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


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The fields of `EDITABLE` are named as in a link. No run ever changes them."""

    t: int = 10
    n: int | None = None
    """None leaves N to the size."""
    size: str = "auto"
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
    def has_free_sizes(self) -> bool:
        """Whether there are weights or kept points, for which no theorem or table gives N."""
        return self.with_weights or self.kept is not None

    @property
    def size_on_show(self) -> str:
        """The size as its menu shows it."""
        if self.n is not None:
            return "custom"
        return "theorem" if self.size == "auto" and not self.has_free_sizes else self.size

    @property
    def tolerance(self) -> float:
        return self.tol or sizes.default_tolerance(self.t)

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

    def request(self, method: str | None = None, points: PointSource | None = None) -> Request:
        """Return the request for one of the methods, from these points or from the chosen start."""
        request = Request(
            degree=self.t,
            n_points=self.n,
            size=None if self.size == "auto" else self.size,
            symmetry=self.chosen_symmetry,
            with_weights=self.with_weights,
            keep=as_point_set(self.kept.subject) if self.kept else None,
            start=self.start if self.start in START_LABELS else "auto",
            method=self._solver_method(method or self.method),
            seed=self.seed,
            tolerance=self.tol,
            max_iterations=self.max_iterations,
        )
        if points is None and self.start == "paper":
            points = PAPER_EXAMPLE
        elif points is None and self.start == "equator":
            points = equator(one_run(request).n_points)
        if points is None:
            return request
        antipodal = request.size == "antipodal"
        return request.replaced(start=as_point_set(points), size=None, antipodal=antipodal)

    @lazy
    def route(self) -> Route:
        """What Play does, unless the points are given. It raises the solver's refusal."""
        if self.compare == "none":
            return watched_route(self.request())
        first, _ = (run_route(one_run(self.request(method))) for method in self.methods)
        return first

    @lazy
    def best_route(self) -> Route | None:
        """For the sizes "fewest" and "even", the route that `get` takes."""
        if self.size not in sizes.SEARCHED_SIZES:
            return None
        automatic = self.replaced(start="auto", method="auto", max_iterations=None)
        return best_routes(automatic.request())[0]

    @lazy
    def n_points(self) -> int:
        """N or, for a search among several sizes, the least that it tries."""
        if self.n is not None:
            return self.n
        if self.size in sizes.SEARCHED_SIZES:
            return self.route.n_points
        return planned_size(self.request()) if self.start in START_LABELS else self.route.n_points

    def problem(self, method: str | None = None, points: PointSource | None = None) -> Problem:
        """Return one method's run, from these points or from the chosen start."""
        is_own = points is None and method in (None, self.method)
        return (self.route.problem if is_own else None) or one_run(self.request(method, points))

    def extras(self, n_points: int) -> Extras:
        """Return the columns that the kept or given points hand on to a run's points."""
        if self.kept:
            return carried_columns(self.request(), n_points)
        return self.given.extras if self.given else NO_EXTRAS

    def point_set(self, frame: Frame) -> PointSet:
        """Return a frame of this problem with its weights and its columns."""
        points = as_point_set(frame.points, frame.weights)
        return replace(points, extras=self.extras(len(points)))

    def check_limits(self) -> None:
        """Refuse a value that no other setting could make usable."""
        check_whole("On this page the degree t", self.t, 1, PAGE_MAX_DEGREE)
        for label, value, most in (
            ("the number of points N", self.n, PAGE_MAX_POINTS),
            ("the iteration limit", self.max_iterations, PAGE_MAX_ITERATIONS),
        ):
            if value is not None:
                check_whole(f"On this page {label}", value, 1, most)
        method = self._solver_method("algorithm1")
        Request(degree=self.t, method=method, seed=self.seed, tolerance=self.tol)

    def _solver_method(self, name: str) -> str | OwnMethod:
        if name == "algorithm1":
            given = {ALGORITHM1_ARGUMENTS[key]: getattr(self, key) for key in ALGORITHM1_ARGUMENTS}
            return tdesign.Algorithm1(**{key: v for key, v in given.items() if v is not None})
        if name == "qn-unweighted":
            return tdesign.QuasiNewton(weighted=False)
        return self.own_methods.get(name, name)
