"""What the user has asked for, and the rules by which one setting follows another.

The solver owns the menus, the defaults and the limits: a setting that is None or "auto" is left
to it, and `problem` has it settle the rest or refuse them.
"""

from typing import Any, cast

import param

import tdesign
from tdesign import CatalogueResult, InputError
from tdesign.frontend import (
    GROUP_LABELS,
    METHOD_LABELS,
    PAPER_EXAMPLE,
    START_LABELS,
    Group,
    Points,
    Problem,
    check_whole,
    equator,
    pose,
    settle_tolerance,
    sizes,
)

PAGE_MAX_DEGREE = 1_000
PAGE_MAX_POINTS = 2_000_000
PAGE_MAX_ITERATIONS = 100_000
"""These three protect a shared server. The solver itself goes further."""

METHODS = METHOD_LABELS | {"qn-unweighted": "Quasi-Newton on A"}
STARTS = START_LABELS | {"paper": "The paper's four", "equator": "On the equator"}
GIVEN_STARTS = {"file": "Your points", "dragged": "As dragged"}
"""Starts that exist only in the session, so that a link cannot restore them."""
SIZE_LABELS = {name: size.label for name, size in sizes.SIZES.items()} | {"fewest": "Fewest"}
SYMMETRIES = {"auto": "Automatic"} | GROUP_LABELS
ALGORITHM1_ARGUMENTS = {
    "rho": "rho",
    "tau": "tau",
    "eps1": "gradient_tolerance",
    "eps2": "change_tolerance",
}
MEANS = ("method", "compare", "start", "tol", "max_iterations", *ALGORITHM1_ARGUMENTS)
"""The settings that say how to look for a design."""
_SHAPE = ("t", "n", "size", "symmetry")
"""Those that say which design is wanted."""


def menu(labels: dict[str, str]) -> dict[str, str]:
    """Names by their labels, as a Selector takes them."""
    return {label: name for name, label in labels.items()}


def _whole_number(default: int, label: str) -> "param.Integer[int]":
    """A field that is emptied sends None, which must reach the check to be refused in words."""
    return cast("param.Integer[int]", param.Integer(default, allow_None=True, label=label))


def _choice(labels: dict[str, str], label: str) -> "param.Selector[str]":
    return param.Selector(objects=menu(labels), label=label)


