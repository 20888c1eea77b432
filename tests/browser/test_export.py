"""Exported pages, opened from disk in a browser that is offline."""

import re
from contextlib import closing

import numpy as np
import pytest
from playwright.sync_api import expect

import solver
import tdesign as package
from benchmarks.page_driver import PATIENCE
from solver.starts.lattices import fibonacci
from tests.browser.looking import curve
from tests.support import wait_until
from viewer.components.sphere_view import vtk_path
from viewer.state.lesson import all_places

WORDS = """function words(node) {
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    if (node.matches?.("style, button, select, label, .canvas")) return "";
    if (node.style && getComputedStyle(node).display === "none") return "";
    return [...(node.shadowRoot ?? node).childNodes].map(words).join("");
}"""
PANELS = "introduction verdict step spectrum evidence"


@pytest.fixture
def open_file(browser):
    options = {"viewport": {"width": 1440, "height": 900}, "reduced_motion": "reduce"}
    with closing(browser.new_context(offline=True, **options)) as context:
        faults = []

        def open_one(path, fragment=""):
            page, own = context.new_page(), (path.as_uri(), "blob:", "data:")
            page.set_default_timeout(1000 * PATIENCE)
            page.on("console", lambda said: said.type == "error" and faults.append(said.text))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
            page.goto(path.as_uri() + fragment)
            page.locator(".surface[data-points]").wait_for()
            return page

        yield open_one
        assert faults == []


def words(page, selector):
    """All that a part says, but for the seconds, which no two runs share."""
    return re.sub(r"[\d.]+ s\b", "", " ".join(page.locator(selector).evaluate(WORDS).split()))


def assert_says_the_same(live, recorded, selectors):
    for selector in selectors:
        expected = words(recorded, selector)
        assert expected
        wait_until(lambda s=selector, e=expected: words(live, s) == e, seconds=20)


def test_a_run_has_the_live_pages_words_and_numbers_at_every_step(
    tdesign, new_visit, open_file, tmp_path
):
    assert tdesign("export", "--example", "tetrahedron", "-o", "run.html").status == 0
    assert (tmp_path / "run.html").stat().st_size < 3e6
    visit, page = new_visit(), open_file(tmp_path / "run.html")
    selectors = [".readout", ".bars", *(f".{name}-panel" for name in PANELS.split())]
    last = int(page.get_by_role("slider").get_attribute("max"))
    for step in range(last + 1):
        assert_says_the_same(visit.page, page, selectors)
        for each in (visit.page, page) if step < last else ():
            each.keyboard.press("ArrowRight")
    recorded = page.evaluate(
        """() => {
            const { charts } = [...player.nodes.values()].find((n) => n.charts?.length === 2);
            const { y } = charts[0].series.find(({ name }) => name === "objective 1");
            return [...player.recording.array(y[0])];
        }"""
    )
    assert recorded == curve(visit, "objective")
    page.get_by_role("slider").fill("3")
    expect(page.locator(".cursor")).to_have_count(2)
    expect(page.locator(".about")).to_contain_text(f"tdesign {solver.__version__}")
    page.get_by_role("button", name="Play", exact=True).click()
    page.locator(".phase", has_text="Finished").wait_for()


def test_every_place_of_the_lesson_has_its_link_and_the_live_words(
    lesson_file, new_visit, open_file
):
    assert lesson_file.stat().st_size < 12e6
    page, visit = open_file(lesson_file), new_visit()
    for place in all_places():
        page.goto(f"{lesson_file.as_uri()}#{place.query}")
        visit.page.goto(f"{visit.page.url.partition('?')[0]}?{place.query}")
        expect(page.locator(".watch")).to_contain_text(place.case.watch[:20])
        parts = [".lesson-panel", ".readout", *([".averages-panel"] if place.function else [])]
        assert_says_the_same(visit.page, page, parts)


