"""What the keys, the remote control and the playback buttons do, by name.

A recording keeps the controls that have one of these commands, and its player performs them too.
"""

from dataclasses import replace

from .lesson import Place, all_places
from .session import Session
from .snapshot import Snapshot

_GO = "go:"
_PLAYBACK = {
    "play": "play_or_pause",
    "step": "step_forward",
    "back": "step_back",
    "reset": "reset",
    "undo": "undo",
    "redo": "redo",
}
"""The session's method for each of these commands."""


def go_to(place: Place | None) -> str:
    """Return the command that shows a place in the lesson, or one that does nothing."""
    return f"{_GO}{place.query}" if place else ""


def perform(session: Session, command: str) -> None:
    teaching = session.teaching
    match command:
        case _ if command in _PLAYBACK:
            getattr(session, _PLAYBACK[command])()
        case "hurry":
            session.speed = "full"
        case "theme":
            session.theme = "light" if session.theme == "dark" else "dark"
        case "projector":
            session.teaching = replace(teaching, projector=not teaching.projector)
        case "leave":
            session.teaching = replace(teaching, lesson=None)
        case "next" | "previous":
            perform(session, remote_commands(session.snapshot)[command])
        case _:
            if place := next((each for each in all_places() if go_to(each) == command), None):
                session.go_to(place)


def nearest_place(shown: Snapshot) -> Place | None:
    """Return the place in the lesson or, if its problem was changed, the place that was left."""
    teaching = shown.teaching
    return shown.place or (Place.at(teaching.lesson, teaching.case) if teaching.lesson else None)


def remote_commands(shown: Snapshot) -> dict[str, str]:
    """Return what a presenter's two buttons do now. They never leave the lesson.

    A remote control has no Play, so Next first does what the lesson's own button would. During
    a run it hurries to the end, so that the class still sees the outcome.
    """
    place = nearest_place(shown)
    if place is None:
        return {"next": go_to(all_places()[0]), "previous": ""}
    following, earlier = (go_to(place.neighbour(by, by_function=True)) for by in (1, -1))
    is_at_end = shown.is_over and shown.cursor is None
    if steps := place.step.single_steps:
        is_done = is_at_end or shown.index >= steps
        return {
            "next": following if is_done else "step",
            "previous": "back" if shown.index else earlier,
        }
    onward = "hurry" if shown.is_playing else "play"
    return {"next": following if is_at_end else onward, "previous": earlier}
