"""The panels of words and controls: one template each, filled in from a tab.

A panel is a function of the tab alone, so it cannot fall out of step with it. Everything that is
put into one is escaped, so a visitor's text stays text.
"""

import math
import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from solver.formats import COLUMN_LAYOUTS, OUTPUT_FORMATS
from solver.formats.layout import Layout
from viewer.scene.measures import MEASURES
from viewer.scene.model import AIDS, FIELDS, SMALL_SET
from viewer.state import downloads, problem
from viewer.state.examples import EXAMPLES, example_of
from viewer.state.runner import SPEEDS
from viewer.state.tab import Tab

_FOLDER = Path(__file__).parent
PANEL_NAMES = tuple(sorted(path.stem for path in _FOLDER.glob("[a-z]*.html")))


def render_panels(tab: Tab) -> dict[str, str]:
    session = tab.session
    context = {
        "tab": tab,
        "session": session,
        "problem": session.problem,
        "judge": session.judge,
        "frames": session.frames,
        "tracks": session.tracks,
        "phase": session.phase,
    }
    return {name: _templates.get_template(f"{name}.html").render(context) for name in PANEL_NAMES}


def number(value: float, digits: int = 3) -> Markup:
    """To so many significant digits, with a power of ten where it is needed."""
    if not math.isfinite(value):
        return Markup("∞")
    if value == 0 or 1e-3 <= abs(value) < 10**digits - 0.5:
        return Markup(f"{value:#.{digits}g}".rstrip(".").replace("-", "−") if value else "0")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return Markup(f"{mantissa}×10<sup>{int(exponent)}</sup>".replace("-", "−"))


def typeset(sentence: str) -> Markup:
    """Set the solver's σ_min, Y_3 and 1.0e-08 as mathematics."""
    text = re.sub(r"\b([σY])_(\w+)", r"\1<sub>\2</sub>", str(escape(sentence)))
    return Markup(re.sub(r"\b\d(\.\d+)?e[-+]\d+", _typeset_power, text))


def _typeset_power(match: re.Match[str]) -> str:
    return number(float(match[0]), len(match[1] or "."))


_templates = Environment(
    loader=FileSystemLoader(_FOLDER),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {
    "number": number,
    "typeset": typeset,
    "count": "{:,}".format,
    "degrees": math.degrees,
    "layout": lambda columns: Layout.parse(columns).description,
}
_templates.globals |= {
    "AIDS": AIDS,
    "COLUMN_LAYOUTS": COLUMN_LAYOUTS,
    "EXAMPLES": EXAMPLES,
    "FIELDS": FIELDS,
    "GIVEN_STARTS": problem.GIVEN_STARTS,
    "MEASURES": MEASURES,
    "METHODS": problem.METHODS,
    "OUTPUT_FORMATS": OUTPUT_FORMATS,
    "SIZES": problem.SIZES,
    "SMALL_SET": SMALL_SET,
    "SPEEDS": SPEEDS,
    "STARTS": problem.STARTS,
    "can_film": downloads.can_film,
    "example_of": example_of,
    "math": math,
    "zip": zip,
}
