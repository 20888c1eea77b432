"""Settings as the query of a URL, and back."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import param

from tdesign import InputError
from tdesign.frontend import check_choice

from ..scene.palette import PALETTES
from .attempts import Attempts
from .examples import EXAMPLES, OPENING_EXAMPLE, example_settings
from .integrands import INTEGRANDS
from .lesson import STEPS
from .messages import describe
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
    """Never fails: what is wrong is left out, with a complaint."""
    complaints, values = [], {}
    for name in URL_PARAMETERS:
        if name in query:
            try:
                values[name] = _read(name, query[name])
            except InputError as error:
                complaints.append(f"The link's {name} was ignored. {describe(error)}")
    theme, teaching = values.pop("theme", None), _take_teaching(values)
    if teaching.lesson and not values.keys() & {"example", "t", "n", "size"}:
        values["example"] = STEPS[teaching.lesson].cases[0].example
    if values.get("start") in GIVEN_STARTS:
        start = values.pop("start")
        complaints.append(_LOST_POINTS[start])
        if start == "file":
            values = {"example": OPENING_EXAMPLE}
    try:
        settings = _settings_from(values) if values else None
    except InputError as error:
        complaints.append(f"The link's problem was set aside. {describe(error)}")
        settings = None
    return Link(settings, theme, complaints, teaching)


def read_settings(query: Mapping[str, str], aliases: Mapping[str, str]) -> Settings:
    """As `read_link`, but what is wrong raises an `InputError`, under the caller's own name."""
    values = {}
    for given, text in query.items():
        name = aliases.get(given, given)
        try:
            values[name] = _read(name, text)
        except InputError as error:
            raise InputError(f"The value of {given} was refused. {error}") from None
    return _settings_from(values)


def write_link(settings: Settings) -> dict[str, str]:
    """The query that `read_link` turns back into these settings, but for any given points."""
    if settings.start == "file":
        return {"start": "file"}
    values = settings.values()
    if settings.example:
        base, names = example_settings(settings.example), ["example"]
        names += sorted(base.inherited - settings.inherited)
    elif settings.size in ("theorem", "custom") or settings.has_given_start:
        base, names = Settings(size=settings.size), ["t", "n"]
    else:
        # The size settles N, or leaves it to a search.
        base, names = Settings(n=settings.n), ["t"]
    names += [name for name in EDITABLE if values[name] != getattr(base, name)]
    return {name: "" if values[name] is None else str(values[name]) for name in names}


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


def _read(name: str, text: str) -> Any:
    text = text.strip()[:40]
    if name in _CHOICES:
        return check_choice("It", text, _CHOICES[name])
    if name in ("antipodal", "projector"):
        return check_choice("It", text, ("true", "false")) == "true"
    parameter = Settings.param[name]
    if isinstance(parameter, param.Selector):
        return check_choice("It", text, list(parameter.objects))
    if not text and parameter.default is None:
        return None
    whole = isinstance(parameter, param.Integer)
    try:
        value = int(text) if whole else float(text)
    except ValueError:
        raise InputError(f"It must be a {'whole ' * whole}number; got {text!r}.") from None
    Settings(**{name: value}).check_limits()
    return value


def _settings_from(values: dict[str, Any]) -> Settings:
    base = example_settings(values.pop("example")) if "example" in values else Settings()
    if values.get("start") == "paper":
        values = {"t": 2, "n": 4} | values
    has_size = values.keys() & {"n", "size"}
    if base.size == "custom" and values.keys() & {"t", "antipodal"} and not has_size:
        values = {"size": "antipodal" if values.get("antipodal") else "theorem"} | values
    if values.pop("antipodal", False):
        values = ({"symmetry": "Ci"} if has_size else {"size": "antipodal"}) | values
    settings = base
    for name in ("t", "symmetry", "size", "n"):  # N has the last word on the size.
        if name in values and (value := values.pop(name)) != getattr(settings, name):
            settings = settings.edited(name, value)
    settings = settings.replaced(**values, inherited=settings.inherited - set(values))
    # Those edits drop the example's method and start, but a link that names it asks for them.
    means = {name: getattr(base, name) for name in base.inherited - set(values)}
    if means.get("start") == "paper" and settings.n != base.n:
        del means["start"]
    with suppress(InputError):
        as_in_example = settings.replaced(**means, inherited=frozenset(means))
        Attempts(as_in_example)
        return as_in_example
    Attempts(settings)
    return settings
