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
"""The starts that use the user's own points, which a link cannot restore."""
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
"""These settings say how the solver looks for the design."""
EDITABLE = (*PROBLEM_SETTINGS, "seed", *SOLVER_SETTINGS)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The user's choices, which no run changes. The `EDITABLE` fields are also URL parameters."""

    t: int = 10
    n: int | None = None
    """The number of points, or None to derive it from `size`."""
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
    """The user's starting points, if `start` is one of `GIVEN_STARTS`."""
    kept: Given | None = None
    """The user's kept points. They come first in the design, and the solver never moves them."""
    finds_degree: bool = False
    """Whether no degree was chosen, so verification finds the highest one that `given` passes."""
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
        """Whether weights move or the user keeps points. No theorem or table gives N for those."""
        return self.with_weights or self.kept is not None

    @property
    def size_on_show(self) -> str:
        """The entry that is selected in the Size menu."""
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
        """The required symmetry group. A search or the start may impose a larger one."""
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
        """Return the solver's `Request`. `method` and `points` override the method and start."""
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
        """What the Play button runs if no points are given. Invalid settings raise `InputError`."""
        if self.compare == "none":
            return watched_route(self.request())
        first, _ = (run_route(one_run(self.request(method))) for method in self.methods)
        return first

    @lazy
    def best_route(self) -> Route | None:
        """The lookup, run or search that `get` uses if `size` is "fewest" or "even"; else None."""
        if self.size not in sizes.SEARCHED_SIZES:
            return None
        automatic = self.replaced(start="auto", method="auto", max_iterations=None)
        return best_routes(automatic.request())[0]

    @lazy
    def n_points(self) -> int:
        """The number of points or, for a search over several N, the smallest that it tries."""
        if self.n is not None:
            return self.n
        if self.size in sizes.SEARCHED_SIZES:
            return self.route.n_points
        return planned_size(self.request()) if self.start in START_LABELS else self.route.n_points

    def problem(self, method: str | None = None, points: PointSource | None = None) -> Problem:
        """Return the `Problem` of one run. `method` and `points` override the method and start."""
        is_own = points is None and method in (None, self.method)
        return (self.route.problem if is_own else None) or one_run(self.request(method, points))

    def extras(self, n_points: int) -> Extras:
        """Return the labels and other columns that a run inherits from the user's points."""
        if self.kept:
            return carried_columns(self.request(), n_points)
        return self.given.extras if self.given else NO_EXTRAS

    def point_set(self, frame: Frame) -> PointSet:
        """Return an iterate's points as a `PointSet`, with their weights and extra columns."""
        points = as_point_set(frame.points, frame.weights)
        return replace(points, extras=self.extras(len(points)))

    def check_limits(self) -> None:
        """Raise `InputError` for a value that is out of range whatever the other settings are."""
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
