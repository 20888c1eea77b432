"""The controls of the problem."""

import panel as pn

import tdesign
from tdesign.frontend import DEFAULT_MAX_ITERATIONS

from ..state.settings import ALGORITHM1_ARGUMENTS, MEANS
from ..state.snapshot import Snapshot
from .base import Component
from .widgets import button, control, fold, select


class ProblemControls(Component):
    """A widget for each of the session's settings. Those that differ from Automatic are tinted."""

    style = "controls"

    def build(self) -> pn.Column:
        settings = self.session.settings.param
        whole, real = pn.widgets.IntInput, pn.widgets.FloatInput
        self._controls: dict[str, pn.widgets.Widget] = {
            **{name: control(whole, settings[name]) for name in ("t", "n", "seed")},
            **{
                name: select(settings[name])
                for name in ("size", "symmetry", "method", "compare", "start")
            },
            "tol": control(real, settings.tol),
            "max_iterations": control(
                whole, settings.max_iterations, placeholder=str(DEFAULT_MAX_ITERATIONS)
            ),
            **{
                name: control(
                    real, settings[name], placeholder=f"{getattr(tdesign.Algorithm1, argument):g}"
                )
                for name, argument in ALGORITHM1_ARGUMENTS.items()
            },
        }
        self._automatic = button("Use Automatic", self.session.leave_to_solver, "link")
        self._reseed = button("New seed", self._draw_another_start)
        self._algorithm1 = self._pairs(*ALGORITHM1_ARGUMENTS)
        self._menus = self._pairs("symmetry", "compare")
        self._more = fold(
            "More settings", self._pairs("seed", "tol", "max_iterations"), self._algorithm1
        )
        return self.box(
            "controls problem-panel",
            self.box("titled", self.html(text="<h2>Problem</h2>"), self._automatic),
            self._pairs("t", "n"),
            self._controls["size"],
            self._controls["method"],
            self.box("with-button", self._controls["start"], self._reseed),
            self._menus,
            self._more,
        )

    def draw(self, shown: Snapshot) -> None:
        settings = shown.settings
        self._controls["t"].disabled = shown.awaits_strength
        self._controls["tol"].param.update(placeholder=f"{settings.tolerance:.3g}")
        self._reseed.disabled = settings.start not in (
            "auto",
            "perturbed",
            "lightly-perturbed",
            "random",
        )
        self._algorithm1.visible = "algorithm1" in settings.methods
        chosen = settings.chosen_means
        for name in (*MEANS, "symmetry"):
            differs = name in chosen or (name == "symmetry" and settings.chosen_symmetry)
            self._controls[name].css_classes = ["chosen"] if differs else []
        # The names of groups and methods do not fit side by side.
        is_named = settings.chosen_symmetry or "compare" in chosen
        self._menus.css_classes = ["pair", "stacked"] if is_named else ["pair"]
        self._automatic.visible = bool(chosen) and not settings.has_given_start
        folded = len(set(chosen) - {"method", "compare", "start"})
        self._more.styles = {"--note": f'"{folded} set"' if folded else "none"}

    def _pairs(self, *names: str) -> pn.Column:
        return self.box("pair", *(self._controls[name] for name in names))

    def _draw_another_start(self) -> None:
        self.session.settings.seed += 1
