"""What the user asks for. Every front end builds one `Request`, which checks the arguments."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

from . import sizes
from .numerics.sphere import Points
from .support.checks import check_between, check_choice, check_whole
from .support.errors import InputError, Remedy
from .symmetry.groups import Group, group_named

if TYPE_CHECKING:  # A request that the catalogue answers must not load the methods.
    from .methods.protocol import Method
    from .methods.step_rule import StepRule
    from .point_set import PointSet


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """The arguments of `get`, `construct` and `search`, as they were given.

    None or "auto" leaves a choice to the solver. Making a request raises an `InputError` if
    a value is out of range, or if two values contradict each other.
    """

    degree: int
    n_points: int | None = None
    size: str | None = None
    """One of `sizes.SIZE_LABELS`. Only "even" can go with `n_points`."""
    symmetry: str | None = None
    antipodal: bool = False
    with_weights: bool = False
    keep: "PointSet | None" = None
    start: "str | PointSet" = "auto"
    method: "str | Method | StepRule" = "auto"
    seed: int = 0
    tolerance: float | None = None
    max_iterations: int | None = None
    threads: int | None = None
    seconds: float | None = None
    """The most time that a search may take."""

    def __post_init__(self) -> None:
        for name, value in list(self._checked_values()):
            object.__setattr__(self, name, value)
        if self.size and self._has_own_size:
            source = "the start" if self.n_points is None else "its own argument"
            raise InputError(
                f"The size {self.size!r} chooses N, and so does {source}.",
                Remedy("size", omit=True),
            )
        if self.group.order > 1 and self.keep is not None:
            raise InputError(
                "A symmetry would move the kept points onto its axes and orbits.",
                Remedy(self.symmetry_argument, omit=True),
            )

    def replaced(self, **changes: Any) -> "Request":
        """Return a copy with these changes, which is checked again."""
        return replace(self, **changes)

    @property
    def group(self) -> Group:
        """The symmetry group that the points must have. They may turn out to have a larger one."""
        return sizes.chosen_group(self.symmetry, self.antipodal or self.size == "antipodal")

    @property
    def symmetry_argument(self) -> str:
        """The name of the argument that requested the symmetry, for use in error messages."""
        return "symmetry" if self.symmetry else "antipodal" if self.antipodal else "size"

    @property
    def given(self) -> "PointSet | None":
        """The user's own points to start from."""
        return None if isinstance(self.start, str) else self.start

    @property
    def kept(self) -> Points | None:
        return None if self.keep is None else self.keep.points

    @property
    def settled_tolerance(self) -> float:
        return self.tolerance or sizes.default_tolerance(self.degree)

    @property
    def is_automatic(self) -> bool:
        """Whether the request leaves open how the points are found."""
        return self.start == self.method == "auto" and self.max_iterations is None

    def plain_arguments(self) -> dict[str, Any]:
        """Return the non-default arguments that are numbers or strings, by name."""
        values = {each.name: (getattr(self, each.name), each.default) for each in fields(self)}
        return {
            name: value
            for name, (value, default) in values.items()
            if isinstance(value, str | int | float) and value != default
        }

    @property
    def _has_own_size(self) -> bool:
        if self.n_points is not None:
            return self.size != "even"
        return self.given is not None and self.size not in sizes.SEARCHED_SIZES

    def _checked_values(self) -> Iterator[tuple[str, object]]:
        yield "degree", check_whole("The degree t", self.degree, 1, sizes.MAX_DEGREE)
        yield "seed", check_whole("The seed", self.seed, 0)
        yield from ((name, bool(getattr(self, name))) for name in ("antipodal", "with_weights"))
        for name, label, least, most in (
            ("n_points", "The number of points N", 1, sizes.MAX_POINTS),
            ("max_iterations", "The iteration limit", 0, None),
            ("threads", "The thread count", 1, 1024),
        ):
            if (value := getattr(self, name)) is not None:
                yield name, check_whole(label, value, least, most)
        if self.tolerance is not None:
            yield "tolerance", check_between("The tolerance", self.tolerance, 0, 1)
        if self.seconds is not None:
            yield "seconds", check_between("The time budget in seconds", self.seconds, 0, math.inf)
        if self.size is not None:
            check_choice("The size", self.size, sizes.SIZE_LABELS)
        if self.symmetry is not None:
            yield "symmetry", group_named(self.symmetry).name
        if self.method != "auto":
            from .methods import check_method

            check_method(self.method)


def degree_of_order(degree: int | None, order: int | None) -> int | None:
    """Return the degree, which may have been given as an ambisonic order."""
    if order is None:
        return degree
    if degree is not None:
        raise InputError("The degree was chosen in two ways.", Remedy("order", omit=True))
    return 2 * check_whole("The ambisonic order", order, 1, sizes.MAX_DEGREE // 2)
