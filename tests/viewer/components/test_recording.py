"""A recording is made on a worker's thread, while the event loop serves other visitors."""

from unittest.mock import Mock

import panel as pn
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

from solver.support.progress import silent
from tests.solver.solids import OCTAHEDRON
from tests.support import wait_until
from viewer.components.recording import opening, page_of
from viewer.components.recording.recorder import Recorder
from viewer.state.editing import inspecting
from viewer.state.examples import example_settings
from viewer.state.given import Given
from viewer.state.tasks import TaskSlot


def test_neither_a_recording_nor_any_task_sees_the_document_being_served(open_session):
    session, served, seen = open_session(), Document(), []
    served._session_context = Mock
    slot = TaskSlot(session.workers)
    with patch_curdoc(served):  # Bokeh does this for all threads at once.
        assert pn.state.curdoc is served
        page_of(opening(example_settings("equator")), lambda *_: seen.append(pn.state.curdoc))
        slot.request("key", lambda _: seen.append(pn.state.curdoc), "light")
        wait_until(lambda: slot.state.done)
    assert len(seen) > 1
    assert served not in seen


def test_an_object_that_the_player_cannot_show_is_an_error():
    recorder = Recorder(silent)
    recorder._page.view.append(pn.Spacer())
    with pytest.raises(TypeError, match="Spacer"):
        recorder.record("", opening(inspecting(Given.of(OCTAHEDRON))), 1)
