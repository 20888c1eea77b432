"""`session.settings`: the settings as parameters, for widgets and for users' own code."""

from collections.abc import Callable
from typing import Any

import param

from .editing import menus
from .settings import EDITABLE, GIVEN_STARTS, METHODS, SIZE_LABELS, STARTS, SYMMETRIES, Settings


def menu(labels: dict[Any, str]) -> dict[str, Any]:
    """Return the values by their labels, as a Selector takes them."""
    return {label: name for name, label in labels.items()}


def _choice(labels: dict[Any, str], label: str, **options: Any) -> "param.Selector[Any]":
    return param.Selector(objects=menu(labels), label=label, **options)


class SettingsForm(param.Parameterized):
    """Setting a parameter requests an edit. The parameters then show the resulting settings.

    The session validates each edit, and `show` overwrites the parameters from every snapshot.
    """

    t = param.Integer(Settings.t, allow_None=True, label="Degree t")
    n = param.Integer(Settings().n_points, allow_None=True, label="Points N")
    # `size` and `symmetry` accept more values than their menus offer.
    size = _choice(SIZE_LABELS | {"custom": "Custom"}, "Size", check_on_set=False)
    symmetry = _choice(SYMMETRIES, "Symmetry", check_on_set=False)
    with_weights = _choice({False: "Equal: a design", True: "Free: a rule"}, "Weights")
    method = _choice(METHODS, "Method")
    compare = _choice({"none": "Nothing"} | METHODS, "Compare with")
    start = _choice(STARTS | GIVEN_STARTS, "Start")
    seed = param.Integer(0, allow_None=True, label="Seed")
    tol = param.Number(None, label="Tolerance on √A")
    max_iterations = param.Integer(None, label="Iteration limit")
    rho = param.Number(None, label="Window ρ")
    tau = param.Number(None, label="Fallback τ")
    eps1 = param.Number(None, label="Gradient stop ε₁")
    eps2 = param.Number(None, label="Change stop ε₂")

    def __init__(self, on_edit: Callable[..., None]) -> None:
        super().__init__()
        self._shown = Settings()
        self._values = {name: getattr(self, name) for name in EDITABLE}
        self._on_edit = on_edit
        self._is_new = True
        self._offered: dict[str, dict[str, Any]] = {}
        self.param.watch(self._pass_on, list(EDITABLE))

    def show(self, settings: Settings, n_points: int) -> None:
        """Update the parameters and their menus from `settings`, and so any linked widgets."""
        values = {name: getattr(settings, name) for name in EDITABLE}
        self._values = values = values | {"n": n_points, "size": settings.size_on_show}
        is_current = all(getattr(self, name) == value for name, value in values.items())
        if is_current and settings == self._shown and not self._is_new:
            return
        if settings != self._shown or self._is_new:
            self._offered = {name: menu(labels) for name, labels in menus(settings).items()}
        self._shown, self._is_new, offered = settings, False, self._offered
        for name, choices in offered.items():
            # Keep the old value in the menu until the update, or the widget would pick another.
            if values[name] not in self.param[name].objects:
                self.param[name].objects = {"…": getattr(self, name)} | choices
        self.param.update(values)
        for name, choices in offered.items():
            if self.param[name].names != choices or len(self.param[name].objects) > len(choices):
                self.param[name].objects = choices

    def forget_points(self) -> None:
        self._shown = self._shown.replaced(given=None, kept=None)

    def _pass_on(self, *events: param.parameterized.Event) -> None:
        if edits := {e.name: e.new for e in events if e.new != self._values[e.name]}:
            self._on_edit(**edits)
