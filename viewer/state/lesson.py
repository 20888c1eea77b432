"""The guided lesson. Tests check the claims in its text against what the page computes."""

from dataclasses import dataclass, replace
from typing import Literal

from .examples import example_of
from .integrands import INTEGRANDS
from .settings import Settings

Panel = Literal["sphere", "averages", "curves", "step", "spectrum", "verdict"]


@dataclass(frozen=True)
class Case:
    """One of the problems that a step shows."""

    example: str
    watch: str
    """What to do, and what will be seen."""
    label: str = ""
    """The text of its button, if the step has several cases."""


@dataclass(frozen=True)
class LessonStep:
    title: str
    idea: str
    points_at: Panel
    cases: tuple[Case, ...]
    function: str | None = None
    """The key in `INTEGRANDS` that the step opens with. If set, the step visits the others too."""
    single_steps: int = 0
    """How many iterations the presenter steps through one by one. With 0 the run is played."""

    def case_of(self, settings: Settings) -> Case | None:
        """Return the case with these settings, or None if the user has changed them."""
        return next((case for case in self.cases if case.example == example_of(settings)), None)


STEPS = {
    "tetrahedron": LessonStep(
        "Four points become a tetrahedron",
        "A t-design is a set of points whose plain average is right for every polynomial up to "
        "degree t. These four are no 2-design yet: the paint is amber where they crowd and teal "
        "where they are missing.",
        "sphere",
        (
            Case(
                "tetrahedron",
                "The points slide from amber towards teal, and end as a regular tetrahedron. The "
                "paint is magnified as the error shrinks: read its scale.",
            ),
        ),
    ),
    "averages": LessonStep(
        "What a design is for",
        "The paint is now a function f, and we want its average over the whole sphere. We may "
        "sample it at only 64 points, all with the same weight. Where should they go?",
        "averages",
        (
            Case(
                "averages",
                "As the points become a 6-design, they get a polynomial of degree 6 right to every "
                "decimal shown, and the lattice only to 2. Then choose degree 7, which they miss, "
                "and the bump, where they come closest of the three.",
            ),
        ),
        function="degree-t",
    ),
    "objective": LessonStep(
        "What A measures",
        "One number tests all polynomials at once. Of those up to degree t with a mean square of "
        "1, take the one that the points average worst: A is the square of its error. So A is "
        "zero exactly for a design.",
        "curves",
        (
            Case(
                "icosahedron",
                "A falls from 3.5 to below the tolerance, and twelve random points become an "
                "icosahedron. Nothing asked them for symmetry.",
            ),
        ),
    ),
    "barzilai-borwein": LessonStep(
        "A Barzilai-Borwein step",
        "The arrows say which way is downhill, but not how far to go. Barzilai-Borwein takes the "
        "length from how the gradient changed over the last step, and Algorithm 1 keeps it if A "
        "lands inside a window.",
        "step",
        (
            Case(
                "tetrahedron",
                "The first step can only guess: length 1 overshoots, and is halved. The second "
                "has learnt from it, proposes 0.408, and is kept. At step 8, A even rises.",
            ),
        ),
        single_steps=8,
    ),
    "trap": LessonStep(
        "A trap",
        "A method that only walks downhill stops wherever the ground is level. Such points are "
        "stationary. Every design is stationary, but is every stationary set a design?",
        "curves",
        (
            Case(
                "trap",
                "The gradient, in the lower plot, dies away, while A stays at 0.24 and the paint "
                "remains. These points are stationary, and no design.",
                "The trap",
            ),
            Case(
                "icosahedron",
                "From the same start the method Weighted BB misses the hollow. Both curves fall.",
                "The way round",
            ),
        ),
    ),
    "singular-values": LessonStep(
        "Singular values tell them apart",
        "At stationary points the slope of the error field vanishes. If the least singular value "
        "is positive, no polynomial of degree t + 1 can hide between the points, so the slope is "
        "zero everywhere: a design. That takes N ≥ (t+2)², more than the last trap had.",
        "spectrum",
        (
            Case(
                "equator",
                "Here is a trap with enough points: nothing moves, yet A is 1.25. The height z is "
                "zero at all of them, and 9 of the 16 singular values are zero.",
                "On the equator",
            ),
            Case(
                "spread",
                "These 16 also come to rest, but with every singular value positive. By the "
                "theorem of Xiao and An they are a 2-design.",
                "Spread out",
            ),
        ),
    ),
    "too-few": LessonStep(
        "Too few points",
        "Degree 4 sets 24 conditions. Nine points have 18 coordinates, and 3 of those only turn "
        "the whole set. A general bound asks for at least nine points, yet it is known that "
        "nine are too few.",
        "curves",
        (
            Case(
                "too-few",
                "A levels off at 0.17. This is no bad luck, and no other start would reach zero.",
                "9 points",
            ),
            Case(
                "twelve",
                "Twelve points have only 21 unknowns, yet A falls all the way: symmetry meets "
                "some conditions for free.",
                "12 points",
            ),
        ),
    ),
    "t127": LessonStep(
        "The paper's largest design",
        "The same idea, with 16,384 points and 16,383 conditions. Xiao and An report 23 hours "
        "for it. Here fast transforms compute A, and weights on the degrees shorten the way down.",
        "verdict",
        (
            Case(
                "l127",
                "The verdict: a 127-design, checked without the solver. The colours show how "
                "far each point moved: less than the distance to its neighbour.",
            ),
        ),
    ),
}
"""Shared links contain these keys, so never rename them."""


@dataclass(frozen=True)
class Place:
    """A step of the lesson, one of its cases, and the function that is averaged."""

    name: str
    case: Case
    function: str | None

    @classmethod
    def at(cls, name: str, case: int = 0) -> "Place":
        return cls(name, STEPS[name].cases[case], STEPS[name].function)

    @property
    def step(self) -> LessonStep:
        return STEPS[self.name]

    @property
    def query(self) -> str:
        """The URL query string that opens this place in the lesson."""
        example = "" if self.case is self.step.cases[0] else f"&example={self.case.example}"
        function = "" if self.function == self.step.function else f"&function={self.function}"
        return f"lesson={self.name}{example}{function}"

    def neighbour(self, by: int, *, by_function: bool = False) -> "Place | None":
        """Return the next case (1) or the one before (-1), or None at an end of the lesson."""
        route = all_places()
        here = self if by_function and self in route else replace(self, function=self.step.function)
        if not by_function:
            route = [place for place in route if place.function == place.step.function]
        index = route.index(here) + by
        return route[index] if 0 <= index < len(route) else None


def all_places() -> list[Place]:
    """Return every case of every step, in order, with each function that its step averages."""
    return [
        Place(name, case, function)
        for name, step in STEPS.items()
        for case in step.cases
        for function in (dict.fromkeys([step.function, *INTEGRANDS]) if step.function else [None])
    ]
