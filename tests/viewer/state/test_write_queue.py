"""Updates that Panel queues, because a socket is busy, must all reach the browser."""

import asyncio
import json
from contextlib import closing
from types import SimpleNamespace

from bokeh.document import Document
from bokeh.document.events import TitleChangedEvent
from bokeh.protocol import Protocol
from panel.io.document import extra_socket_handlers, schedule_write_events

from viewer.state.session import Session


class SlowConnection:
    """Its writes end only when the test says so."""

    def __init__(self):
        self.protocol, self._socket = Protocol(), SimpleNamespace()
        self.titles, self.written = [], asyncio.Future()

    def write(self, msg):
        self.titles += [event["title"] for event in json.loads(msg.content_json)["events"]]
        return [self.written]


def test_an_update_queued_just_as_the_last_write_ends_is_sent(monkeypatch):
    Session().close()
    monkeypatch.setitem(extra_socket_handlers, SimpleNamespace, SlowConnection.write)

    async def titles_sent():
        document, connection = Document(), SlowConnection()
        schedule_write_events(document, [connection], [TitleChangedEvent(document, "first")])
        await asyncio.sleep(0)
        assert connection.titles == ["first"]
        connection.written.set_result(None)
        schedule_write_events(document, [connection], [TitleChangedEvent(document, "second")])
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})
        return connection.titles

    with closing(asyncio.new_event_loop()) as loop:
        assert loop.run_until_complete(titles_sent()) == ["first", "second"]
