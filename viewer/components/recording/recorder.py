"""Draws each recorded iteration with the dashboard's components, and serialises them."""

import json
from collections.abc import Hashable, Iterator
from dataclasses import asdict, replace
from functools import cache
from typing import Any

import numpy as np
import panel as pn
from panel.viewable import Viewable

from solver.support.progress import Progress

from ...patches import Script
from ...plots.chart import Chart
from ...scene import messages
from ...scene.cells import MOST_CELLS, ZOOM_FOR_CELLS
from ...scene.model import SMALL_SET
from ...scene.palette import PALETTES
from ...state.commands import remote_commands
from ...state.replay import ReplaySession, moments_of
from ...state.runner import auto_pause
from ...state.scenes import scene_of
from ...state.snapshot import Snapshot
from .arrays import ArrayStore
from .page import RecordedPage

_MOST_PROVED_DEGREE = 40
"""Recorded point sets are proved automatically up to this degree, which takes a second or two."""
_MOST_DRAWN_POINTS = 250_000
_MOST_DRAWN_MOVING_POINTS = 30_000
_MESH_TYPES = {"points": "<f4", "cells": "<u4", "rgb": "u1"}
_REPLAYED_SCRIPTS = ("renderEvents", "renderGlossary", "renderSphere")


class Recorder:
    def __init__(self, progress: Progress) -> None:
        self.arrays = ArrayStore()
        self.runs: dict[str, dict[str, Any]] = {}
        self._progress = progress
        self._session = ReplaySession(progress)
        self._page = RecordedPage(self._session, is_page=True)
        self._values: dict[str, int] = {}
        self._scenes: dict[Hashable, dict[str, int]] = {}
        self._sheet = cache(self._value)
        self._identities: dict[Viewable, int] = {}

    @property
    def values(self) -> list[str]:
        """The distinct JSON values, which the recording refers to by their index in this list."""
        return list(self._values)

    @property
    def root(self) -> int:
        return self._identity(self._page.view)

    def record(self, key: str, final: Snapshot, most_moments: int) -> Snapshot:
        """Record a point set, or a run up to `final`, and return the last snapshot recorded."""
        runs = moments_of(final.run, most_moments) if final.run and final.tracks else [None]
        steps = final.last_index + 1
        self._page.thinning = (
            f"It holds {len(runs):,} of the run's {steps:,} iterates." if len(runs) < steps else ""
        )
        self._session.verifier.adopt(final.question, final.findings)
        moments, last, projected = [], final, []
        # Record backwards, so that earlier curves can be stored as prefixes of the final ones.
        for done, run in enumerate(reversed(runs)):
            self._progress("Recording", done / len(runs))
            shown = self._show(replace(final, run=run), projector=False)
            # Cache the verification, since several steps of the lesson show the same run.
            self._session.verifier.adopt(shown.question, shown.findings)
            if done == 0:
                last = shown = self._with_proof(shown)
                projected = self._projected(shown)
            moments.append(self._moment(shown, is_last=done == 0))
        self.runs[key] = {"moments": moments[::-1], "projected": projected}
        return last

    def _show(self, moment: Snapshot, *, projector: bool) -> Snapshot:
        teaching = replace(moment.teaching, projector=projector)
        return self._session.show(replace(moment, teaching=teaching))

    def _with_proof(self, shown: Snapshot) -> Snapshot:
        found = shown.findings.verification
        is_cheap = found and found.is_rule and found.degree <= _MOST_PROVED_DEGREE
        if shown.shows_opened and shown.n_points <= 5_000 and is_cheap and not shown.findings.proof:
            self._session.verifier.want_proof(True)
        return self._session.show(shown)

    def _projected(self, shown: Snapshot) -> list[int]:
        """Return the layout nodes that differ in projector view. One list serves the whole run."""
        self._show(shown, projector=True)
        nodes = set(self._nodes(self._page.view))
        self._show(shown, projector=False)
        return sorted(nodes - set(self._nodes(self._page.view)))

    def _moment(self, shown: Snapshot, *, is_last: bool) -> dict[str, Any]:
        if (look := (shown.frames, shown.teaching.function, is_last)) not in self._scenes:
            self._scenes[look] = {
                name: self._scene(replace(shown, palette=palette), name, is_last)
                for name, palette in PALETTES.items()
            }
        return {
            "index": shown.index,
            "pause": auto_pause(shown.n_points, shown.index),
            "glides": shown.n_points <= SMALL_SET,
            "remote": self._value(remote_commands(shown) if shown.teaching.lesson else {}),
            "nodes": list(self._nodes(self._page.view)),
            "scenes": self._scenes[look],
        }

    def _nodes(self, viewable: Viewable) -> Iterator[int]:
        """Serialise a Panel object and its descendants, and yield their indices in `values`."""
        node: dict[str, Any] = {
            "id": self._identity(viewable),
            "classes": viewable.css_classes,
            "sheets": list(map(self._sheet, viewable.stylesheets)),
            "styles": viewable.styles,
        }
        children = list(filter(_is_replayed, viewable)) if isinstance(viewable, pn.Column) else []
        match viewable:
            case pn.Column():
                node |= {"kind": "box", "children": list(map(self._identity, children))}
                for card in self._page.live_cards:
                    if viewable is getattr(card, "canvas", None):
                        node |= {"kind": "charts", "charts": list(map(self._chart, card.charts))}
            case pn.pane.HTML():
                node |= {"kind": "html", "html": str(viewable.object)}
            case pn.widgets.Button():
                node |= {"kind": "button", "label": viewable.label, "command": viewable.tags[0]}
                node |= {"isPrimary": viewable.color == "primary", "isDisabled": viewable.disabled}
            case pn.widgets.Select(tags=["speed"]):
                node |= {
                    "kind": "speed",
                    "label": viewable.label,
                    "options": list(viewable.options.items()),
                }
            case Script():
                node |= {
                    "kind": "script",
                    "entry": viewable.entry,
                    "state": self._value(viewable.state),
                }
            case pn.widgets.IntSlider(tags=["scrub"]):
                node["kind"] = "timeline"
            case _:
                raise TypeError(f"The player cannot show a {type(viewable).__name__}.")
        yield self._value(node)
        for child in children:
            yield from self._nodes(child)

    def _chart(self, chart: Chart) -> dict[str, Any]:
        series = [
            {"name": each.name, "kind": each.kind, "colour": each.colour, "size": each.size}
            | {"isCursor": each.is_cursor}
            | {
                axis: self.arrays.add_growing(values, (chart.name, each.name, each.kind, axis))
                for axis, values in (("x", each.x), ("y", each.y))
            }
            for each in chart.series
        ]
        return vars(chart) | {"series": series, "levels": list(map(asdict, chart.levels))}

    def _scene(self, shown: Snapshot, theme: str, is_last: bool) -> int:
        scene = scene_of(
            shown, most_points=_MOST_DRAWN_POINTS if is_last else _MOST_DRAWN_MOVING_POINTS
        )
        without_cells = f"A recording has Voronoi cells for up to {MOST_CELLS:,} points."
        notes = [without_cells if note == ZOOM_FOR_CELLS else note for note in scene.notes]
        message, arrays = messages.frame(replace(scene, notes=notes), {})
        numbers = {}
        for key, content in arrays.items():
            name = key.rpartition("/")[2]
            array = np.frombuffer(content, _MESH_TYPES[name])
            role: Hashable = key, theme if name == "rgb" else None
            is_fine = name != "points" or (is_last and "/points/" in key)
            numbers[key] = (self.arrays.add if is_fine else self.arrays.add_coordinates)(
                array, role
            )
        del message["bytes"]
        return self._value(message | {"arrays": numbers})

    def _value(self, value: object) -> int:
        return self._values.setdefault(json.dumps(value, allow_nan=False), len(self._values))

    def _identity(self, viewable: Viewable) -> int:
        return self._identities.setdefault(viewable, len(self._identities))


def _is_replayed(viewable: Viewable) -> bool:
    """Whether the player can show this object. A widget needs a command in its `tags`."""
    if isinstance(viewable, Script):
        return viewable.entry in _REPLAYED_SCRIPTS
    return viewable.visible and bool(viewable.tags or not isinstance(viewable, pn.widgets.Widget))
