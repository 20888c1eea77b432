"""The controls of the problem. Four are always visible, and the rest are collapsible."""

from functools import partial
from typing import Any, ClassVar

import panel as pn
import param

import tdesign
from solver.problem import DEFAULT_MAX_ITERATIONS

from ..patches import Field
from ..state.link import as_text, read_value
from ..state.settings import ALGORITHM1_ARGUMENTS, GIVEN_STARTS
from ..state.snapshot import Snapshot
from .base import Component
from .display import DisplayControls
from .fold import Fold
from .widgets import button, select, styled

_STARTS_WITHOUT_SEED = (
    *("extremal", "well-conditioned", "fibonacci", "spiral", "paper", "equator"),
    *GIVEN_STARTS,
)
"""A new seed would leave these starts unchanged, or only rotate them."""


class _Group(Component):
    """One control for each setting in `names`. Those not left on Automatic are tinted."""

    style = "controls"
    names: ClassVar[tuple[str, ...]]

    def build(self) -> pn.Column:
        self._controls = {name: self._control(name) for name in self.names}
        return self.lay_out()

    def lay_out(self) -> pn.Column:
        raise NotImplementedError

    def draw(self, shown: Snapshot) -> None:
        chosen = self.chosen(shown)
        for name, control in self._controls.items():
            others = [each for each in control.css_classes if each != "chosen"]
            control.css_classes = [*others, "chosen"] if name in chosen else others
            if isinstance(control, pn.widgets.TextInput):
                control.value = as_text(getattr(self.session.settings, name))

    @classmethod
    def chosen(cls, shown: Snapshot) -> set[str]:
        settings = shown.settings
        others = {"symmetry": settings.chosen_symmetry, "with_weights": settings.with_weights}
        names = {*settings.chosen_solver_settings, *filter(others.get, others)} & set(cls.names)
        return names - {"start"} if settings.start == "file" else names

    @classmethod
    def note(cls, shown: Snapshot) -> str:
        count = len(cls.chosen(shown) - shown.settings.inherited)
        return f"{count} set" if count else ""

    def _pairs(self, *names: str) -> pn.Column:
        return self.box("pair", *(self._controls[name] for name in names))

    def _control(self, name: str) -> pn.widgets.Widget:
        parameter = self.session.settings.param[name]
        if isinstance(parameter, param.Selector):
            return select(parameter)
        # Use a text field: Bokeh's number fields react to scrolling and drop invalid characters.
        look = styled("whole" if isinstance(parameter, param.Integer) else "", "field")
        field = Field(label=parameter.label, width=None, **look)
        field.param.watch(partial(self._on_text, name), "value")
        return field

    def _on_text(self, name: str, event: Any) -> None:
        form = self.session.settings
        if event.new != as_text(getattr(form, name)):
            with self.session.action():
                setattr(form, name, read_value(name, event.new, str(form.param[name].label)))


class _MainGroup(_Group):
    names = ("t", "n", "size", "method")

    def lay_out(self) -> pn.Column:
        self._automatic = button("Use Automatic", self.session.leave_to_solver, "link")
        # On a phone the sphere and its Play button are out of sight while these controls are not.
        self._play = self.command_button("Play this problem", "play", "reveals-sphere on-phone")
        return self.box(
            "controls",
            self.box("titled", self.html(text="<h2>Problem</h2>"), self._automatic),
            self._pairs("t", "n"),
            self._controls["size"],
            self._controls["method"],
            self._play,
        )

    def draw(self, shown: Snapshot) -> None:
        super().draw(shown)
        self._controls["t"].disabled = shown.awaits_strength
        self._play.disabled = shown.awaits_strength or shown.is_playing
        self._automatic.visible = (
            bool(shown.settings.chosen_solver_settings) and not shown.settings.has_given_start
        )


class _StartGroup(_Group):
    names = ("start", "symmetry", "with_weights", "compare")

    def lay_out(self) -> pn.Column:
        self._reseed = button("New seed", self._draw_another_start)
        start, *others = self._controls.values()
        return self.box("controls", self.box("with-button", start, self._reseed), *others)

    def draw(self, shown: Snapshot) -> None:
        super().draw(shown)
        self._reseed.disabled = shown.settings.start in _STARTS_WITHOUT_SEED

    def _draw_another_start(self) -> None:
        self.session.edit(seed=self.session.snapshot.settings.seed + 1)


class _LimitsGroup(_Group):
    names = ("seed", "tol", "max_iterations", *ALGORITHM1_ARGUMENTS)

    def lay_out(self) -> pn.Column:
        self._controls["max_iterations"].param.update(placeholder=str(DEFAULT_MAX_ITERATIONS))
        for name, argument in ALGORITHM1_ARGUMENTS.items():
            self._controls[name].param.update(
                placeholder=f"{getattr(tdesign.Algorithm1, argument):g}"
            )
        self._algorithm1 = self._pairs(*ALGORITHM1_ARGUMENTS)
        return self.box("controls", self._pairs("seed", "tol", "max_iterations"), self._algorithm1)

    def draw(self, shown: Snapshot) -> None:
        super().draw(shown)
        self._controls["tol"].param.update(placeholder=f"{shown.settled.tolerance:.3g}")
        self._algorithm1.visible = "algorithm1" in shown.settings.methods


class Controls(Component):
    """The column of all the controls."""

    style = "controls"

    def build(self) -> pn.Column:
        session = self.session

        def fold(title: str, group: type[_Group]) -> Fold:
            return Fold(session, title, lambda: [group(session).view], note=group.note)

        folds = (
            fold("Start and weights", _StartGroup),
            fold("More settings", _LimitsGroup),
            Fold(session, "Show", lambda: [DisplayControls(session).view]),
        )
        return self.box(
            "settings problem-panel", _MainGroup(session).view, *(f.view for f in folds)
        )
