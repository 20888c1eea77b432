"""Each work-around in `viewer/patches.py` works, and Panel still has the fault behind it."""

import asyncio
import json
import re
from contextlib import closing
from types import SimpleNamespace

import panel as pn
import pytest
from bokeh.document import Document
from bokeh.document.events import TitleChangedEvent
from bokeh.protocol import Protocol
from panel.io.document import extra_socket_handlers, schedule_write_events

from viewer import patches


class SlowConnection:
    """Its writes end only when the test says so."""

    def __init__(self):
        self.protocol, self._socket = Protocol(), SimpleNamespace()
        self.titles, self.written = [], asyncio.Future()

    def write(self, msg):
        self.titles += [event["title"] for event in json.loads(msg.content_json)["events"]]
        return [self.written]


@pytest.mark.parametrize(("is_ours", "sent"), [(True, ["first", "second"]), (False, ["first"])])
def test_an_update_queued_just_as_the_last_write_ends_is_sent(monkeypatch, is_ours, sent):
    patches.repair_write_queue(Document())
    monkeypatch.setitem(extra_socket_handlers, SimpleNamespace, SlowConnection.write)

    async def titles_sent():
        document, connection = Document(), SlowConnection()
        if is_ours:
            patches.repair_write_queue(document)
        schedule_write_events(document, [connection], [TitleChangedEvent(document, "first")])
        await asyncio.sleep(0)
        assert connection.titles == ["first"]
        connection.written.set_result(None)
        schedule_write_events(document, [connection], [TitleChangedEvent(document, "second")])
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})
        return connection.titles

    with closing(asyncio.new_event_loop()) as loop:
        assert loop.run_until_complete(titles_sent()) == sent


@pytest.mark.parametrize(("kind", "is_plain"), [(patches.MarkupPane, False), (pn.pane.HTML, True)])
def test_a_new_text_is_sent_without_the_stylesheets(kind, is_plain):
    model = SimpleNamespace(document=Document())
    model.update = vars(model).update
    kind("one")._update("", model)
    assert (model.text, hasattr(model, "stylesheets")) == ("one", is_plain)


@pytest.mark.parametrize(("kind", "label"), [(patches.Menu, "Nothing"), (pn.widgets.Select, "")])
def test_a_menu_shows_the_choice_none(kind, label):
    model = kind(options={"Nothing": None, "One": 1}, value=None).get_root(Document())
    assert dict(model.options).get(model.value, "") == label


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        (patches.Menu, "b"),
        (pn.widgets.Select, "c"),
        (patches.Field, "b"),
        (pn.widgets.TextInput, "c"),
    ],
)
def test_a_choice_that_is_waiting_wins_over_the_servers_value(kind, value):
    menu = kind(options=["a", "b", "c"]) if "options" in kind.param else kind()
    model = menu.get_root(Document())
    model._property_values["value"], menu._events["value"] = "b", "b"
    menu.value = "c"
    assert model.value == value


@pytest.mark.parametrize(
    ("kind", "mode"), [(patches.WatchfulColumn, "stretch_width"), (pn.Column, "stretch_both")]
)
def test_a_column_does_not_fill_the_page_for_its_childs_sake(kind, mode):
    column = kind(pn.Column(pn.Spacer(sizing_mode="stretch_both")), sizing_mode="stretch_width")
    assert column.get_root(Document()).sizing_mode == mode


def test_no_other_module_uses_a_private_name_of_another_library():
    private = re.compile(r"\b(?:super\(\)|pn\.[\w.]+)\._(?!_)\w+|\b_(?:esm|send_msg|handle_msg)\b")
    found = {
        path.name
        for path in patches.SCRIPTS.parent.rglob("*.py")
        if private.search(path.read_text("utf-8"))
    }
    assert found == {
        "patches.py",
        "replay.py",
    }  # The second overrides methods of our own `Session`.
