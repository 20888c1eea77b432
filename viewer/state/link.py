"""Settings as the query of a URL, and back."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import param

from solver.support.checks import check_choice
from solver.symmetry.groups import group_named
from tdesign import InputError

from ..scene.palette import PALETTES
from .editing import rounded_up, with_n, with_size_named
from .examples import EXAMPLES, OPENING_EXAMPLE, example_settings
from .form import SettingsForm
from .integrands import INTEGRANDS
from .lesson import STEPS
from .messages import describe
from .posed import posed_from
from .settings import EDITABLE, GIVEN_STARTS, PROBLEM_SETTINGS, SIZE_LABELS, Settings
from .teaching import Teaching

VIEW_PARAMETERS = ("theme", "function", "projector")
"""The URL parameters that affect only the display, and not the problem."""
URL_PARAMETERS = ("lesson", "example", *EDITABLE, "antipodal", *VIEW_PARAMETERS)
"""Users keep links, so never rename these URL parameters. Any other name is ignored."""

_CHOICES: dict[str, Collection[str]] = {
    "lesson": STEPS,
    "example": EXAMPLES,
    "theme": PALETTES,
    "size": [*SIZE_LABELS, "custom"],
    "function": [*INTEGRANDS, "none"],
}
_LOST_POINTS = {
    "file": "A link cannot hold a file, so the page shows its first example. Open the file again.",
    "dragged": "A link cannot hold dragged points, so they are back at an automatic start.",
}


class Refusal(NamedTuple):
    """A part of a link that could not be used."""

    part: str
    reason: str

    def in_words(self, verb: str) -> str:
        return f"The link's {self.part} was {verb}. {self.reason}"


@dataclass(frozen=True)
class Link:
    """The parsed contents of a URL's query string."""

    settings: Settings | None
    """None if the query specifies no valid problem."""
    theme: str | None
    refusals: list[Refusal]
    teaching: Teaching

    @property
    def complaints(self) -> list[str]:
        return [each.in_words("ignored") for each in self.refusals]


def read_link(query: Mapping[str, str]) -> Link:
    """Parse a URL's query. An invalid value is ignored, and reported in `Link.refusals`."""
    refusals, values = [], {}
    for name in URL_PARAMETERS:
        if name in query:
            try:
                values[name] = read_value(name, query[name])
            except InputError as error:
                refusals.append(Refusal(name, describe(error)))
    theme, teaching = values.pop("theme", None), _take_teaching(values)
    if teaching.lesson and not values.keys() & {"example", "t", "n", "size"}:
        values["example"] = STEPS[teaching.lesson].cases[0].example
    if teaching.lesson:
        examples = [case.example for case in STEPS[teaching.lesson].cases]
        if values.get("example") in examples:
            teaching = replace(teaching, case=examples.index(values["example"]))
    if values.get("start") in GIVEN_STARTS:
        start = values.pop("start")
        refusals.append(Refusal("start", _LOST_POINTS[start]))
        if start == "file":
            values = {"example": OPENING_EXAMPLE}
    try:
        settings = _settings_from(values) if values else None
    except InputError as error:
        refusals.append(Refusal("problem", describe(error)))
        settings = None
    return Link(settings, theme, refusals, teaching)


def write_link(settings: Settings) -> dict[str, str]:
    """Return the query that `read_link` turns into these settings. It omits the user's points."""
    if settings.start == "file" or settings.kept:
        return {"start": "file"}
    if settings.example:
        base, names = example_settings(settings.example), ["example"]
        names += sorted(base.inherited - settings.inherited)
    else:
        base, names = Settings(), ["t"]
    names += [name for name in EDITABLE if getattr(settings, name) != getattr(base, name)]
    return {name: as_text(getattr(settings, name)) for name in names}


def as_text(value: object) -> str:
    """Return the text that `read_value` turns back into this value."""
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def with_teaching(query: dict[str, str], teaching: Teaching) -> dict[str, str]:
    """Add the `teaching` options to a query, omitting values that the lesson step implies."""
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
    """Parse the text of a URL parameter or a form field, or raise `InputError` naming `label`."""
    text = text.strip()[:40]
    if name in _CHOICES:
        return check_choice(label, text, _CHOICES[name])
    if name in ("antipodal", "projector", "with_weights"):
        return check_choice(label, text, ("true", "false")) == "true"
    if name == "symmetry":
        return text if text == "auto" else group_named(text).name
    parameter = SettingsForm.param[name]
    if isinstance(parameter, param.Selector):
        return check_choice(label, text, list(parameter.objects))
    if not text and parameter.default is None:
        return None
    is_whole = isinstance(parameter, param.Integer)
    # Accept thousands separators, as the page writes them (16,384), but no decimal comma.
    digits = text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text
    try:
        value = int(digits) if is_whole else float(text.replace("−", "-"))
    except ValueError:
        kind = "a whole number" if is_whole else "a number, such as 0.5 or 1e-8"
        got = f"got {text!r}" if text else "it is empty"
        raise InputError(f"{label} must be {kind}; {got}.") from None
    Settings(**{name: value}).check_limits()  # type: ignore[arg-type]
    return value


def _settings_from(values: dict[str, Any]) -> Settings:
    """Return the named example's settings, or the defaults, overridden by `values`."""
    base = example_settings(values.pop("example")) if "example" in values else Settings()
    values = _as_released(values)
    settings = base.replaced(**values, inherited=base.inherited - set(values))
    if "n" in values:
        settings = with_n(settings, values["n"])
    elif any(getattr(settings, name) != getattr(base, name) for name in ("t", "with_weights")):
        settings = settings.replaced(n=None)
    settings = with_size_named(
        settings.replaced(n=None) if "size" in values and "n" not in values else settings
    )
    if any(getattr(settings, name) != getattr(base, name) for name in PROBLEM_SETTINGS):
        settings = settings.replaced(example=None)
        settings = settings if "n" in values else rounded_up(settings)
        if settings.start == "paper" and "start" not in values and settings.n != base.n:
            settings = settings.replaced(start="auto", inherited=settings.inherited - {"start"})
        with suppress(InputError):
            return posed_from(settings).settings
        # The example's method or start does not suit the new problem, so the solver chooses.
        defaults = {name: getattr(Settings, name) for name in settings.inherited}
        settings = settings.replaced(**defaults, inherited=frozenset())
    return posed_from(settings).settings


def _as_released(values: dict[str, Any]) -> dict[str, Any]:
    """Expand the shorthands in published links: `start=paper`, `antipodal` and `size=custom`."""
    values = {name: value for name, value in values.items() if value != "custom"}
    if values.get("start") == "paper":
        values = {"t": 2, "n": 4} | values
    if values.pop("antipodal", False):
        has_size = values.keys() & {"n", "size"}
        values = ({"symmetry": "Ci"} if has_size else {"size": "antipodal"}) | values
    return values