class Settings(param.Parameterized):
    """The parameters are named as in a link. To keep them consistent, change them by `edited`."""

    t = _whole_number(10, "Degree t")
    n = _whole_number(sizes.theorem_size(10), "Points N")
    size = _choice(SIZE_LABELS | {"custom": "Custom"}, "Size")
    symmetry = _choice(SYMMETRIES, "Symmetry")
    method = _choice(METHODS, "Method")
    compare = _choice({"none": "Nothing"} | METHODS, "Compare with")
    start = _choice(STARTS | GIVEN_STARTS, "Start")
    seed = _whole_number(0, "Seed")
    tol = param.Number(None, label="Tolerance on √A")
    max_iterations = param.Integer(None, label="Iteration limit")
    rho = param.Number(None, label="Window ρ")
    tau = param.Number(None, label="Fallback τ")
    eps1 = param.Number(None, label="Gradient stop ε₁")
    eps2 = param.Number(None, label="Change stop ε₂")

    example = param.String(None, doc="The example that they began as, while t and N are its.")
    inherited = param.Parameter(frozenset(), doc="The names that it set and the user has not.")

    # What they ask of the solver.

    @property
    def methods(self) -> list[str]:
        return [self.method] if self.compare == "none" else [self.method, self.compare]

    @property
    def has_given_start(self) -> bool:
        return self.start in GIVEN_STARTS

    @property
    def tolerance(self) -> float:
        return settle_tolerance(self.tol, self.t)

    @property
    def chosen_symmetry(self) -> str | None:
        return None if self.symmetry == "auto" else self.symmetry

    @property
    def group(self) -> Group:
        """The symmetry that is demanded. A search may use more."""
        return sizes.chosen_group(self.chosen_symmetry, self.size == "antipodal")

    @property
    def chosen_means(self) -> list[str]:
        """The names of `MEANS` that are not left to the solver."""
        return [name for name in MEANS if getattr(self, name) != Settings.param[name].default]

    def problem(self, method: str | None = None, points: Points | None = None) -> Problem:
        """One run, from these points or else the named start. It is checked, but not begun."""
        if points is None and self.start == "paper":
            points = PAPER_EXAMPLE
        elif points is None and self.start == "equator":
            points = equator(self.n)
        start = self.start
        if start == "auto" and self.size in sizes.SIZES:
            start = sizes.SIZES[self.size].start
        return pose(
            self.t,
            self.n,
            method=self._solver_method(method or self.method),
            start=start if points is None else points,
            seed=self.seed,
            tolerance=self.tol,
            max_iterations=self.max_iterations,
            symmetry=self.group.name,
        )

    def looked_up(self) -> CatalogueResult | None:
        """For the size "fewest", the catalogue's design, if it has one that suits."""
        return self._in_catalogue() if self.size == "fewest" else None

    def check_limits(self) -> None:
        """Refuse a value that no other setting could make usable."""
        check_whole("On this page the degree t", self.t, 1, PAGE_MAX_DEGREE)
        check_whole("On this page the number of points N", self.n, 1, PAGE_MAX_POINTS)
        if self.max_iterations is not None:
            check_whole(
                "On this page the iteration limit", self.max_iterations, 1, PAGE_MAX_ITERATIONS
            )
        method = self._solver_method("algorithm1")
        pose(1, method=method, start="random", seed=self.seed, tolerance=self.tol)

    # Changing them.

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _NAMES}

    def replaced(self, **changes: Any) -> "Settings":
        """A copy with these changes and no others."""
        return Settings(**self.values() | changes)

    def edited(self, name: str, value: Any) -> "Settings":
        """A copy with one setting changed as a person means it: others follow where they must."""
        changed = self.replaced(**{name: value}, inherited=self.inherited - {name})
        changed.check_limits()
        changed = changed._following(name)
        if any(getattr(changed, each) != getattr(self, each) for each in _SHAPE):
            defaults = {each: Settings.param[each].default for each in changed.inherited}
            changed = changed.replaced(**defaults, example=None, inherited=frozenset())
        return changed

    def automatic(self) -> "Settings":
        """A copy that leaves all of `MEANS` to the solver."""
        defaults = {name: Settings.param[name].default for name in MEANS}
        return self.replaced(**defaults, example=None, inherited=frozenset())

    def with_size_named(self) -> "Settings":
        """A copy whose `size` is the name of its number of points, if a name promises just that."""
        if self.size == "antipodal" and self.symmetry == "auto":
            if self.n == self._count("antipodal"):
                return self
            return self.replaced(size="custom", symmetry="Ci").with_size_named()
        return self.replaced(size=sizes.size_name(self.t, self.group, self.n) or "custom")

    def menus(self) -> dict[str, dict[str, str]]:
        """The choices of the Selectors that depend on the other settings."""
        named = {name: f"{SIZE_LABELS[name]}: N = {self._count(name):,}" for name in sizes.SIZES}
        if self.symmetry not in ("auto", "C1", "Ci"):  # The first size to try may hold no design.
            for name in ("efficient", "antipodal"):
                named[name] = named[name].replace("=", "≥")
        entry = self._in_catalogue()
        named["fewest"] = f"Fewest: N = {entry.n_points:,}" if entry else "Fewest: by a search"
        custom = {"custom": "Custom"} if self.size == "custom" else {}
        given = {self.start: GIVEN_STARTS[self.start]} if self.has_given_start else {}
        return {"size": menu(custom | named), "start": menu(given | STARTS)}

    def adopt(self, other: "Settings") -> None:
        """Take another's values and menus in place, so that linked widgets follow."""
        menus = other.menus()
        for name, choices in menus.items():
            # A widget would pick another value of its own if its menu lacked the present one.
            if getattr(other, name) not in self.param[name].objects:
                self.param[name].objects = {"…": getattr(self, name)} | choices
        self.param.update(other.values())
        for name, choices in menus.items():
            if self.param[name].names != choices:
                self.param[name].objects = choices

    def _following(self, name: str) -> "Settings":
        if name == "start" and self.start == "paper":
            return self.replaced(t=2, n=4, size="custom", symmetry="auto")
        if name == "size" and self.size != "custom":
            return self._sized(self.size)
        if self.has_given_start and name != "n":
            return self.with_size_named() if name in _SHAPE or self.size == "fewest" else self
        if name == "t":
            is_stale = self.example or self.n < sizes.fewest_points(self.t)
            if self.size != "custom" or is_stale:
                return self._sized("theorem" if self.size == "custom" else self.size)
        if name == "symmetry":
            return self._with_symmetric_size()
        return self._with_free_start().with_size_named() if name in ("t", "n") else self

    def _with_symmetric_size(self) -> "Settings":
        group = sizes.chosen_group(self.chosen_symmetry, antipodal=False)
        if self.size == "antipodal" and self.chosen_symmetry and not group.has_inversion:
            return self._sized("efficient")
        if self.size != "custom":
            return self._sized(self.size)
        changed = self.replaced(n=sizes.usable_size(self.t, group, self.n))
        return changed._with_free_start().with_size_named()

    def _sized(self, size: str) -> "Settings":
        changed = self.replaced(size=size)._with_free_start()
        if (
            size == "antipodal"
            and not sizes.chosen_group(self.chosen_symmetry, False).has_inversion
        ):
            changed = changed.replaced(symmetry="auto")
        return changed.replaced(n=changed._count(size))

    def _count(self, size: str) -> int:
        """N at this size. For "fewest" without an entry in the catalogue, where a search begins."""
        if size == "fewest" and (entry := self._in_catalogue()):
            return entry.n_points
        group = sizes.chosen_group(self.chosen_symmetry, antipodal=False)
        return sizes.SIZES["efficient" if size == "fewest" else size].n_points(self.t, group)

    def _in_catalogue(self) -> CatalogueResult | None:
        try:
            entry = tdesign.lookup(self.t)
        except InputError:
            return None
        # Between two entries the one above is given, which may be larger than a search would find.
        is_fewest = entry.degree == self.t or entry.n_points <= sizes.efficient_size(self.t)
        return entry if is_fewest and self.symmetry in ("auto", entry.symmetry) else None

    def _with_free_start(self) -> "Settings":
        fixes_size = self.start == "paper" or self.has_given_start
        return self.replaced(start="auto") if fixes_size else self

    def _solver_method(self, name: str) -> str | tdesign.Algorithm1 | tdesign.QuasiNewton:
        if name == "algorithm1":
            given = {ALGORITHM1_ARGUMENTS[key]: getattr(self, key) for key in ALGORITHM1_ARGUMENTS}
            return tdesign.Algorithm1(**{key: v for key, v in given.items() if v is not None})
        return tdesign.QuasiNewton(weighted=False) if name == "qn-unweighted" else name


_NAMES = tuple(name for name in Settings.param if name != "name")
EDITABLE = tuple(name for name in _NAMES if name not in ("example", "inherited"))
