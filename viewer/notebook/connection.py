"""How a refresh reaches a notebook as one message."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import panel as pn
from panel.io.notebook import block_comm
from panel.viewable import Viewable


@contextmanager
def one_message(views: Iterable[Viewable]) -> Iterator[None]:
    """Send the changes made meanwhile together.

    In a notebook Panel sends each by itself, and Jupyter drops messages beyond a thousand a second.
    """
    try:
        with pn.io.hold(), block_comm():
            yield
    finally:
        pn.io.push_notebook(*views)
