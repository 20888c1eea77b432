"""How the other settings follow when the user changes one, and which choices the menus offer."""

from contextlib import suppress
from typing import Any

from solver import sizes
from tdesign import InputError, Result

from .budget import PAGE_MAX_DEGREE
from .given import Given
from .settings import (
    GIVEN_STARTS,
    PROBLEM_SETTINGS,
    SEARCHED_SIZES,
    SIZE_LABELS,
    SOLVER_SETTINGS,
    STARTS,
    Settings,
)

_FREE_SIZES = ("auto", "efficient", "fewest")
"""These sizes are offered for a rule with weights, and around kept points."""


def edited(settings: Settings, name: str, value: Any) -> Settings:
    """Return a copy with one setting changed, and with the others following where they must."""
    changed = settings.replaced(**{name: value}, inherited=settings.inherited - {name})
    changed.check_limits()
    changed = _following(changed, name)
    if any(getattr(changed, each) != getattr(settings, each) for each in PROBLEM_SETTINGS):
        defaults = {each: getattr(Settings, each) for each in changed.inherited}
        is_resized = defaults.get("start") and changed.size in SIZE_LABELS
        changed = changed.replaced(**defaults, example=None, inherited=frozenset())
        if is_resized:  # The example's start may have rounded N up.
            changed = changed.replaced(n=changed.n_for(changed.size))
    if not changed.has_given_start:
        return changed.replaced(given=None, finds_degree=False)
    return changed.replaced(finds_degree=False) if name == "t" else changed


def automatic(settings: Settings) -> Settings:
    """Return a copy that leaves all of the `SOLVER_SETTINGS` to the solver."""
    defaults = {name: getattr(Settings, name) for name in SOLVER_SETTINGS}
    changed = edited(settings, "start", "auto")
    return changed.replaced(**defaults, example=None, inherited=frozenset())


def inspecting(given: Given, degree: int | None = None) -> Settings:
    """Return the settings that show these points, and that let Play set out from them."""
    tolerance = None
    if isinstance(given.subject, Result):
        degree, tolerance = degree or given.subject.degree, given.subject.tolerance
    return Settings(
        t=min(degree or 1, PAGE_MAX_DEGREE),
        n=len(given.frame.points),
        size="custom",
        with_weights=given.is_meant_as_rule,
        start="file",
        tol=tolerance,
        given=given,
        finds_degree=degree is None,
    )


def keeping(given: Given, degree: int) -> Settings:
    """Return the settings that search for a design with few points added to these."""
    return _sized(Settings(t=degree, kept=given), "efficient")


def with_size_named(settings: Settings) -> Settings:
    """Return a copy whose `size` is the name of its number of points, if a name promises that."""
    if settings.size == "antipodal" and settings.symmetry == "auto":
        if settings.n == settings.n_for("antipodal"):
            return settings
        return with_size_named(settings.replaced(size="custom", symmetry="Ci"))
    is_usual = not (_has_free_sizes(settings) or settings.start in ("icosahedral", "file"))
    name = sizes.size_name(settings.t, settings.group, settings.n) if is_usual else None
    return settings.replaced(size=name or "custom")


def menus(settings: Settings) -> dict[str, dict[str, str]]:
    """Return the labels, by value, of the menus whose choices depend on the other settings."""
    offered = _FREE_SIZES if _has_free_sizes(settings) else list(SIZE_LABELS)[1:]
    size_labels = {"custom": "Custom"} if settings.size == "custom" else {}
    for name in SIZE_LABELS:
        if name in offered or name == settings.size:
            size_labels[name] = f"{SIZE_LABELS[name]}{_size_in_words(settings, name)}"
    own = [settings.start] if settings.has_given_start else ["file"] if settings.kept else []
    methods = dict(settings.method_labels)
    if settings.with_weights and "algorithm1" not in settings.methods:
        del methods["algorithm1"]  # It is kept as the paper prints it, with equal weights.
    return {
        "size": size_labels,
        "start": {name: GIVEN_STARTS[name] for name in own} | STARTS,
        "method": methods,
        "compare": {"none": "Nothing"} | methods,
    }


