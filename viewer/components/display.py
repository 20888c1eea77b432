"""The controls of how the points are shown."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from solver.verification.point_measures import MEASURES
from tdesign import InputError

from ..patches import Field
from ..scene.model import AIDS, COLOURS, FIELDS, POINT_SIZES, SMALL_SET
from ..state.form import menu
from ..state.integrands import INTEGRANDS
from ..state.snapshot import Snapshot
from .base import Component
from .widgets import button, control, select, styled

_CELLS = {"cells": "Voronoi cells", "filled": "Filled cells"}
_AXES = {"axes": "Axes, mirrors"}
"""`_CELLS`, `_AXES` and (for small sets) `AIDS` label the boolean fields of `Display`."""


class DisplayControls(Component):
    """Edits the session's `display`, which never changes a run."""

    colour: "param.Selector[str]" = param.Selector(
        objects=menu(COLOURS), label="Colour the points by"
    )
    field: "param.Selector[str]" = param.Selector(objects=menu(FIELDS), label="Error field")
    switches = param.ListSelector(
        default=[], objects=menu(_CELLS | _AXES | AIDS), check_on_set=False
    )
    point_size = param.Number(1, bounds=POINT_SIZES, step=0.05, label="Point size")
    low = param.String(label="Colours from")
    high = param.String(label="Colours to")

    function: "param.Selector[str]" = param.Selector(
        objects=menu({"none": "None"} | INTEGRANDS), label="Average a function"
    )

    style = "controls"

    def build(self) -> pn.Column:
        self._offered: dict[str, str] = {}
        self._switches = control(pn.widgets.CheckBoxGroup, self.param.switches, "switches")
        self._field = select(self.param.field)
        self._ends = [
            control(Field, self.param.low, placeholder="least"),
            control(Field, self.param.high, placeholder="greatest"),
        ]
        size = pn.widgets.FloatSlider.from_param(
            self.param.point_size,
            width=None,
            tooltips=False,
            **styled("", "slider", "titled_slider"),
        )
        self._pair = button("Closest pair", partial(self._fly_to, "pair"), "reveals-sphere")
        self._hole = button("Largest hole", partial(self._fly_to, "hole"), "reveals-sphere")
        self.param.watch(self._edit, ["colour", "field", "switches", "point_size", "low", "high"])
        self.param.watch(self._choose_function, "function")
        return self.box(
            "controls display-panel",
            select(self.param.colour),
            self._field,
            self._switches,
            self.box("pair", self._pair, self._hole),
            size,
            self.box("pair", *self._ends),
            select(self.param.function, "reveals-averages"),
        )

    def draw(self, shown: Snapshot) -> None:
        display, found = shown.display, shown.findings.verification
        offered = (
            _CELLS
            | (AIDS if shown.n_points <= SMALL_SET else {})
            | (_AXES if display.axes or shown.group or (found and found.symmetry != "C1") else {})
        )
        low, high = ("" if end is None else f"{end:.15g}" for end in display.colour_range)
        if offered != self._offered:
            self._offered, self._switches.options = offered, menu(offered)
        if (colours := menu(_colours_for(shown))) != self.param.colour.names:
            self.param.colour.objects = colours
        self.param.update(
            function=shown.teaching.function or "none",
            colour=display.shown_colour,
            field=display.field,
            switches=[name for name in offered if getattr(display, name)],
            point_size=display.point_size,
            low=low,
            high=high,
        )
        self._field.disabled = display.filled  # Filled cells hide the error field.
        for end in self._ends:
            end.disabled = display.shown_colour not in MEASURES
        self._pair.disabled = not (found and found.geometry.closest_pair)
        self._hole.disabled = not found

    def _edit(self, *_: Any) -> None:
        if self.is_drawing:
            return
        with self.session.action():
            before = self.session.display
            switches: dict[str, Any] = {name: name in self.switches for name in self._offered}
            # Filled cells imply a colouring, which the menu shows. Store the menu's value only
            # if the user changed it, so that an implied colouring ends with the filled cells.
            is_chosen = self.colour != before.shown_colour
            if is_chosen and self.colour == "plain":
                switches["filled"] = False
            colour = self.colour if is_chosen else before.colour
            after = replace(
                before, colour=colour, field=self.field, point_size=self.point_size, **switches
            )
            # Reset the colour range when the colouring changes, since the units differ.
            is_same = after.shown_colour == before.shown_colour
            ends = (_read_end(self.low), _read_end(self.high)) if is_same else (None, None)
            self.session.display = replace(after, colour_range=ends)

    def _choose_function(self, event: Any) -> None:
        if not self.is_drawing:
            function = None if event.new == "none" else event.new
            self.session.teaching = replace(self.session.teaching, function=function)

    def _fly_to(self, spotlight: str) -> None:
        with self.session.action():
            self.session.spotlight = spotlight


def _colours_for(shown: Snapshot) -> dict[str, str]:
    """Return the colourings that apply to these points, always including the current one."""
    has_weights = shown.settings.with_weights or any(f.weights is not None for f in shown.frames)
    has = {"weight": has_weights, "values": bool(shown.opened and shown.opened.values)}
    chosen = shown.display.shown_colour
    return {name: label for name, label in COLOURS.items() if has.get(name, True) or name == chosen}


def _read_end(text: str) -> float | None:
    try:
        return float(text.replace("−", "-")) if text.strip() else None
    except ValueError:
        raise InputError(
            "An end of the colour range must be a number, such as 0.98 or 1e-9, or be left empty."
        ) from None
