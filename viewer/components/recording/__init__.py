"""A run, a set of points or the whole lesson as one HTML file that needs no server.

The file stores what the dashboard's components displayed at each recorded iteration.
`browser/player.js` replays that, with the dashboard's styles and the sphere's scripts.
"""

import base64
import gzip
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from solver.support.progress import Progress
from tdesign import __version__

from ...patches import no_visitors_document, script_text
from ...scene.palette import PALETTES
from ...state.downloads import Download, Work, points_on_show
from ...state.examples import example_settings, usual_display
from ...state.lesson import all_places
from ...state.posed import posed_from
from ...state.replay import ReplaySession, run_to_end
from ...state.settings import Settings
from ...state.snapshot import Snapshot
from ...state.teaching import Teaching
from ..base import theme_stylesheets
from ..header import EMBLEM
from ..introduction import introduce
from ..sphere_view import gzipped_vtk
from ..transport import PAUSE_ICON
from ..widgets import SCRIPT_FILES, stylesheet
from .arrays import SHORT_RANGE
from .recorder import Recorder

_FOLDER = Path(__file__).parent
_MOST_MOMENTS = 200
_MOST_LESSON_MOMENTS = 50
_MOST_POINTS_IN_ALL = 1_500_000
_MOST_RUN_BYTES = 9_500_000

_lesson: list[bytes] = []
"""Caches the lesson's HTML file, which is the same for every visitor."""
_recording_lesson = threading.Lock()


def page_file(shown: Snapshot) -> Work:
    """Return the job that exports the current lesson, run or point set as an HTML file."""
    if shown.teaching.lesson:
        return lambda progress: Download("lesson.html", lesson_page(progress))
    kind = "points" if shown.is_inspecting else f"run-t{shown.degree}"
    return lambda progress: Download(f"{kind}-n{shown.n_points}.html", page_of(shown, progress))


def opening(settings: Settings, teaching: Teaching | None = None) -> Snapshot:
    """Return the initial snapshot for these settings, before anything is run or verified."""
    return Snapshot(
        posed=posed_from(settings),
        run=None,
        display=usual_display(settings),
        teaching=teaching or Teaching(),
        palette=PALETTES["light"],
    )


@no_visitors_document()
def page_of(shown: Snapshot, progress: Progress) -> bytes:
    """Return a snapshot as an HTML file. A run that has taken no step is first run to its end."""
    if not (shown.is_inspecting or shown.last_index or shown.is_over):
        shown = replace(shown, run=run_to_end(shown.posed, progress))
    shown = replace(shown, teaching=replace(shown.teaching, lesson=None))
    if shown.run:
        shown = replace(shown, run=replace(shown.run, playing=False, cursor=None))
    most = max(4, min(_MOST_MOMENTS, _MOST_POINTS_IN_ALL // (shown.n_points * len(shown.frames))))
    while True:
        recorder = Recorder(progress)
        last = recorder.record("", shown, most)
        frame = last.frames[0]
        points = {
            "name": f"{points_on_show(last)[1]}.txt",
            "points": recorder.arrays.add(frame.points),
            "weights": None if frame.weights is None else recorder.arrays.add(frame.weights),
        }
        content = _page(recorder, introduce(last)[0], {"download": points})
        count = len(recorder.runs[""]["moments"])
        if len(content) <= _MOST_RUN_BYTES or count <= 4:
            return content
        most, shown = max(4, int(0.8 * count * _MOST_RUN_BYTES / len(content))), last


def lesson_page(progress: Progress) -> bytes:
    """Return the lesson as a cached HTML file, waiting if another thread is recording it."""
    while not _recording_lesson.acquire(timeout=0.2):
        progress("Recording the lesson", None)
    try:
        if not _lesson:
            _lesson.append(_recorded_lesson(progress))
        return _lesson[0]
    finally:
        _recording_lesson.release()


@no_visitors_document()
def _recorded_lesson(progress: Progress) -> bytes:
    places, recorded = all_places(), 0

    def overall(stage: str, fraction: float | None) -> None:
        progress("Recording the lesson", recorded / len(places))

    @no_visitors_document()
    def outcome(example: str) -> Snapshot:
        start = opening(example_settings(example))
        return ReplaySession(overall).show(replace(start, run=run_to_end(start.posed, overall)))

    # Solving the large example releases the GIL, so it overlaps with recording the small ones.
    examples = dict.fromkeys(place.case.example for place in places)
    with ThreadPoolExecutor(1) as solver:
        outcomes = {example: solver.submit(outcome, example) for example in examples}
        recorder = Recorder(overall)
        for place in places:
            teaching = Teaching(lesson=place.name, function=place.function)
            final = replace(outcomes[place.case.example].result(), teaching=teaching)
            recorder.record(place.query, final, _MOST_LESSON_MOMENTS)
            recorded += 1
    return _page(recorder, "Spherical designs: a lesson", {})


def _page(recorder: Recorder, title: str, extras: dict[str, Any]) -> bytes:
    contents = extras | {
        "runs": recorder.runs,
        "root": recorder.root,
        "arrays": recorder.arrays.index,
        "shortRange": SHORT_RANGE,
        "pauseIcon": PAUSE_ICON,
        "themeSheets": theme_stylesheets(),
        "baseSheet": stylesheet("player"),
    }
    text = f'{json.dumps(contents)[:-1]}, "values": [{",".join(recorder.values)}]}}'.encode()
    data = b"".join([len(text).to_bytes(4, "little"), text, *recorder.arrays.chunks])
    files = dict.fromkeys([*SCRIPT_FILES["renderSphere"], "glossary", "keys", "chart", "player"])
    return (
        _template()
        .render(
            title=title,
            version=__version__,
            emblem=EMBLEM,
            data=_as_text(gzip.compress(data, 6, mtime=0)),
            vtk=_as_text(gzipped_vtk()),
            script=Markup(script_text(*files)),
            own_licence=distribution("tdesign").read_text("licenses/LICENSE"),
            vtk_licences=(_FOLDER / "vtk_licences.txt").read_text("utf-8"),
            **{name: asdict(palette) for name, palette in PALETTES.items()},
        )
        .encode()
    )


def _as_text(content: bytes) -> Markup:
    return Markup(base64.b64encode(content).decode())


@cache
def _template() -> jinja2.Template:
    text = (_FOLDER / "recording.html").read_text("utf-8")
    return jinja2.Environment(autoescape=True).from_string(text)
