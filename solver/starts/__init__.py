"""The registry of starts, which supplies the choices for flags, menus and page addresses."""

from ..symmetry.counting import Plan
from .extremal import Extremal
from .icosahedral import Icosahedral
from .named import Fibonacci, LightlyPerturbed, NamedStart, Perturbed, Spiral, Uniform
from .well_conditioned import WellConditioned

STARTS: dict[str, NamedStart] = {
    start.name: start
    for start in (
        WellConditioned(),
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
    """Choose the well-conditioned start if one is shipped for this N, and otherwise a lattice."""
    suits = plan.n_free == plan.n_points and plan.is_roomy(degree)
    shipped = WellConditioned()
    return shipped if suits and shipped.is_shipped(plan.n_points) else Perturbed()
