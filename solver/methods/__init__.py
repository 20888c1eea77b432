"""The registry of methods. Flags, menus and links follow from it."""

from ..symmetry.counting import Plan
from .algorithm1 import Algorithm1
from .barzilai_borwein import BarzilaiBorwein
from .newton import Newton
from .protocol import Method
from .quasi_newton import QuasiNewton

METHODS: dict[str, Method] = {
    method.name: method for method in (BarzilaiBorwein(), Algorithm1(), QuasiNewton(), Newton())
}
METHOD_LABELS = {"auto": "Automatic"} | {name: method.label for name, method in METHODS.items()}
METHOD_NAMES = tuple(METHOD_LABELS)


def automatic_method(degree: int, plan: Plan) -> Method:
    """Gradient steps where they converge soon, and Newton's for few points."""
    return BarzilaiBorwein() if plan.is_roomy(degree) else Newton()
