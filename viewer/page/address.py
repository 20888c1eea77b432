"""Keeps the page's URL in step with the problem, so Back and Forward restore earlier problems."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

import panel as pn

from ..components.widgets import script
from ..state.examples import OPENING_EXAMPLE, example_settings
from ..state.given import Source
from ..state.link import VIEW_PARAMETERS, read_link, with_teaching, write_link
from ..state.session import Session
from ..state.snapshot import Snapshot


def open_session(file: Source | None) -> tuple[Session, "Address"]:
    """Return a session that opens the URL's problem, or else `file`, and an `Address` for it."""
    arguments = pn.state.session_args.items()
    query = {name: values[-1].decode(errors="replace") for name, values in arguments}
    link = read_link(query)
    session = Session(link.settings or file, theme=link.theme)
    with session.action():
        session.teaching = link.teaching
        session.notices.add(*link.complaints)
    return session, Address(session, f"?{urlencode(query)}", file, link.theme)


class Address:
    """Syncs the URL and the session. It writes only changes, so a page load adds no history."""

    def __init__(
        self, session: Session, search: str, file: Source | None, theme: str | None
    ) -> None:
        self._session, self._file = session, file
        self._theme = theme
        """The theme that the link or the user chose, or None to follow the system's theme."""
        self._query = self._current_query()
        self._search, self._is_reading = search, False
        self.view = script("renderAddress", self._read, state={"serial": 0})
        session.param.watch(self._write, "snapshot")
        session.param.watch(self._on_theme, "theme")

    def query_of(self, shown: Snapshot) -> dict[str, str]:
        """Return the URL query for the lesson step and the problem, omitting the server's file."""
        source = shown.opened.source if shown.opened else None
        awaits_file = self._file and shown.incoming and shown.incoming.name == self._file.name
        is_own_file = self._file and source and source.path == self._file.path
        query = {} if awaits_file or is_own_file else write_link(shown.settings)
        return with_teaching(query, shown.teaching)

    def _current_query(self) -> dict[str, str]:
        query = self.query_of(self._session.snapshot)
        return query | ({"theme": self._theme} if self._theme else {})

    def _on_theme(self, event: Any) -> None:
        if event.old is not None:
            self._theme = event.new
            self._write()

    def _write(self, *_: Any) -> None:
        query = self._current_query()
        # Do not write the URL while handling Back or Forward: that would erase the Forward history.
        if query != self._query and not self._is_reading:
            self._search = f"?{urlencode(query)}" if query else ""
            # `serial` forces an update, since after Back the same URL may need writing again.
            self.view.state = {"search": self._search, "serial": self.view.state["serial"] + 1}
        self._query = query

    def _read(self, message: Any) -> None:
        search = str(message["search"])
        before, after = _parsed(self._search), _parsed(search)
        if before == after:
            return
        self._search, self._is_reading = search, True
        link, session = read_link(after), self._session
        try:
            with session.action():
                session.theme = link.theme or session.theme
                any_view = dict.fromkeys(VIEW_PARAMETERS, "")
                if before | any_view != after | any_view:
                    session.open(link.settings or self._file or example_settings(OPENING_EXAMPLE))
                    session.notices.add(*link.complaints)
                session.teaching = link.teaching
        finally:
            self._is_reading = False


def _parsed(search: str) -> dict[str, str]:
    return dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))
