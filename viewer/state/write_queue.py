"""A repair of Panel's queue of updates that wait for a busy websocket.

In Panel 1.9.6 the task that has written one batch marks the queue as empty, even if more has been
added meanwhile. That then stays unsent until the next update, so a page can keep its last picture.
"""

from functools import cache

from bokeh.document import Document
from panel.io import document as panel_document


@cache
def repair_write_queue() -> None:
    """Once for the process. A Panel whose queue has other names is left as it is."""
    try:
        queues, marked = panel_document._WRITE_MSGS, panel_document._WRITE_BLOCK
        write = panel_document._dispatch_msgs
    except AttributeError:
        return

    async def mark_and_write(doc: Document) -> None:
        if doc in queues:
            marked[doc] = True
        await write(doc)

    panel_document._dispatch_msgs = mark_and_write
