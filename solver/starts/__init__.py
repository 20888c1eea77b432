"""The registry of starts, which supplies the choices for flags, menus and page addresses."""

from ..symmetry.counting import Plan
from .extremal import Extremal, is_at_hand
from .icosahedral import Icosahedral
from .named import Fibonacci, LightlyPerturbed, NamedStart, Perturbed, Spiral, Uniform

STARTS: dict[str, NamedStart] = {
    start.name: start
    for start in (
        Extremal(),
        Icosahedral(),
        Perturbed(),
        LightlyPerturbed(),
        Fibonacci(),
        Spiral(),
        Uniform(),
    )
}
START_LABELS = {"auto": "Automatic"} | {name: start.label for name, start in STARTS.items()}
START_NAMES = tuple(START_LABELS)


def automatic_start(degree: int, plan: Plan) -> NamedStart:
    """Choose an extremal system if one suits and takes no time, and otherwise a lattice."""
    suits = plan.n_free == plan.n_points and plan.is_roomy(degree)
    return Extremal() if suits and is_at_hand(plan.n_points) else Perturbed()