def _size_in_words(settings: Settings, size: str) -> str:
    if size in SEARCHED_SIZES and not settings.catalogue_entry(size):
        return ": by a search"
    is_tabulated = settings.symmetry in ("auto", "C1", "Ci") and not _has_free_sizes(settings)
    # Otherwise the first size that counting allows may hold no design.
    sign = "≥" if size in ("efficient", "antipodal") and not is_tabulated else "="
    with suppress(InputError):
        return f": N {sign} {settings.n_for(size):,}"
    return ""


def usual_size(has_free_sizes: bool) -> str:
    """Return the size to take if none is chosen. The theorem's is only for plain designs."""
    return "auto" if has_free_sizes else "theorem"


def _has_free_sizes(settings: Settings) -> bool:
    return settings.with_weights or settings.kept is not None


def _following(settings: Settings, name: str) -> Settings:
    if name == "start":
        return _following_start(settings)
    if name == "size" and settings.size != "custom":
        return _sized(settings, settings.size)
    if settings.has_given_start and name != "n":
        return with_size_named(settings) if name in PROBLEM_SETTINGS else settings
    if name == "with_weights":
        return _following_weights(settings)
    if name == "t":
        is_stale = settings.example or settings.n < sizes.fewest_points(settings.t)
        if settings.size != "custom" or is_stale or settings.kept:
            return _sized(settings, _named_size(settings))
    if name == "symmetry":
        return _following_symmetry(settings)
    if name == "n" and settings.start == "icosahedral" and "start" not in settings.inherited:
        return _rounded_up(settings)
    return with_size_named(_with_free_start(settings)) if name in ("t", "n") else settings


def _following_start(settings: Settings) -> Settings:
    if settings.start == "file" and settings.kept:
        return inspecting(settings.kept, settings.t)
    if settings.start == "paper":
        return settings.replaced(t=2, n=4, size="custom", symmetry="auto", kept=None)
    if settings.has_given_start:
        return with_size_named(settings) if settings.size in SEARCHED_SIZES else settings
    if settings.start == "icosahedral":
        size = "efficient" if settings.size in ("antipodal", *SEARCHED_SIZES) else settings.size
        symmetry = "I" if settings.symmetry == "I" else "auto"
        settings = settings.replaced(symmetry=symmetry, size=size)
    if settings.size != "custom":
        return _sized(settings, settings.size)
    return _rounded_up(settings) if settings.start == "icosahedral" else settings


def _following_weights(settings: Settings) -> Settings:
    if settings.with_weights:  # Algorithm 1 is kept as the paper prints it, with equal weights.
        refused = [
            name for name in ("method", "compare") if getattr(settings, name) == "algorithm1"
        ]
        settings = settings.replaced(**{name: getattr(Settings, name) for name in refused})
    if settings.size == "custom" and not settings.example:
        return settings
    if settings.size in SEARCHED_SIZES:
        return _sized(settings, "fewest")
    usual = usual_size(_has_free_sizes(settings))
    return _sized(settings, "efficient" if settings.size == "efficient" else usual)


def _following_symmetry(settings: Settings) -> Settings:
    group = sizes.chosen_group(settings.chosen_symmetry)
    if settings.start == "icosahedral" and settings.symmetry not in ("auto", "I"):
        settings = settings.replaced(start="auto")
    if settings.size == "antipodal" and settings.chosen_symmetry and not group.has_inversion:
        return _sized(settings, "efficient")
    if settings.size != "custom":
        return _sized(settings, settings.size)
    return _rounded_up(_with_free_start(settings))


def _named_size(settings: Settings) -> str:
    if settings.size != "custom":
        return settings.size
    return usual_size(_has_free_sizes(settings))


def _rounded_up(settings: Settings) -> Settings:
    return with_size_named(settings.replaced(n=settings.n_for(settings.n)))


def _sized(settings: Settings, size: str) -> Settings:
    changed = _with_free_start(settings.replaced(size=size))
    if size == "even":
        changed = changed.replaced(with_weights=False)
    if size in ("antipodal", *SEARCHED_SIZES) and changed.start == "icosahedral":
        changed = changed.replaced(start="auto")
    if size == "antipodal" and not sizes.chosen_group(changed.chosen_symmetry).has_inversion:
        changed = changed.replaced(symmetry="auto")
    return changed.replaced(n=changed.n_for(size))


def _with_free_start(settings: Settings) -> Settings:
    """Replace a start that has a size of its own."""
    fixes_size = settings.start == "paper" or settings.has_given_start
    return settings.replaced(start="auto") if fixes_size else settings
