"""What the keys, the remote control and the playback buttons do, by name.

A recording keeps the controls that have one of these commands, and its player performs them too.
"""

from dataclasses import replace

from .lesson import Place, all_places
from .session import Session
from .snapshot import Snapshot

_GO = "go:"


def go_to(place: Place | None) -> str:
    """Return the command that shows a place in the lesson, or one that does nothing."""
    return f"{_GO}{place.query}" if place else ""


def perform(session: Session, command: str) -> None:
    teaching = session.teaching
    match command:
        case "play":
            session.play_or_pause()
        case "hurry":
            session.speed = "full"
        case "step":
            session.step_forward()
        case "back":
            session.step_back()
        case "reset":
            session.reset()
        case "undo":
            session.undo()
        case "theme":
            session.theme = "light" if session.theme == "dark" else "dark"
        case "projector":
            session.teaching = replace(teaching, projector=not teaching.projector)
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
