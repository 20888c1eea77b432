"""The key and the links with which `tdesign view --share` lets a class in."""

import hmac
import ipaddress
import secrets
import socket
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

import psutil
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher
from tornado.web import RequestHandler, stream_request_body

_KEY, _LECTURER = "key", "lecturer"
_KEY_BYTES = 18
_VIRTUAL_INTERFACES = ("br-", "docker", "tailscale", "tap", "tun", "utun", "v", "wg")
"""Name prefixes of the interfaces of containers, VMs and VPNs, which students cannot reach."""

_REFUSAL = (
    '<!doctype html><meta name="viewport" content="width=device-width"><title>tdesign</title>'
    "403: This page is shared behind a key. Scan the code on the lecturer's screen, or open the "
    "whole link, and allow this page's cookie. Links from an earlier start of the server have "
    "expired.\n"
)


@dataclass(frozen=True)
class Sharing:
    """The host and port of a shared server, and the secret key that visitors must present."""

    host: str
    port: int
    key: str = field(default_factory=lambda: secrets.token_urlsafe(_KEY_BYTES), repr=False)

    @property
    def key_cookie(self) -> str:
        """The cookie's name holds the port, since a browser sends a host's cookies to any port."""
        return f"tdesign-key-{self.port}"

    @property
    def lecturer_cookie(self) -> str:
        """This cookie only adds the button "Show to the class". It grants nothing."""
        return f"tdesign-lecturer-{self.port}"

    def link(self, query: Mapping[str, str] | None = None) -> str:
        """Return the link that admits a student, and opens what the query names."""
        return f"http://{self.host}:{self.port}/?{urlencode({_KEY: self.key, **(query or {})})}"

    @property
    def lecturer_link(self) -> str:
        return self.link({_LECTURER: "true"})

    def is_key(self, text: str) -> bool:
        return hmac.compare_digest(text.encode(errors="replace"), self.key.encode())

    @property
    def gate(self) -> tuple[Any, ...]:
        """The Tornado rule that demands the key. It must precede all other rules, to cover them."""
        return _NotAdmitted(self), _Admission, {"sharing": self}


class _NotAdmitted(Matcher):
    """Matches a request with no valid key cookie, a foreign origin, or a key in its URL."""

    def __init__(self, sharing: Sharing) -> None:
        self._sharing = sharing

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        cookie = request.cookies.get(self._sharing.key_cookie)
        has_key = cookie is not None and self._sharing.is_key(cookie.value)
        # Check the origin too: pages on this host's other ports would also send the cookie.
        origin = request.headers.get("Origin")
        is_own_page = origin is None or origin.partition("://")[2].lower() == request.host.lower()
        return None if has_key and is_own_page and _KEY not in request.query_arguments else {}


@stream_request_body  # Lets `prepare` reject an upload before its body is read.
class _Admission(RequestHandler):
    """Moves a valid key from the URL into a cookie and redirects. Any other request gets a 403."""

    def initialize(self, sharing: Sharing) -> None:
        self._sharing = sharing

    def prepare(self) -> None:
        sharing, query = self._sharing, dict(parse_qsl(self.request.query, keep_blank_values=True))
        self.request.uri = self.request.path  # Tornado logs the address, which may hold the key.
        self.set_header("Cache-Control", "no-store")
        if self.request.method != "GET" or not sharing.is_key(query.pop(_KEY, "")):
            self.set_status(403)
            self.set_header("Content-Type", "text/html; charset=utf-8")
            self.finish(_REFUSAL)
            return
        # "Strict" would withhold the cookie when the link is opened from another site or a QR app.
        self.set_cookie(sharing.key_cookie, sharing.key, httponly=True, samesite="Lax")
        if query.pop(_LECTURER, None):
            self.set_cookie(sharing.lecturer_cookie, "true", httponly=True, samesite="Lax")
        self.redirect(f"/?{urlencode(query)}" if query else "/")

    def data_received(self, chunk: bytes) -> None:
        """Discard the request body."""


def network_addresses() -> list[str]:
    """Return this computer's IPv4 addresses, with those most likely to be on the LAN first."""
    states = psutil.net_if_stats()
    found = [
        (name.lower().startswith(_VIRTUAL_INTERFACES), ipaddress.IPv4Address(each.address))
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if each.family == socket.AF_INET and (name not in states or states[name].isup)
    ]
    found.sort(key=lambda pair: (pair[1].is_link_local, pair[0]))
    return [str(address) for _, address in found if not address.is_loopback]
