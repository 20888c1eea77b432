"""What the page shows for the sake of a class. None of it changes a run."""

from dataclasses import dataclass, field

from ..scene.globe import HIGHEST_PAINTED_DEGREE, Painting
from .integrands import Integrand, integrand_named


@dataclass(frozen=True, kw_only=True)
class Teaching:
    """Apart from `case`, the fields are named as in a link."""

    lesson: str | None = None
    """The step of the guided lesson, one of `lesson.STEPS`."""
    case: int = field(default=0, compare=False)
    """The case of that step that was opened last, which Restore brings back."""
    function: str | None = None
    """The function that is painted and averaged, one of `INTEGRANDS`."""
    projector: bool = False
    """Whether the type is large, and all but the main panels are left out."""

    def integrand(self, degree: int) -> Integrand | None:
        return integrand_named(self.function, degree) if self.function else None

    def painting(self, degree: int) -> Painting | None:
        """The function as paint, unless it is too fine for the globe's mesh."""
        integrand = self.integrand(degree)
        if integrand is None or (integrand.degree or 0) > HIGHEST_PAINTED_DEGREE:
            return None
        # These swing more steeply than an error field of their degree, so their mesh is finer.
        fineness = (integrand.degree or 0) + 10
        return Painting(f"f: {integrand.title.lower()}", integrand.values, fineness)
