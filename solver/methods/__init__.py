"""The registry of methods, which supplies the choices for flags, menus and page addresses."""

from ..support.checks import check_choice
from ..support.errors import InputError
from ..symmetry.counting import Plan
from .algorithm1 import Algorithm1
from .barzilai_borwein import BarzilaiBorwein
from .newton import Newton
from .protocol import Method
from .quasi_newton import QuasiNewton
from .step_rule import OwnSteps, StepRule

METHODS: dict[str, Method] = {
    method.name: method for method in (BarzilaiBorwein(), Algorithm1(), QuasiNewton(), Newton())
}
METHOD_LABELS = {"auto": "Automatic"} | {name: method.label for name, method in METHODS.items()}
METHOD_NAMES = tuple(METHOD_LABELS)
_MOST_ROWS_FOR_A_RULE = 3000

MethodChoice = str | Method | StepRule


def check_method(choice: MethodChoice) -> Method | None:
    """Return the method that a user's choice stands for, or None for "auto"."""
    if isinstance(choice, type):
        raise InputError(f"The method {choice.__name__} is a class. Pass {choice.__name__}().")
    if isinstance(choice, Method):
        return choice
    if callable(choice):
        return OwnSteps(choice)
    return METHODS.get(check_choice("The method", choice, METHOD_NAMES))


def automatic_method(degree: int, plan: Plan, suits_gradient_steps: bool) -> Method:
    """Choose gradient steps where they converge soon, and otherwise Newton's method.

    With weights, Newton's method is quick only while its matrix is small. Beyond that, L-BFGS
    converges if there are at least 1.2 unknowns per condition.
    """
    if suits_gradient_steps:
        return BarzilaiBorwein()
    is_large_rule = plan.with_weights and plan.matrix_size > _MOST_ROWS_FOR_A_RULE
    return QuasiNewton() if is_large_rule and plan.freedom(degree) >= 1.2 else Newton()
