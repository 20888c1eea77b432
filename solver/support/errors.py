"""The exceptions that callers are meant to catch, and the facts that they and notes carry.

`solver` does not know what an argument is called on the command line or in the dashboard. So an
error stores its cause and its `Remedy` separately, and each front end words the remedy itself.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

from .wording import listed

_LONGEST_LIST = 700
"""A message lists at most this many characters of choices. `Remedy.choices` has them all."""


@dataclass(frozen=True)
class Remedy:
    """The argument to change in order to fix an error. Each front end has its own name for it.

    Attributes
    ----------
    option : str
        The argument's name in Python, such as "columns".
    choices : tuple of str
        Values to try, if any are known.
    omit : bool
        Whether the advice is to leave the argument out.
    purpose : str
        When the remedy applies, if not always: a phrase such as "To read another".
    details : tuple of str
        A few words on each of the choices, such as an array's shape; or none.
    """

    option: str
    choices: tuple[str, ...] = ()
    omit: bool = False
    purpose: str = ""
    details: tuple[str, ...] = ()

    def in_words(self, name: str) -> str:
        """Return the advice as one sentence, calling the argument `name`.

        A sentence that ends in a value has no full stop, so that users do not copy the stop too.
        """
        details = self.details or ("",) * len(self.choices)
        shown = [
            f"{choice} ({detail})" if detail else choice
            for choice, detail in zip(self.choices, details, strict=True)
        ]
        if self.omit:
            action = f"leave {name} out."
        elif not shown:
            action = f"give {name}."
        elif len(shown) == 1:
            action = f"give {name} as {shown[0]}"
        else:
            fitting = sum(length < _LONGEST_LIST for length in accumulate(map(len, shown)))
            # Column layouts such as "x,y,z" contain commas, so they are separated by semicolons.
            mark = ";" if any("," in choice for choice in self.choices) else ","
            action = f"give {name} as one of: {listed(shown, max(2, fitting), 'or', mark)}"
        return f"{self.purpose}, {action}" if self.purpose else action[0].upper() + action[1:]


def _for_python(cause: str, remedy: Remedy | None) -> str:
    return f"{cause} {remedy.in_words(f'`{remedy.option}`')}".lstrip() if remedy else cause


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    Attributes
    ----------
    cause : str
        What is wrong, with any advice that holds in every front end.
    remedy : Remedy or None
        The argument to change, with its `option` name and the `choices` to try.
    """

    def __init__(self, cause: str = "", remedy: Remedy | None = None) -> None:
        super().__init__(_for_python(cause, remedy))
        self.cause = cause
        self.remedy = remedy

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.remedy)

    def with_cause(self, cause: str) -> Self:
        """The same kind of error with the same remedy, and this cause in place of its own."""
        error = copy.copy(self)
        InputError.__init__(error, cause, self.remedy)
        return error


class Note(str):
    """A remark on work that succeeded, with the argument that would change the outcome.

    The string is the text for Python users. Like an `InputError`, it has a `cause` and a `remedy`.
    """

    cause: str
    remedy: Remedy

    def __new__(cls, cause: str, remedy: Remedy) -> Self:
        note = super().__new__(cls, _for_python(cause, remedy))
        note.cause, note.remedy = cause, remedy
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.remedy)


def worded(message: InputError | str, name_of: Callable[[str], str | None]) -> str:
    """Return the text of an error or a note in the terms of one front end.

    `name_of` gives that front end's name for an argument, or None if it has no such argument. The
    remedy is then left out.
    """
    if not isinstance(message, InputError | Note) or message.remedy is None:
        return str(message)
    name = name_of(message.remedy.option)
    return f"{message.cause} {message.remedy.in_words(name)}".lstrip() if name else message.cause


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