def test_the_lesson_has_its_glossary_themes_projector_and_phone_layout(lesson_file, open_file):
    page = open_file(lesson_file, "#lesson=trap&theme=dark")
    card = page.locator(".lesson-panel")
    expect(card).to_have_css("background-color", "rgb(23, 27, 36)")
    card.locator("glossary-term", has_text="stationary").first.hover()
    expect(page.get_by_role("tooltip")).to_contain_text("gradient is zero")
    page.get_by_role("button", name="Switch between light and dark").click()
    page.get_by_role("button", name="Projector view").click()
    expect(card).to_have_css("background-color", "rgb(255, 255, 255)")
    expect(page.locator(".evidence-panel")).to_be_hidden()
    assert page.url.endswith("#lesson=trap&theme=light&projector=true")
    page.get_by_role("button", name="Show all panels").click()
    page.set_viewport_size({"width": 390, "height": 844})
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator(".curves-panel")).to_be_in_viewport(ratio=0.9)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("button", name="Next", exact=True).click()
    expect(page.locator(".lesson-panel h1")).to_be_in_viewport()

    page.goto(f"{lesson_file.as_uri()}#lesson=averages&function=degree-t")
    expect(card).to_contain_text("What a design is for")
    page.goto(f"{lesson_file.as_uri()}#lesson=singular-values")  # Its run has no step.
    for name in ("Run", "Reset"):
        expect(page.get_by_role("button", name=name, exact=True)).to_be_disabled()
    expect(page.get_by_role("slider")).to_be_disabled()
    page.goto(f"{lesson_file.as_uri()}#lesson=t127")
    page.get_by_role("slider").press("End")
    expect(page.locator(".ending")).to_be_visible()


def test_points_keep_every_bit_and_their_labels_stay_text(open_file, tmp_path):
    label, rule = "</script><img src=x onerror=alert(1)>", solver.lookup(9, with_weights=True)
    solver.write_points(tmp_path / "<b>rule.npz", rule)
    view = package.show_sphere(
        tmp_path / "<b>rule.npz", values=rule.points[:, 0], label=label, cells=True
    )
    view.save(tmp_path / "points.html")
    with pytest.raises(solver.InputError):
        view.save(tmp_path / "points.png")
    view.close()
    page = open_file(tmp_path / "points.html")
    assert page.title() == page.locator("h1").inner_text() == label
    expect(page.locator(".introduction-panel")).to_contain_text("<b>rule.npz")
    expect(page.locator(".colour-bar")).to_contain_text(label)
    expect(page.locator(".verdict-panel")).to_contain_text("An exact rule of degree 9")
    assert "cells" in page.locator(".surface").get_attribute("data-layers")
    assert (page.locator("img").count(), page.get_by_role("button", name="Play").count()) == (0, 0)
    with page.expect_download() as arriving:
        page.get_by_role("button", name="Download the points").click()
    stored = solver.read_points(tmp_path / "<b>rule.npz")
    np.testing.assert_array_equal(
        np.loadtxt(arriving.value.path()), np.c_[stored.points, stored.weights]
    )
    version = vtk_path().parent.name.partition("@")[2]
    assert f"The licences of vtk.js {version}," in page.locator("footer pre").text_content()
    for holder in ("The tdesign developers", "Fair Oaks", "Puzrin", "Pushkarev", "Baagøe"):
        assert holder in page.locator("footer pre").text_content()


@pytest.mark.parametrize(
    ("words", "count"), [("--example l127", 16384), ("--example l50", 2601), ("many.npy", 100_000)]
)
def test_large_exports_keep_within_10_mb(tdesign, open_file, tmp_path, words, count):
    np.save(
        tmp_path / "many.npy",
        fibonacci(100_000) @ np.linalg.qr(np.arange(9.0).reshape(3, 3) ** 2)[0],
    )
    assert tdesign("export", *words.split(), "-o", "a.html").status == 0
    assert (tmp_path / "a.html").stat().st_size < 10e6
    page = open_file(tmp_path / "a.html")
    page.locator(f".surface[data-points='{count}']").wait_for()
    if count == 2601:
        expect(page.locator(".about")).to_contain_text("It holds")
        expect(page.locator(".captions div")).to_have_count(2)


def test_the_download_menu_exports_the_run_on_show(visit, open_file, tmp_path):
    for _ in range(3):
        visit.click("Step")
    visit.sees("transport", "Iteration 3")
    visit.click("Download")
    with visit.page.expect_download() as arriving:
        visit.click("The run as one web page")
    visit.page.keyboard.press("Escape")
    arriving.value.save_as(tmp_path / "run.html")
    assert open_file(tmp_path / "run.html").get_by_role("slider").get_attribute("max") == "3"
