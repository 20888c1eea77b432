"""The teaching options: the lesson, the averaged function and the projector view."""

from dataclasses import dataclass, field

from ..scene.globe import HIGHEST_PAINTED_DEGREE, Painting
from .integrands import Integrand, integrand_named


@dataclass(frozen=True, kw_only=True)
class Teaching:
    """Options that never change a run. All the fields but `case` are also URL parameters."""

    lesson: str | None = None
    """The step of the guided lesson, one of `lesson.STEPS`."""
    case: int = field(default=0, compare=False)
    """The index of the step's last opened `Case`, which the Restore button brings back."""
    function: str | None = None
    """The function that is painted and averaged, one of `INTEGRANDS`."""
    projector: bool = False
    """Whether to use large text and show only the main panels."""

    def integrand(self, degree: int) -> Integrand | None:
        return integrand_named(self.function, degree) if self.function else None

    def painting(self, degree: int) -> Painting | None:
        """Return the function as a colouring of the globe, or None if its degree is too high."""
        integrand = self.integrand(degree)
        if integrand is None or (integrand.degree or 0) > HIGHEST_PAINTED_DEGREE:
            return None
        # These functions are steep for their degree, so the globe gets a finer mesh for them.
        fineness = (integrand.degree or 0) + 10
        return Painting(f"f: {integrand.title.lower()}", integrand.values, fineness)
