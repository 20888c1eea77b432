"""The HTML page that contains the dashboard."""

import gc
import re
import zlib
from functools import cache
from pathlib import Path

import panel as pn
from bokeh.core.templates import get_env
from jinja2 import Template
from panel.io.resources import BUNDLE_DIR, get_dist_path
from panel.io.state import set_curdoc
from panel.viewable import Viewable

from tdesign import InputError

from ..components import Dashboard
from ..components.class_link import ClassLink
from ..components.header import EMBLEM
from ..components.sphere_view import vtk_path
from ..components.widgets import SCRIPT_FILES, box
from ..patches import can_serve_scripts, page_is_loading, script_text, serve_scripts
from ..scene.palette import PALETTES
from ..state.given import Source
from ..state.session import Session
from ..state.settings import GIVEN_STARTS
from ..state.snapshot import Snapshot
from .address import Address, open_session
from .sharing import Sharing

_BUILD_AFTER_MILLISECONDS = 180
"""The delay before building the dashboard, so that the HTML and its scripts are sent first."""
_UNUSED_BUNDLE = re.compile(r"<script[^>]*/bokeh-gl[^>]*></script>")


def open_page(file: Source | None = None, sharing: Sharing | None = None) -> pn.Template:
    """Return the page for the session that Panel is creating. With no link it opens `file`."""
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        raise InputError("The page needs a server. Run tdesign view.")
    _exempt_libraries_from_collection()
    pn.extension()  # Otherwise Panel would send the scripts of every imported extension.
    # Panel sets `dist_url` when it renders the HTML, and uses a CDN until then. With --num-procs
    # another process may have rendered this session's HTML, so set it here.
    document.template_variables["dist_url"] = get_dist_path(cdn=False)
    session, address = open_session(file)
    holder = box("", stylesheets=[":host { display: block; }"])

    def fill() -> None:
        if not holder.objects:
            with set_curdoc(document):
                session.refresh()
                tools = _lecturer_tools(session, address, sharing)
                holder.objects = [Dashboard(session, is_page=True, tools=tools), address.view]

    def fill_early() -> None:
        with set_curdoc(document):
            if not page_is_loading():
                fill()

    document.add_timeout_callback(fill_early, _BUILD_AFTER_MILLISECONDS)
    pn.state.onload(fill)
    page = pn.Template(_template(), items={"dashboard": holder}, location=False)
    page.add_variable("scheme", session.theme or "light dark")
    # Panel's relative script links break if the app's URL ends in a slash, so prefix them with ../
    path = pn.state.location.pathname if pn.state.location else ""
    has_extra_slash = path.endswith("/") and pn.state.app_url not in (None, "/")
    page.add_variable("links_from", "../" if has_extra_slash else "")
    return page


def _lecturer_tools(session: Session, address: Address, sharing: Sharing | None) -> list[Viewable]:
    if sharing is None or sharing.lecturer_cookie not in pn.state.cookies:
        return []

    def link_to(shown: Snapshot) -> tuple[str, bool]:
        query = address.query_of(shown)
        query.pop("projector", None)  # The projector view has no settings for a student to change.
        return sharing.link(query), query.get("start") not in GIVEN_STARTS

    return [ClassLink(session, link_to).view]


@cache
def _exempt_libraries_from_collection() -> None:
    """Exclude existing objects from garbage collection, as scanning them pauses all threads."""
    gc.freeze()


@cache
def _template() -> Template:
    text = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    # The ?v= version in a script's URL lets the browser cache it indefinitely.
    vtk = f"static/extensions/panel/bundled/{vtk_path().relative_to(BUNDLE_DIR).as_posix()}?v=1"
    names = dict.fromkeys(name for files in SCRIPT_FILES.values() for name in files)
    scripts = [
        f"{serve_scripts()}/{name}.js?v={zlib.crc32(script_text(name).encode())}"
        for name in (names if can_serve_scripts() else ())
    ]
    variables = {"emblem": EMBLEM, "vtk": vtk, "scripts": scripts, "unused": _UNUSED_BUNDLE}
    return get_env().from_string(text, variables | PALETTES)
