"""Small pieces of HTML. `Markup.format` escapes what is put in, so a visitor's text stays text."""

import math
import re
from collections.abc import Iterable
from typing import Any

from markupsafe import Markup, escape

from ..scene.palette import Scale
from ..state.messages import describe
from ..state.tasks import TaskState


def tag(name: str, content: object, classes: str = "") -> Markup:
    """Return the HTML element `name` around the escaped content, or nothing if that is empty."""
    if content is None or content == "":
        return Markup()
    # `Markup.format` is ten times slower, and a refresh makes some hundred elements.
    attribute = f' class="{escape(classes)}"' if classes else ""
    return Markup(f"<{name}{attribute}>{escape(content)}</{name}>")


def joined(parts: Iterable[str]) -> Markup:
    return Markup().join(parts)


def number(value: float, digits: int = 3) -> Markup:
    """Format a number to `digits` significant digits, with a power of ten where needed."""
    if not math.isfinite(value):
        return Markup("∞")
    if value == 0 or 1e-3 <= abs(value) < 10**digits - 0.5:
        return Markup(f"{value:#.{digits}g}".rstrip(".").replace("-", "−") if value else "0")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return Markup(f"{mantissa}×10<sup>{int(exponent)}</sup>".replace("-", "−"))


def duration(seconds: float) -> str:
    """Format a run's time. Every panel uses this, so that they all round it alike."""
    return f"{max(seconds, 1e-3):.2g} s" if seconds < 10 else f"{seconds:,.0f} s"


def angle(radians: float | None, digits: int = 4) -> Markup:
    return Markup("none") if radians is None else number(math.degrees(radians), digits) + "°"


def typeset(sentence: str) -> Markup:
    """Return HTML with subscripts for σ_min, Y_3 or T_5, and a power of ten for 1.0e-08."""
    text = re.sub(r"\b([σYT])_(\w+)", r"\1<sub>\2</sub>", str(escape(sentence)))
    return Markup(re.sub(r"\b\d(\.\d+)?e[-+]\d+", _typeset_power, text))


def _typeset_power(match: re.Match[str]) -> str:
    return number(float(match[0]), len(match[1] or "."))


def progress_or_failure(task: TaskState[Any], doing: str) -> Markup:
    """Return a task's error or its progress bar. `doing` is the label until it reports a stage."""
    if task.error:
        words, _, traceback = describe(task.error).partition("\n")
        return Markup('<p role="alert">{}</p>').format(words) + tag("pre", traceback)
    value = "" if task.fraction is None else Markup(' value="{:.3f}"').format(task.fraction)
    return Markup('<p class="busy">{}…<progress aria-label="Progress"{}></progress></p>').format(
        task.stage or doing, value
    )


def colour_bar(scale: Scale) -> Markup:
    return Markup(
        '<div class="colour-bar">{}<div style="background: linear-gradient(to right, {})"></div>'
        "<small>{}</small></div>"
    ).format(
        scale.title,
        ", ".join(scale.hex_colours(21)),
        joined(tag("span", label) for label in scale.labels()),
    )
