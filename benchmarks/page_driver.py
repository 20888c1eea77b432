"""A real server and a real browser on this computer, for the benchmark and the browser tests."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Browser, BrowserContext, Locator, Page, sync_playwright

APP = Path(__file__).resolve().parents[1] / "viewer" / "app.py"
PATIENCE = 120
"""Seconds to wait for anything, which a busy machine may need."""
_IN_SOFTWARE = (
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    # Only WebGL needs the emulated GPU, on which the rest of a page is several times slower.
    "--disable-gpu-compositing",
    "--disable-accelerated-2d-canvas",
)
_CHOOSE = """(menu, start) => {
    menu.selectedIndex = [...menu.options].findIndex(({ text }) => text.startsWith(start));
    menu.dispatchEvent(new Event("change", { bubbles: true }));
}"""


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_IN_SOFTWARE)
        try:
            yield browser
        finally:
            browser.close()


@dataclass(frozen=True)
class Server:
    origin: str
    url: str
    process: psutil.Process
    log: Path


@contextmanager
def serving(
    *words: str, environment: Mapping[str, str] | None = None, app: Path = APP
) -> Iterator[Server]:
    """`panel serve viewer/app.py` or, if the first word is "view", `tdesign view`.

    A shared server stays on the loopback address too. Its `url` is the class's link, with the key.
    """
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    if words[:1] == ("view",):
        command, route = ["tdesign", *words, "--no-browser"], ""
        command += ["--address", "127.0.0.1"] if "--share" in words else []
    else:
        command, route = ["panel", "serve", str(app), "--address", "127.0.0.1", *words], "app"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "server.log")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", *command, "--port", str(port)],
                stdout=output,
                stderr=output,
                env={**os.environ, **(environment or {})},
            )
        try:
            _await_port(port, process, log)
            origin = f"http://localhost:{port}"
            url = f"{origin}/{route}"
            if "--share" in words:
                origin, url = f"http://127.0.0.1:{port}", _await_shared_link(process, log)
            yield Server(origin, url, psutil.Process(process.pid), log)
        finally:
            children = []
            with suppress(psutil.Error):
                children = psutil.Process(process.pid).children(recursive=True)
            process.kill()  # First, or it would start its workers again.
            for child in children:
                with suppress(psutil.Error):
                    child.kill()
            process.wait()


_UNTIL_DRAWN = """async () => {
    const isDrawn = (root) => root.querySelector(".surface[data-points='4']") !== null
        || [...root.querySelectorAll("*")].some((e) => e.shadowRoot && isDrawn(e.shadowRoot));
    while (!isDrawn(document)) await new Promise((done) => setTimeout(done, 20));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now();
}"""


def seconds_until_drawn(page: Page, url: str) -> float:
    """Open a page on the tetrahedron, and time it by the browser's own clock."""
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(url, wait_until="commit")
    return float(page.evaluate(_UNTIL_DRAWN)) / 1000


def _await_port(port: int, process: "subprocess.Popen[bytes]", log: Path) -> None:
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError(f"The server did not start:\n{log.read_text(errors='replace')}")


def _await_shared_link(process: "subprocess.Popen[bytes]", log: Path) -> str:
    while not (found := re.search(r"link is (\S+)\n", text := log.read_text(errors="replace"))):
        if process.poll() is not None:
            raise RuntimeError(f"The server did not start:\n{text}")
        time.sleep(0.05)
    return found[1]


class Visit:
    """One tab, worked as a visitor would."""

    def __init__(self, context: BrowserContext, server: Server, query: str = "") -> None:
        self.page = page = context.new_page()
        self.faults: list[str] = []
        """Console errors, and requests to anywhere but the server."""
        own = (server.origin + "/", "blob:", "data:")
        page.set_default_timeout(1000 * PATIENCE)
        page.on("console", lambda said: self._note(said.type == "error", said.text))
        page.on("pageerror", lambda error: self._note(True, str(error)))
        page.on("request", lambda asked: self._note(not asked.url.startswith(own), asked.url))
        page.goto(server.url + query)
        page.locator(".dashboard[data-connected]").first.wait_for()

    def _note(self, is_fault: bool, text: str) -> None:
        if is_fault:
            self.faults.append(text)

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, name: str) -> None:
        self.button(name).click()

    def unfold(self, title: str) -> None:
        """Open a group of controls, unless the browser remembered it open."""
        self.button(title).evaluate("(button) => button.ariaExpanded === 'true' || button.click()")
        self.page.get_by_role("button", name=title, exact=True, expanded=True).wait_for()

    def menu(self, label: str) -> Locator:
        return self.page.get_by_role("combobox", name=label, exact=True)

    def choose(self, label: str, option: str) -> None:
        """Choose the first option whose text begins so. The rest of it may be about to change."""
        menu = self.menu(label)
        offered = menu.locator("option", has_text=re.compile(f"^{re.escape(option)}"))
        offered.first.wait_for(state="attached")
        menu.evaluate(_CHOOSE, option)

    def enter(self, label: str, value: object) -> None:
        field = self.page.get_by_label(label, exact=True)
        field.fill(str(value))
        field.blur()

    def open_file(self, path: Path) -> None:
        self.page.locator("input[type=file]").set_input_files(path)

    def sees(self, panel: str, text: str) -> None:
        self.page.locator(f".{panel}-panel", has_text=text).wait_for(state="attached")

    def reaches(self, phase: str) -> None:
        self.page.locator(".phase", has_text=phase).wait_for()

    def draws(self, n_points: int) -> None:
        self.page.locator(f".surface[data-points='{n_points}']").wait_for()

    def play_through(self) -> None:
        self.choose("Speed", "Full speed")
        self.click("Play")
        self.reaches("Finished")

    def model(self, name: str, expression: str) -> Any:
        """Evaluate JavaScript on the Bokeh model of that name, as `model`, once it is there."""
        # A plot that is being replaced is there twice for a moment.
        find = f"[...Bokeh.documents[0].all_models].findLast((each) => each.name === '{name}')"
        self.page.wait_for_function(f"{find} !== undefined")
        return self.page.evaluate(f"(() => {{ const model = {find}; return {expression}; }})()")
