"""An error in the page's terms."""

from solver.support.errors import worded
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
    "with_weights": "Weights",
}
"""The label of the control that sets each of the solver's arguments."""


def describe(error: Exception) -> str:
    """What went wrong, and which control mends it."""
    if isinstance(error, InputError):
        return worded(error, _CONTROLS.get)
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Choose a smaller size."
    if isinstance(error, OSError) and error.strerror:
        return f"The server could not store or read a file ({error.strerror})."
    return f"Something went wrong ({type(error).__name__}). The server's log has the details."


def describe_note(note: str) -> str:
    """Return a note on a file without its remedy, which the page offers as menus and buttons."""
    return worded(note, lambda argument: None)


def advise(note: str) -> str:
    """Return a note with the control that its remedy names."""
    return worded(note, _CONTROLS.get)
