"""The document around the dashboard."""

import gc
from functools import cache
from pathlib import Path

import panel as pn
from bokeh.core.templates import get_env
from jinja2 import Template
from panel.io.resources import get_dist_path
from panel.io.state import set_curdoc

from tdesign import InputError

from ..components import Dashboard
from ..components.header import EMBLEM
from ..components.widgets import box
from ..scene.palette import PALETTES
from ..state.files import Source
from ..state.refresh_timer import page_is_loading
from .address import open_session

_BUILD_AFTER_MILLISECONDS = 150
"""Time to send the HTML and its scripts, so that the browser reads them while the page is built."""


def open_page(file: Source | None = None) -> pn.Template:
    """The page for the session that Panel is creating. With no link it opens `file`."""
    document, location = pn.state.curdoc, pn.state.location
    if document is None or location is None:
        raise InputError("The page needs a server. Run tdesign view.")
    _exempt_libraries_from_collection()
    pn.extension("filedropper")  # Or Panel would send the scripts of all that it has imported.
    # With --num-procs, the process that holds the session may never have sent its HTML. That is
    # where Panel learns of its own files, and until then it names an outside host for them.
    document.template_variables["dist_url"] = get_dist_path(cdn=False)
    session = open_session(location, file)
    holder = box("", stylesheets=[":host { display: block; }"])

    def fill() -> None:
        if not holder.objects:
            with set_curdoc(document):
                holder.append(Dashboard(session, is_page=True))

    def fill_early() -> None:
        with set_curdoc(document):
            if not page_is_loading():
                fill()

    document.add_timeout_callback(fill_early, _BUILD_AFTER_MILLISECONDS)
    pn.state.onload(fill)
    page = pn.Template(_template(), items={"dashboard": holder}, location=True)
    page.add_variable("scheme", session.theme or "light dark")
    # Panel's links to its scripts are relative, and right only for an address without that slash.
    has_extra_slash = location.pathname.endswith("/") and pn.state.app_url not in (None, "/")
    page.add_variable("links_from", "../" if has_extra_slash else "")
    return page


@cache
def _exempt_libraries_from_collection() -> None:
    """Once. Every full collection would walk their objects, and stop all threads meanwhile."""
    gc.freeze()


@cache
def _template() -> Template:
    text = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    return get_env().from_string(text, {"emblem": EMBLEM, **PALETTES})
