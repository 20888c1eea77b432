"""The named commands that keys, a presenter's remote control and the playback buttons send.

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
    """Return the command that opens a `Place` in the lesson. For None it is "", a no-op."""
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
    """Return the current lesson `Place` or, if the user changed its problem, the last one."""
    teaching = shown.teaching
    return shown.place or (Place.at(teaching.lesson, teaching.case) if teaching.lesson else None)


def remote_commands(shown: Snapshot) -> dict[str, str]:
    """Return the commands for a presenter's Next and Previous, which never leave the lesson.

    A remote control has no Play, so Next plays or steps the run before it moves on. During
    a run it switches to full speed, so that the class still sees the outcome.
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
