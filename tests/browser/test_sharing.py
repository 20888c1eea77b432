"""`tdesign view --share`, on the loopback address."""

import re
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
import segno
from playwright.sync_api import expect

from benchmarks.page_driver import PATIENCE, serving

HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Key": "c2l4dGVlbiBieXRlcy4uLg==",
    "Sec-WebSocket-Version": "13",
}


@pytest.fixture(scope="module")
def shared(browser, private_cache):
    with serving("view", "--share") as server:
        yield server
        log = server.log.read_text(errors="replace")
        assert "Traceback" not in log, log


def answer(server, path, headers=None, method="GET"):
    with closing(HTTPConnection(urlsplit(server.origin).netloc)) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return response.status, response.headers, response.read().decode(errors="replace")


def test_only_the_key_admits_and_it_stays_out_of_pages_and_logs(shared):
    key, printed = shared.url.partition("key=")[2], shared.log.read_text().count("key=")
    status, headers, _ = answer(shared, f"/?t=7&key={key}")
    assert (status, headers["Location"]) == (302, "/?t=7")
    cookie = {"Cookie": headers["Set-Cookie"].partition(";")[0]}
    status, _, page = answer(shared, "/", cookie)
    assert (status, key in page) == (200, False)
    for path, headers in (
        ("/", {}),
        (f"/?key={key[:-1]}", {}),
        ("/?key=%C3%A9&lecturer=true", {}),
        ("/", {"Cookie": cookie["Cookie"][:-1]}),
        ("/static/extensions/tdesign/page.js", {}),
        ("/autoload.js", {}),
        ("/ws", HANDSHAKE | {"Origin": shared.origin}),
        ("/ws", HANDSHAKE | cookie | {"Origin": "http://127.0.0.1:1"}),
    ):
        status, headers, text = answer(shared, path, headers)
        assert (status, key in text, headers["Set-Cookie"]) == (403, False, None), path
    assert answer(shared, f"/?key={key}", method="POST")[0] == 403
    assert shared.log.read_text().count("key=") == printed


def test_a_phone_follows_the_lecturers_code_while_the_lesson_is_downloaded(
    browser, shared, new_visit
):
    phone = {"viewport": {"width": 390, "height": 664}, "is_mobile": True, "has_touch": True}
    with closing(browser.new_context()) as desk, closing(browser.new_context(**phone)) as pocket:
        lecturer = new_visit("&lecturer=true&lesson=trap", context=desk, at=shared)
        assert "key" not in lecturer.page.url
        lecturer.click("Show to the class")
        link = lecturer.page.locator("dialog .link", has_text="lesson=trap").inner_text()
        code = segno.make_qr(link, error="l").svg_data_uri(light="white", omitsize=True)
        expect(lecturer.page.locator("dialog img")).to_have_attribute("src", code)
        lecturer.click("Close")

        lecturer.click("Download")
        with lecturer.page.expect_download(timeout=5000 * PATIENCE) as download:
            lecturer.click("The lesson as one web page")
            while True:  # Visitors connect for as long as the recording takes.
                student = new_visit(context=pocket, at=replace(shared, url=link))
                student.draws(12)
                student.click("Run")
                student.page.locator(".phase:is(.running, .finished)").wait_for()
                if download.is_done():
                    break
                student.page.close()
        assert download.value.suggested_filename == "lesson.html"

        expect(student.button("Show to the class")).to_have_count(0)
        together = ".surface", ".curves-panel", ".lesson-panel .watch"
        for part in (*map(student.page.locator, together), student.button("Next")):
            expect(part).to_be_in_viewport(ratio=0.95)
        student.enter("Degree t", 3)
        student.page.wait_for_url(re.compile("t=3"))
