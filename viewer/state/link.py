"""Settings as the query of a URL, and back."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import param

from solver.support.checks import check_choice
from tdesign import InputError

from ..scene.palette import PALETTES
from .editing import edited, usual_size
from .examples import EXAMPLES, OPENING_EXAMPLE, example_settings
from .form import SettingsForm
from .integrands import INTEGRANDS
from .lesson import STEPS
from .messages import describe
from .posed import posed_from
from .settings import EDITABLE, GIVEN_STARTS, Settings
from .teaching import Teaching

VIEW_PARAMETERS = ("theme", "function", "projector")
"""Those that say how a problem is shown, and not which."""
URL_PARAMETERS = ("lesson", "example", *EDITABLE, "antipodal", *VIEW_PARAMETERS)
"""Links are handed out and kept, so these names are for good. Any other is ignored."""

_CHOICES: dict[str, Collection[str]] = {
    "lesson": STEPS,
    "example": EXAMPLES,
    "theme": PALETTES,
    "function": [*INTEGRANDS, "none"],
}
_ORDER_OF_EDITS = ("t", "symmetry", "with_weights", "size", "n")
"""N comes last, since it has the last word on the size."""
_LOST_POINTS = {
    "file": "A link cannot hold a file, so the page shows its first example. Open the file again.",
    "dragged": "A link cannot hold dragged points, so they are back at an automatic start.",
}


@dataclass(frozen=True)
class Link:
    """What a query asks for."""

    settings: Settings | None
    """None if it names no problem."""
    theme: str | None
    complaints: list[str]
    teaching: Teaching


def read_link(query: Mapping[str, str]) -> Link:
    """Return what a link asks for. A bad value is left out, and gets a complaint."""
    complaints, values = [], {}
    for name in URL_PARAMETERS:
        if name in query:
            try:
                values[name] = read_value(name, query[name])
            except InputError as error:
                complaints.append(f"The link's {name} was ignored. {describe(error)}")
    theme, teaching = values.pop("theme", None), _take_teaching(values)
    if teaching.lesson and not values.keys() & {"example", "t", "n", "size"}:
        values["example"] = STEPS[teaching.lesson].cases[0].example
    if teaching.lesson:
        examples = [case.example for case in STEPS[teaching.lesson].cases]
        if values.get("example") in examples:
            teaching = replace(teaching, case=examples.index(values["example"]))
    if values.get("start") in GIVEN_STARTS:
        start = values.pop("start")
        complaints.append(_LOST_POINTS[start])
        if start == "file":
            values = {"example": OPENING_EXAMPLE}
    try:
        settings = settings_from(values) if values else None
    except InputError as error:
        complaints.append(f"The link's problem was set aside. {describe(error)}")
        settings = None
    return Link(settings, theme, complaints, teaching)


def write_link(settings: Settings) -> dict[str, str]:
    """Return the query that `read_link` turns back into these settings, less any given points."""
    if settings.start == "file" or settings.kept:
        return {"start": "file"}
    if settings.example:
        base, names = example_settings(settings.example), ["example"]
        names += sorted(base.inherited - settings.inherited)
    elif settings.size == "custom" or settings.has_given_start:
        base, names = Settings(size=settings.size), ["t", "n"]
    else:
        # The size settles N, or leaves it to a search.
        base, names = Settings(n=settings.n, size=usual_size(settings.with_weights)), ["t"]
    names += [name for name in EDITABLE if getattr(settings, name) != getattr(base, name)]
    return {name: as_text(getattr(settings, name)) for name in names}


def as_text(value: object) -> str:
    """Return the text that `read_value` turns back into this value."""
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def with_teaching(query: dict[str, str], teaching: Teaching) -> dict[str, str]:
    """A problem's query with the lesson added, and without what its step implies."""
    step = STEPS[teaching.lesson] if teaching.lesson else None
    if teaching.lesson and step:
        is_implied = query == {"example": step.cases[0].example}
        query = {"lesson": teaching.lesson} | ({} if is_implied else query)
    if teaching.function != (step.function if step else None):
        query = query | {"function": teaching.function or "none"}
    return query | ({"projector": "true"} if teaching.projector else {})


def _take_teaching(values: dict[str, Any]) -> Teaching:
    lesson = values.pop("lesson", None)
    function = values.pop("function", STEPS[lesson].function if lesson else None)
    return Teaching(
        lesson=lesson,
        function=None if function == "none" else function,
        projector=values.pop("projector", False),
    )


def read_value(name: str, text: str, label: str = "It") -> Any:
    """Return the value of a link's parameter or of a field, or refuse it under this label."""
    text = text.strip()[:40]
    if name in _CHOICES:
        return check_choice(label, text, _CHOICES[name])
    if name in ("antipodal", "projector", "with_weights"):
        return check_choice(label, text, ("true", "false")) == "true"
    parameter = SettingsForm.param[name]
    if isinstance(parameter, param.Selector):
        return check_choice(label, text, list(parameter.objects))
    if not text and parameter.default is None:
        return None
    is_whole = isinstance(parameter, param.Integer)
    # The page writes 16,384, so that must be accepted. A comma is no decimal mark.
    digits = text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text
    try:
        value = int(digits) if is_whole else float(text.replace("−", "-"))
    except ValueError:
        kind = "a whole number" if is_whole else "a number, such as 0.5 or 1e-8"
        got = f"got {text!r}" if text else "it is empty"
        raise InputError(f"{label} must be {kind}; {got}.") from None
    Settings(**{name: value}).check_limits()  # type: ignore[arg-type]
    return value


def settings_from(values: dict[str, Any]) -> Settings:
    """Return the settings with these values, named as in a link. The others follow from them."""
    values = dict(values)
    base = example_settings(values.pop("example")) if "example" in values else Settings()
    if kept := values.pop("kept", None):
        base = base.replaced(kept=kept, size="auto")
        base = base.replaced(n=base.n_for("auto"))
    if values.get("start") == "paper":
        values = {"t": 2, "n": 4} | values
    has_size = values.keys() & {"n", "size"}
    if base.size == "custom" and values.keys() & {"t", "antipodal"} and not has_size:
        usual = usual_size(values.get("with_weights", base.with_weights))
        values = {"size": "antipodal" if values.get("antipodal") else usual} | values
    if values.pop("antipodal", False):
        values = ({"symmetry": "Ci"} if has_size else {"size": "antipodal"}) | values
    asked = {name: values.pop(name) for name in _ORDER_OF_EDITS if name in values}
    settings = base
    for name, value in asked.items():
        if value != getattr(settings, name):
            settings = edited(settings, name, value)
    settings = settings.replaced(**values, inherited=settings.inherited - set(values))
    # Editing the size drops an example's method and start, which a link to that example keeps.
    of_example = {name: getattr(base, name) for name in base.inherited - set(values)}
    if of_example.get("start") == "paper" and settings.n != base.n:
        del of_example["start"]
    with suppress(InputError):
        return _checked(settings.replaced(**of_example, inherited=frozenset(of_example)), asked)
    return _checked(settings, asked)


def _checked(settings: Settings, asked: Mapping[str, Any]) -> Settings:
    if settings.start == "icosahedral":  # Only now is it known that N must suit a lattice.
        if "n" not in asked and settings.size != "custom":
            settings = settings.replaced(n=settings.n_for(settings.size))
        elif settings.size != "custom" and settings.n != settings.n_for(settings.size):
            settings = settings.replaced(size="custom")
    posed_from(settings)
    return settings
