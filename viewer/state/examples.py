"""The one-click examples."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from solver.sizes import SEARCHED_SIZES

from ..scene.model import FEW_POINTS, SMALL_SET, Display
from .editing import with_size_named
from .settings import EDITABLE, PROBLEM_SETTINGS, Settings


@dataclass(frozen=True)
class Example:
    label: str
    """The text of its button in the header. If empty, only the lesson leads to the example."""
    title: str
    lesson: str
    """A sentence or two on what to watch. It must be true both before and after the run."""
    values: dict[str, Any]
    """Arguments of `Settings`. Its solver settings are reset when the user changes the problem."""
    display: Display
    invitation: str = ""
    """What to try next. A recording leaves it out, since nothing can be changed there."""
    sequel: str | None = None
    """The example that this one's text suggests next. Typing its degree and N opens it."""


_SMALL = Display(trails=True, arrows=True, field="magnified")

EXAMPLES = {
    "tetrahedron": Example(
        "Tetrahedron",
        "Four points become a tetrahedron",
        "The points slide from amber, where they crowd, towards teal. When the paint "
        "is gone, they average every polynomial of degree 2 exactly.",
        # A residual of 1e-8 is a cost A of 1e-16, where Xiao and An stop.
        {"t": 2, "n": 4, "method": "algorithm1", "start": "paper", "tol": 1e-8},
        Display(ghost=True, trails=True, arrows=True, field="magnified"),
    ),
    "icosahedron": Example(
        "Icosahedron",
        "Twelve random points find the icosahedron",
        "Nothing asks these points for symmetry, only to average polynomials of degree 5. "
        "Watch the hull's ragged faces even out into twenty equal triangles.",
        {"t": 5, "n": 12, "method": "bb", "start": "random"},
        _SMALL,
    ),
    "trap": Example(
        "A trap",
        "Stationary, but not a design",
        "The icosahedron's start again, but a method that follows A itself slides into a hollow. "
        "The gradient dies away while A levels off and the paint stays.",
        {"t": 5, "n": 12, "method": "qn-unweighted", "start": "random"},
        _SMALL,
        invitation="A new seed may escape.",
    ),
    "too-few": Example(
        "Too few points",
        "Nine points cannot make a 4-design",
        "Nine is the lower bound for degree 4, but no set attains it, so every start stalls. "
        "See where A levels off.",
        {"t": 4, "n": 9, "method": "qn-unweighted", "start": "random"},
        _SMALL,
        invitation="Then raise N to 12 and play again.",
        sequel="twelve",
    ),
    "l10": Example(
        "t = 10",
        "The paper's first row: 121 points, degree 10",
        "An extremal start is so even that the points barely move, yet A falls by thirteen orders "
        "of magnitude. The marks on the curve are steps that failed their test and were replaced.",
        {"t": 10, "n": 121, "method": "algorithm1", "start": "extremal", "tol": 3e-8},
        Display(numbers=False, arrows=True, field="magnified"),
    ),
    "l50": Example(
        "BB against quasi-Newton",
        "Barzilai-Borwein against quasi-Newton at t = 50",
        "Both leave the same 2,601 points: one curve jumps about, the other falls steadily. "
        "See how alike the two results are.",
        {
            "t": 50,
            "n": 2601,
            "method": "algorithm1",
            "compare": "qn-unweighted",
            "start": "extremal",
            "tol": 1e-6,
        },
        Display(),
        invitation="Plot the curves against seconds as well.",
    ),
    "l127": Example(
        "t = 127",
        "The paper's largest design: 16,384 points",
        "This design took the paper 23 hours; fast transforms and weighted degrees make it brief. "
        "After the run, the colours show how far each point had to move: zoom in on them.",
        {"t": 127, "n": 16384, "method": "bb", "start": "extremal"},
        Display(colour="moved"),
    ),
    "t300": Example(
        "t = 300",
        "The theorem, far beyond the paper's table",
        "A third more points than the theorem needs keep the least singular value far from zero. "
        "Once the design is found, the spectrum follows and decides the theorem.",
        {"t": 300, "size": "conditioned"},
        Display(),
    ),
    "lattice": Example(
        "A lattice",
        "A folded lattice becomes a design within ten steps",
        "A triangular lattice on the icosahedron is almost a design already. Its cells stay "
        "regular as their areas even out, and the singular values at the end are nearly all alike.",
        {"t": 70, "size": "conditioned", "method": "bb", "start": "icosahedral"},
        Display(cells=True, filled=True, colour="area", colour_range=(0.9, 1.1)),
    ),
    "weights": Example(
        "With weights",
        "32 weighted points reach degree 9",
        "The smallest known 9-design has 48 points. Here the weights move too, shown as colours, "
        "and 32 points are enough: they end as 12 light ones and 20 heavy ones.",
        {"t": 9, "n": 32, "with_weights": True, "method": "qn", "start": "perturbed"},
        Display(numbers=False, colour="weight", trails=True, point_size=1.4),
    ),
    "averages": Example(
        "",
        "Sixty-four random points become a 6-design",
        "At the end they average every polynomial of degree 6 exactly.",
        {"t": 6, "n": 64, "method": "bb", "start": "random"},
        Display(numbers=False, hull=False, field="magnified"),
        invitation="Choose a function to average, and watch its error fall.",
    ),
    "equator": Example(
        "",
        "Sixteen points on the equator",
        "They are stationary, and enough for the theorem, but a singular value is zero.",
        {"t": 2, "n": 16, "method": "bb", "start": "equator"},
        Display(numbers=False, hull=False, trails=True, field="magnified"),
        invitation="Drag one off the equator, and the method can move them.",
    ),
    "spread": Example(
        "",
        "Sixteen points to which the theorem applies",
        "They come to rest with every singular value positive, so they are a design.",
        {"t": 2, "n": 16, "method": "bb", "start": "spiral"},
        Display(numbers=False, hull=False, trails=True, field="magnified"),
    ),
    "twelve": Example(
        "",
        "Twelve points can make a 4-design",
        "They have fewer unknowns than degree 4 has conditions, yet A falls all the way.",
        {"t": 4, "n": 12, "method": "qn-unweighted", "start": "random"},
        _SMALL,
    ),
}
OPENING_EXAMPLE = "tetrahedron"


