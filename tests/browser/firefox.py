"""Debian's Firefox, worked through WebDriver BiDi. Playwright drives only a build of its own."""

import itertools
import json
import os
import re
import shutil
import signal
import subprocess
from contextlib import closing, contextmanager

import websocket

from tests.support import require, wait_until

KEYS = {"PageDown": "\ue00f", "PageUp": "\ue00e"}
_FIND = """(function find(root, selector) {
    for (const each of root.querySelectorAll("*")) {
        if (each.matches(selector)) return each;
        const found = each.shadowRoot && find(each.shadowRoot, selector);
        if (found) return found;
    }
})"""
_TEXT = """(function text(node) {
    if (node.nodeName === "STYLE") return "";
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    return [...(node.shadowRoot ?? node).childNodes].map(text).join("");
})"""
# Everything but the loopback goes to a proxy that is not there, so Firefox can ask no outside host.
_PREFERENCES = {
    "network.proxy.type": 1,
    "network.proxy.socks": "127.0.0.1",
    "network.proxy.socks_port": 9,
}
_PREFERENCES |= {"network.proxy.socks5_remote_dns": True, "webgl.force-enabled": True}
_PREFERENCES |= {"ui.prefersReducedMotion": 1}  # Animation is slow without a graphics card.


@contextmanager
def firefox(profile):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    require(program and shutil.which("xvfb-run"), "Firefox or xvfb-run is not on the PATH")
    lines = (
        f"user_pref({json.dumps(name)}, {json.dumps(value)});"
        for name, value in _PREFERENCES.items()
    )
    (profile / "user.js").write_text("\n".join(lines))
    # Without a screen, even a virtual one, Firefox has no WebGL.
    command = ["xvfb-run", "-a", "-s", "-screen 0 1500x1000x24", program, "--profile", profile]
    with (profile / "log").open("wb") as log:
        process = subprocess.Popen(
            [*command, "--remote-debugging-port", "0"],
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        address = wait_until(
            lambda: re.search(r"ws://\S+", (profile / "log").read_text(errors="replace"))
        )
        with closing(
            websocket.create_connection(f"{address[0]}/session", suppress_origin=True)
        ) as socket:
            yield Tab(socket)
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


class Tab:
    def __init__(self, socket):
        self._socket, self._numbers, self.errors = socket, itertools.count(), []
        self._call("session.new", capabilities={})
        self._context = self._call("browsingContext.create", type="tab")["context"]
        self._call("session.subscribe", events=["log.entryAdded"], contexts=[self._context])

    def _call(self, method, **params):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv())).get("id") != number:
            if message["params"].get("level") == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def evaluate(self, expression):
        target = {"context": self._context}
        answer = self._call(
            "script.evaluate", expression=expression, target=target, awaitPromise=True
        )
        return answer["result"].get("value")

    def has(self, selector):
        return self.evaluate(f"Boolean({_FIND}(document, {json.dumps(selector)}))")

    def text_of(self, selector):
        return self.evaluate(f"{_TEXT}({_FIND}(document, {json.dumps(selector)}) ?? new Text())")

    def press(self, key):
        strokes = [{"type": kind, "value": KEYS[key]} for kind in ("keyDown", "keyUp")]
        actions = [{"type": "key", "id": "keyboard", "actions": strokes}]
        self._call("input.performActions", context=self._context, actions=actions)
