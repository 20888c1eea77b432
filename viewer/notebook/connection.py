"""Batching of a view's updates into one message to the notebook."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import panel as pn
from panel.io.notebook import block_comm
from panel.viewable import Viewable


@contextmanager
def one_message(views: Iterable[Viewable]) -> Iterator[None]:
    """Send all changes made to `views` inside the `with` block as one message.

    Panel would send each change separately, and Jupyter drops messages beyond 1,000 a second.
    """
    try:
        with pn.io.hold(), block_comm():
            yield
    finally:
        pn.io.push_notebook(*views)
