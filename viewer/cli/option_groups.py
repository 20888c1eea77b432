"""Lets a command take several options as one argument, which Typer alone cannot do."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
from typing import Any

_EVERYDAY = (
    *("degree", "destination_name", "n_points", "at_most", "order", "even", "with_weights"),
    *("symmetry", "antipodal", "keep"),
)
"""The ends of the names of the options that lead each command's help, in that order."""


class OptionGroup:
    """The base of a dataclass whose fields are options, or further groups."""


def with_groups_expanded(command: Callable[..., Any]) -> Callable[..., Any]:
    """Return the command for Typer, with the options of each `OptionGroup` as its own arguments."""

    def call(**values: Any) -> Any:
        return _call(command, values)

    call.__doc__ = command.__doc__
    call.__signature__ = Signature(sorted(_options(command), key=_place_in_help))  # type: ignore[attr-defined]
    return call


def _place_in_help(option: Parameter) -> int:
    places = (place for place, end in enumerate(_EVERYDAY) if option.name.endswith(end))
    return next(places, len(_EVERYDAY))


def _options(function: Callable[..., Any], prefix: str = "") -> list[Parameter]:
    """List the options. The field `key` of the argument `reading` becomes `reading_key`."""
    options = []
    for name, each in signature(function).parameters.items():
        if _is_group(each):
            options += _options(each.annotation, f"{prefix}{name}_")
        else:
            options.append(each.replace(name=prefix + name, kind=Parameter.KEYWORD_ONLY))
    return options


def _call(function: Callable[..., Any], values: dict[str, Any], prefix: str = "") -> Any:
    arguments = {}
    for name, each in signature(function).parameters.items():
        if _is_group(each):
            arguments[name] = _call(each.annotation, values, f"{prefix}{name}_")
        else:
            arguments[name] = values[prefix + name]
    return function(**arguments)


def _is_group(parameter: Parameter) -> bool:
    return isinstance(parameter.annotation, type) and issubclass(parameter.annotation, OptionGroup)
