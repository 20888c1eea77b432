"""Panel's core layouts and widgets, with the dashboard's styles applied.

Each object has its own shadow root, so each needs its own copy of the stylesheet. Sizes and
positions come from the stylesheet of its parent box.
"""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

import panel as pn
import param
from panel.viewable import Viewable

from ..patches import MarkupPane, Menu, Script

W = TypeVar("W", bound=pn.widgets.Widget)

CROSS = "M6.4 5 12 10.6 17.6 5 19 6.4 13.4 12l5.6 5.6-1.4 1.4-5.6-5.6L6.4 19 5 17.6l5.6-5.6L5 6.4z"
"""The SVG path of the icon on close buttons."""


@cache
def stylesheet(name: str) -> str:
    text = (Path(__file__).with_name("styles") / f"{name}.css").read_text(encoding="utf-8")
    return " ".join(text.split())


def styled(classes: str, *names: str, more: Sequence[str] = ()) -> dict[str, Any]:
    """Return the arguments that give a Panel object these CSS classes and named stylesheets."""
    sheets = [stylesheet(name) for name in ("reset", *names)]
    return {"css_classes": classes.split(), "stylesheets": [*sheets, *more], "margin": 0}


def box(classes: str, *children: Viewable, stylesheets: Sequence[str] = ()) -> pn.Column:
    return pn.Column(*children, **styled(classes, more=stylesheets))


def html(classes: str, text: str = "", stylesheets: Sequence[str] = ()) -> pn.pane.HTML:
    return MarkupPane(text, disable_math=True, **styled(classes, "text", more=stylesheets))


def button(
    label: str, action: Callable[[], object], classes: str = "", **params: Any
) -> pn.widgets.Button:
    def on_click(_: object) -> None:
        action()

    made = pn.widgets.Button(label=label, **styled(classes, "button"), **params)
    made.on_click(on_click)
    return made


def icon(path: str, hint: str) -> dict[str, str]:
    """Return the `styles` that show an SVG path and a tooltip on a button of the class "icon"."""
    svg = f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'><path d='{path}'/></svg>"
    return {"--icon": f'url("data:image/svg+xml,{quote(svg)}")', "--hint": f'"{hint}"'}


def control(
    kind: type[W], parameter: "param.Parameter[Any]", classes: str = "", **params: Any
) -> W:
    """A menu, a field or a group of checkboxes that is linked to the parameter."""
    if "description" in kind.param:
        params["description"] = None
    made: W = kind.from_param(parameter, width=None, **styled(classes, "field"), **params)
    return made


def select(
    parameter: "param.Parameter[Any]", classes: str = "", **params: Any
) -> pn.widgets.Select:
    return control(Menu, parameter, classes, **params)


SCRIPT_FILES = {
    "renderAddress": ("page",),
    "renderClassLink": ("dom", "class_link"),
    "renderEvents": ("dom", "patches", "keys", "page"),
    "renderFold": ("dom", "fold"),
    "renderGlossary": ("glossary",),
    "renderInView": ("page",),
    "renderOpener": ("dom", "files"),
    "renderPace": ("page",),
    "renderSaver": ("dom", "files"),
    "renderSphere": (
        "dom",
        "vtk_library",
        *(f"sphere_{part}" for part in ("camera", "layers", "input", "canvas", "legend")),
        "sphere",
    ),
}
"""For each JavaScript render function, the files in `browser/` that it needs."""


def script(
    entry: str,
    receive: Callable[[Any], object] = lambda message: None,
    style: str | None = None,
    **params: Any,
) -> Script:
    """Return a component that runs the JavaScript function `entry`. Unstyled, it takes no room."""
    look = {"stylesheets": [stylesheet(style)]} if style else {"styles": {"position": "absolute"}}
    return Script(entry, SCRIPT_FILES[entry], receive, **look, **params)
