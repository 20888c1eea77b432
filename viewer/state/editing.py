"""How the other settings adjust when the user changes one, and which choices the menus offer."""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations
from typing import Any

from solver import sizes
from solver.problem import planned_size
from tdesign import InputError, Result

from .budget import PAGE_MAX_DEGREE
from .given import Given
from .settings import (
    GIVEN_STARTS,
    PROBLEM_SETTINGS,
    SIZE_LABELS,
    SOLVER_SETTINGS,
    STARTS,
    SYMMETRIES,
    Settings,
)

_FREE_SIZES = ("auto", "efficient", "fewest")
"""The Size menu's choices when weights are optimised too, or the user holds points in place."""


def rounded_up(settings: Settings) -> Settings:
    """Return a copy with N rounded up to a count that the symmetry and the start allow."""
    return settings.replaced(n=planned_size(settings.request())) if settings.n else settings


def _without_algorithm1(settings: Settings) -> Settings:
    names = [name for name in ("method", "compare") if getattr(settings, name) == "algorithm1"]
    return settings.replaced(**{name: getattr(Settings, name) for name in names})


_CONCESSIONS: dict[str, Callable[[Settings], Settings]] = {
    "start": lambda settings: settings.replaced(start="auto"),
    "symmetry": lambda settings: settings.replaced(symmetry="auto"),
    "size": lambda settings: settings.replaced(size="efficient", n=None),
    "n": lambda settings: settings.replaced(n=None),
    "round": rounded_up,
    "method": _without_algorithm1,
}
_GIVING_WAY = {
    "t": ("start", "n"),
    "size": ("start", "symmetry"),
    "symmetry": ("start", "round", "size"),
    "with_weights": ("method",),
    "start": ("symmetry", "round"),
}
"""For each edited setting, the `_CONCESSIONS` that may be applied to make its new value valid."""


def edited(settings: Settings, name: str, value: Any) -> Settings:
    """Return a copy with one setting changed, and the others adjusted to be compatible with it."""
    changed = settings.replaced(**{name: value}, inherited=settings.inherited - {name})
    changed.check_limits()
    changed = _following(changed, name, settings)
    if any(getattr(changed, each) != getattr(settings, each) for each in PROBLEM_SETTINGS):
        defaults = {each: getattr(Settings, each) for each in changed.inherited}
        changed = changed.replaced(**defaults, example=None, inherited=frozenset())
    if changed.has_given_start:
        changed = _without_algorithm1(changed) if changed.with_weights else changed
        return changed.replaced(finds_degree=False) if name == "t" else changed
    changed = changed.replaced(given=None, finds_degree=False)
    if changed.start == "icosahedral" and name == "n":
        changed = rounded_up(changed)
    return with_size_named(_made_usable(changed, _GIVING_WAY.get(name, ())))


def automatic(settings: Settings) -> Settings:
    """Return a copy that leaves all of the `SOLVER_SETTINGS` to the solver."""
    defaults = {name: getattr(Settings, name) for name in SOLVER_SETTINGS}
    changed = edited(settings, "start", "auto")
    return changed.replaced(**defaults, example=None, inherited=frozenset())


def inspecting(given: Given, degree: int | None = None) -> Settings:
    """Return the settings that display the given points and use them as the start of a run."""
    tolerance = None
    if isinstance(given.subject, Result):
        degree, tolerance = degree or given.subject.degree, given.subject.tolerance
    return Settings(
        t=min(degree or 1, PAGE_MAX_DEGREE),
        n=len(given.frame.points),
        with_weights=given.is_meant_as_rule,
        start="file",
        tol=tolerance,
        given=given,
        finds_degree=degree is None,
    )


def keeping(given: Given, degree: int) -> Settings:
    """Return the settings that hold the given points fixed and add few more to make a design."""
    return Settings(t=degree, kept=given, size="efficient")


def with_size_named(settings: Settings) -> Settings:
    """Replace an explicit N by the equivalent named size, so that N changes with the degree."""
    if settings.has_free_sizes or settings.has_given_start or settings.start == "icosahedral":
        return settings
    degree, group = settings.t, settings.group
    if settings.size == "theorem" or settings.n == sizes.theorem_size(degree, group):
        return settings.replaced(n=None, size="auto")
    if sizes.is_tabulated(group) and settings.n == sizes.efficient_size(degree, group):
        return (
            settings if settings.start == "paper" else settings.replaced(n=None, size="efficient")
        )
    return settings