@cache
def example_settings(name: str) -> Settings:
    values = EXAMPLES[name].values
    settings = with_size_named(Settings(**values))
    return settings.replaced(example=name, inherited=frozenset(values) - set(PROBLEM_SETTINGS))


def example_of(settings: Settings) -> str | None:
    """Return the name of the example that these settings came from, or None if any was changed."""
    if settings.example is None:
        return None
    pure = example_settings(settings.example)
    is_same = all(getattr(pure, name) == getattr(settings, name) for name in EDITABLE)
    return settings.example if is_same else None


def sequel_of(before: Settings, after: Settings) -> Settings | None:
    """Return the settings of the `sequel` of `before`'s example, if `after` is that problem."""
    name = example_of(before)
    if name is None or (sequel := EXAMPLES[name].sequel) is None:
        return None
    following = example_settings(sequel)
    is_same = all(getattr(following, each) == getattr(after, each) for each in PROBLEM_SETTINGS)
    return following if is_same else None


def usual_display(settings: Settings) -> Display:
    """Return the default display options for these settings."""
    if settings.example:
        return EXAMPLES[settings.example].display
    given, is_few = settings.given, settings.n_points <= FEW_POINTS
    if given and given.values:
        return Display(colour="values", numbers=False, hull=False)
    if settings.with_weights or (given and given.frame.weights is not None):
        return Display(colour="weight", numbers=False)
    if settings.start == "file":
        return Display(colour="plain" if settings.n_points <= SMALL_SET else "spacing")
    if settings.symmetry not in ("auto", "C1", "Ci"):
        return Display(axes=True, colour="orbit", numbers=False)
    is_painted = settings.n_points <= SMALL_SET and settings.size not in SEARCHED_SIZES
    # The trails of many points, or of a long search, would only clutter the 3D view.
    trails = is_few and settings.size_on_show == "theorem"
    return Display(trails=trails, numbers=is_few, field="magnified" if is_painted else "off")
