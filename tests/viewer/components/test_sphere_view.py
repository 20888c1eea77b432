import gzip

import pytest

from solver.starts.lattices import fibonacci
from solver.verification.point_measures import MeasuredPoints
from viewer.components.sphere_view import SphereView
from viewer.scene.compose import SphereContent, compose
from viewer.scene.model import Camera, Display
from viewer.scene.palette import PALETTES


def scene_of(count):
    measured = MeasuredPoints(fibonacci(count), 2, fibonacci(count))
    return compose([SphereContent(measured, measured)], Display(), PALETTES["light"])


class Recorded(SphereView):
    def __init__(self, **params):
        super().__init__(**params)
        self.sent = []
        self.view.send = self.sent.append


def test_one_frame_is_in_flight_and_the_newest_comes_next():
    readiness = []
    sphere = Recorded(on_ready=lambda: readiness.append(sphere.is_ready))
    sphere.draw(scene_of(4))
    assert sphere.sent == []
    sphere.view.receive({"type": "hello"})
    assert b"window.vtk=" in gzip.decompress(sphere.sent.pop(0)["gzippedLibrary"])
    for count in (5, 6):
        sphere.draw(scene_of(count))
    sphere.view.receive({"type": "drawn"})
    assert readiness == []
    sphere.view.receive({"type": "drawn"})
    sphere.view.receive({"type": "hello", "hasLibrary": True})
    frames = [(each["frame"]["count"], each["frame"]["complete"]) for each in sphere.sent]
    assert frames == [(4, True), (6, False), (6, True)]
    assert readiness == [True]


@pytest.mark.parametrize(
    "message",
    [
        None,
        {"type": "drag", "index": 4, "position": [1, 0, 0]},
        {"type": "drag", "index": 0, "position": [float("nan"), 0, 0]},
        {"type": "pick", "sphere": "first", "position": [1, 0, 0]},
        {"type": "camera", "eye": [0, 0, 0], "up": [0, 0, 1], "zoom": 2, "aspect": 1},
        {"type": "camera", "eye": [1, 0, 0], "up": [0, 0, 1], "zoom": 0, "aspect": 1},
    ],
)
def test_a_message_that_makes_no_sense_changes_nothing(message):
    heard = []
    sphere = Recorded(on_pick=lambda *_: heard.append(1), on_drag=lambda *_: heard.append(1))
    sphere.draw(scene_of(4))
    sphere.view.receive(message)
    assert (heard, sphere.camera) == ([], Camera())