def with_n(settings: Settings, n_points: int) -> Settings:
    """Return a copy with an explicit N. The size "antipodal" is carried over as a symmetry."""
    symmetry = settings.group.name if settings.size == "antipodal" else settings.symmetry
    return settings.replaced(n=n_points, size="auto", symmetry=symmetry)


def menus(settings: Settings) -> dict[str, dict[str, str]]:
    """Return the labels, by value, of the menus whose choices depend on the other settings."""
    own = [settings.start] if settings.has_given_start else ["file"] if settings.kept else []
    methods = dict(settings.method_labels)
    if settings.with_weights and "algorithm1" not in settings.methods:
        del methods["algorithm1"]  # Xiao and An define Algorithm 1 for equal weights only.
    return {
        "size": _size_menu(settings),
        "symmetry": SYMMETRIES
        | {settings.symmetry: SYMMETRIES.get(settings.symmetry, settings.symmetry)},
        "start": {name: GIVEN_STARTS[name] for name in own} | STARTS,
        "method": methods,
        "compare": {"none": "Nothing"} | methods,
    }


def _size_menu(settings: Settings) -> dict[str, str]:
    """Label each choice in the Size menu with the number of points that it gives.

    A size with fewer points than "Fewest" is left out, since no such design is known.
    """
    offered = _FREE_SIZES if settings.has_free_sizes else sizes.SIZE_LABELS
    labels = {"custom": "Custom"} if settings.n is not None else {}
    fewest = _promised_size(settings, "fewest") or 0
    # For an untabulated symmetry N is only a lower bound, since it may admit no design.
    is_tabulated = sizes.is_tabulated(settings.group) and not settings.has_free_sizes
    for name, label in SIZE_LABELS.items():
        if name not in (*offered, settings.size_on_show):
            continue
        n_points = _promised_size(settings, name)
        if n_points and n_points >= fewest:
            sign = "≥" if name in ("efficient", "antipodal") and not is_tabulated else "="
            labels[name] = f"{label}: N {sign} {n_points:,}"
        elif n_points is None or name == settings.size_on_show:
            labels[name] = f"{label}: by a search"
    return labels


def _promised_size(settings: Settings, size: str) -> int | None:
    with suppress(InputError):
        if size not in sizes.SEARCHED_SIZES:
            return edited(settings, "size", size).n_points
        route = settings.replaced(size=size, n=None).best_route
        return None if route is None or route.goal else route.n_points
    return None


def _following(settings: Settings, name: str, before: Settings) -> Settings:
    """Apply the adjustments that always follow an edit of `name`, even if it is valid as it is."""
    has_own_size = settings.start == "paper" or settings.has_given_start
    free = settings.replaced(start="auto") if has_own_size else settings
    match name:
        case "n":
            return with_n(free, settings.n) if settings.n else free
        case "size" if settings.size == "custom":
            return with_n(before, before.n_points)
        case "size":
            return free.replaced(n=None)
        case "start" if settings.start == "file" and settings.kept:
            return inspecting(settings.kept, settings.t)
        case "start" if settings.start == "paper":
            return settings.replaced(t=2, n=4, size="auto", symmetry="auto", kept=None)
        case "t" if not settings.has_given_start and (settings.example or settings.kept):
            return free.replaced(n=None)
        case "with_weights" if not settings.has_given_start:
            size = {"even": "fewest"}.get(settings.size, settings.size)
            sized = free.replaced(n=None) if settings.example else settings
            return sized.replaced(size=size if size in _FREE_SIZES else "auto")
    return settings


def _made_usable(settings: Settings, concessions: tuple[str, ...]) -> Settings:
    """Apply the fewest `concessions` that make the settings valid. If none do, change nothing."""
    for count in range(len(concessions) + 1):
        for chosen in combinations(concessions, count):
            with suppress(InputError):
                usable = settings
                for name in chosen:
                    usable = _CONCESSIONS[name](usable)
                if usable.route:
                    return usable
    return settings
