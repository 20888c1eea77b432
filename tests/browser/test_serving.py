import re
import shlex
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
from bokeh.util.token import generate_jwt_token
from playwright.sync_api import expect

from benchmarks.page_driver import serving
from tests.browser.looking import curve
from tests.support import wait_until

JOIN = f"(options) => ({Path(__file__).with_name('pupil.js').read_text()})(options)"
ENDLESS = "?t=150&n=11500&method=algorithm1&start=perturbed&max_iterations=100000"


def test_past_the_budget_a_visitor_waits_until_the_other_tab_closes(visit, new_visit, server):
    threads = server.process.num_threads()
    busy = new_visit(ENDLESS)
    busy.click("Play")
    wait_until(lambda: len(curve(busy, "objective")) > 3)

    visit.page.bring_to_front()
    visit.play_through()  # Light work does not wait.
    visit.enter("Degree t", 45)
    visit.sees("verdict", "you are number 1 in line")
    busy.reaches("Running")

    busy.page.close()
    visit.draws(47**2)
    # The transforms keep a few threads of their own once they have run.
    wait_until(lambda: server.process.cpu_percent(0.2) < 10)
    assert server.process.num_threads() <= threads + 2


def test_a_moving_large_set_is_thinned_and_says_so(visit):
    visit.enter("Degree t", 150)
    visit.draws(152**2)  # Until then the menu shows the example's method, which is the same.
    visit.choose("Method", "Algorithm 1")  # It runs for minutes, so it can be paused.
    visit.page.wait_for_url(re.compile("method=algorithm1"))
    visit.click("Play")
    visit.sees("sphere", "Showing 20,000 of the 23,104 points")
    visit.draws(20_000)
    visit.click("Pause")
    visit.draws(152**2)


def test_thirty_visitors_finish_independently(visit):
    for seed in range(30):
        visit.page.evaluate(JOIN, {"query": f"?t=2&n=4&start=random&seed={seed}"})
    visit.page.evaluate("pupils.forEach((pupil) => pupil.play())")
    visit.play_through()
    visit.page.wait_for_function("pupils.every(({ heard }) => heard.includes('Converged in'))")
    heard = visit.page.evaluate(
        "pupils.splice(0).map(({ heard, socket }) => (socket.close(), heard))"
    )
    assert all("These 4 points are a spherical 2-design" in each for each in heard)
    assert len({re.findall("&lt;table&gt;.*?&lt;/table&gt;", each)[-1] for each in heard}) == 30


def test_view_opens_a_file_survives_without_opengl_and_refuses_other_sites(new_visit, tmp_path):
    np.savetxt(tmp_path / "octahedron.txt", np.vstack([np.eye(3), -np.eye(3)]))
    # Without OpenGL the drawing process dies with no exception, and this makes it do the same.
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\nif 'tdesign.viewer.scene.native' in sys.orig_argv: os._exit(139)"
    )
    no_opengl = {"PYTHONPATH": str(tmp_path)}
    with serving("view", str(tmp_path / "octahedron.txt"), environment=no_opengl) as server:
        visit = new_visit(at=server)
        visit.sees("verdict", "These 6 points are a spherical 3-design")
        visit.draws(6)
        visit.click("Download")
        visit.click("Sphere as PNG")
        visit.sees("notices", "Install Mesa")
        visit.enter("Degree t", 4)
        visit.sees("verdict", "Stationary, but not a design")
        visit.page.close()

        assert server.url in server.log.read_text()
        assert {each.laddr.ip for each in server.process.net_connections()} == {"127.0.0.1"}
        handshake = {
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Sec-WebSocket-Key": "c2l4dGVlbiBieXRlcy4uLg==",
            "Sec-WebSocket-Version": "13",
            "Origin": "http://localhost:1",
        }
        renamed = {"Host": "other.example", "Origin": "http://other.example"}
        for path, headers in (("/ws", handshake), ("/ws", handshake | renamed), ("/", renamed)):
            with closing(HTTPConnection(server.origin.removeprefix("http://"))) as connection:
                connection.request("GET", path, headers=headers)
                assert connection.getresponse().status == 403


def test_without_webgl_the_sphere_says_so_and_the_rest_works(browser, new_visit):
    with closing(browser.new_context(viewport={"width": 1280, "height": 720})) as context:
        context.add_init_script(
            """const getContext = HTMLCanvasElement.prototype.getContext;
            HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
                return kind.includes("webgl") ? null : getContext.call(this, kind, ...rest);
            };"""
        )
        visit = new_visit("/", context=context)  # The address may also end with a slash.
        visit.sees("sphere", "WebGL")
        for name in ("Play", "Download"):
            expect(visit.button(name)).to_be_in_viewport(ratio=1)
        visit.play_through()
        visit.sees("verdict", "A spherical 2-design")


def test_the_docs_command_asks_for_a_password_and_then_serves_the_page(browser, new_visit):
    docs = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text("utf-8")
    (command,) = re.findall(r"^panel serve viewer/app.py (.*--basic-auth.*)$", docs, re.M)
    words = shlex.split(command)
    with serving(*words) as server, closing(browser.new_context()) as context:
        assert "/login" in context.request.get(server.url).url
        for password, is_right in (
            ("wrong", False),
            (words[words.index("--basic-auth") + 1], True),
        ):
            form = {"username": "pupil", "password": password}
            context.request.post(f"{server.origin}/login", form=form, max_redirects=0)
            assert any(cookie["name"] == "user" for cookie in context.cookies()) == is_right
        new_visit(context=context, at=server).draws(4)


def test_a_session_whose_page_another_process_sent_is_filled_and_names_no_outside_host(visit):
    """With --num-procs the websocket may reach a process that has yet to make the session."""
    options = {"query": "", "token": generate_jwt_token("x" * 44), "isSlow": True}
    heard = visit.page.evaluate(JOIN, options)
    assert "static/extensions/panel" in heard
    assert "cdn.holoviz.org" not in heard
    visit.page.evaluate("pupils.splice(0).forEach(({ socket }) => socket.close())")


def test_a_browser_that_speaks_before_it_is_ready_misses_no_update(browser, new_visit):
    """As Firefox may: its theme and the sphere's greeting overtake `document_ready`."""
    with closing(browser.new_context(reduced_motion="reduce")) as context:
        context.add_init_script(path=Path(__file__).with_name("late_ready.js"))
        visit = new_visit(context=context)
        visit.choose("Plot against", "Seconds")
        visit.model("spectrum plot", "model.id")
        visit.play_through()
        visit.sees("verdict", "A spherical 2-design")
