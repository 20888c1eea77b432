"""Words errors and notes in terms of the dashboard's controls."""

from solver.support.errors import Note, worded
from tdesign import InputError

_CONTROLS = {
    "degree": "Degree t",
    "n_points": "Points N",
    "size": "Size",
    "symmetry": "Symmetry",
    "method": "Method",
    "start": "Start",
    "seed": "Seed",
    "tolerance": "Tolerance",
    "max_iterations": "Iteration limit",
    "columns": "Columns",
    "format": "Format",
    "shell": "Shell",
}
"""The label of the control that sets each of the solver's arguments."""

_ACTIONS = {
    ("with_opposites", False): 'press "Add their opposites"',
    ("with_weights", False): 'set Weights to "Free"',
    ("with_weights", True): 'set Weights to "Equal"',
    ("n_points", True): "choose a Size, which then sets Points N",
    ("size", True): 'set Size to "Custom"',
    ("symmetry", True): 'set Symmetry to "Automatic"',
    ("start", True): 'set Start to "Automatic"',
    ("method", True): 'set Method to "Automatic"',
}
"""The advice for each (argument, omit): how to set that argument on the page, or to unset it."""


def describe(error: Exception) -> str:
    """Return an error's message for the user, naming the control that fixes it if there is one."""
    if isinstance(error, InputError):
        return advise(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Choose a smaller size."
    if isinstance(error, OSError) and error.strerror:
        return f"The server could not store or read a file ({error.strerror})."
    return f"Something went wrong ({type(error).__name__}). The server's log has the details."


def describe_note(note: InputError | str) -> str:
    """Return a note without its advice on arguments, which the page offers as menus and buttons."""
    return worded(note, lambda argument: None)


def advise(message: InputError | str) -> str:
    """Return an error's or a note's text, with its advice reworded to name the page's controls."""
    remedy = message.remedy if isinstance(message, InputError | Note) else None
    if remedy is None or (action := _ACTIONS.get((remedy.option, remedy.omit))) is None:
        return worded(message, _CONTROLS.get)
    advice = (
        f"{remedy.purpose}, {action}." if remedy.purpose else f"{action[0].upper()}{action[1:]}."
    )
    return f"{describe_note(message)} {advice}".lstrip()
