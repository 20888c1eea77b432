"""The page by keyboard alone, on a phone, through a screen reader, and in a slow browser."""

import re
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import solver
from tests.browser.looking import camera, coordinates, drag, place_of
from tests.solver.solids import ICOSAHEDRON
from tests.support import require, wait_until

AXE = Path(__file__).parents[2] / "build" / "axe" / "node_modules" / "axe-core" / "axe.min.js"
FOCUSED = """() => {
    let at = document.activeElement;
    while (at.shadowRoot?.activeElement) at = at.shadowRoot.activeElement;
    const style = getComputedStyle(at, at.matches(".surface") ? "::after" : null);
    const isMarked = style.outlineStyle !== "none" || style.borderTopWidth === "2px";
    return [at.ariaLabel || at.labels?.[0]?.textContent || at.firstChild?.textContent, isMarked];
}"""


def tab_to(visit, name):
    """Returns the names of the stops on the way, each of which must show its focus."""
    stops = []
    while not (stops and stops[-1].startswith(name)):
        assert len(stops) < 150, stops
        visit.page.keyboard.press("Tab")
        label, is_marked = visit.page.evaluate(FOCUSED)
        assert is_marked, [*stops, label]
        stops.append(label or "")
    return stops


def test_tab_reaches_everything_on_a_fresh_page_and_the_verdict_is_announced(browser, new_visit):
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        visit = new_visit(context=context)
        visit.draws(4)
        keyboard = visit.page.keyboard
        stops = tab_to(visit, "Show")
        assert {"Tetrahedron", "Open a file", "Download", "Degree t", "Method"} <= set(stops)
        keyboard.press("Enter")
        visit.menu("Error field").wait_for()
        tab_to(visit, "The points on the sphere")
        for key in ("n", "n", "Shift+ArrowUp"):
            keyboard.press(key)
        visit.sees("introduction", "You moved a point")
        keyboard.press("Control+z")
        visit.sees("introduction", "Four points become")
        tab_to(visit, "Play")
        keyboard.press("Enter")
        expect(visit.page.locator(".announcement[role=status]")).to_contain_text(
            "a spherical 2-design"
        )
        visit.page.reload()
        visit.menu("Error field").wait_for()  # The group has remembered being open.


def test_a_drag_rotates_an_opened_design_and_the_wheel_leaves_the_degree(visit, tmp_path):
    np.savetxt(tmp_path / "a.txt", ICOSAHEDRON)
    visit.open_file(tmp_path / "a.txt")
    visit.sees("verdict", "These 12 points")
    visit.draws(12)
    before, points = camera(visit), coordinates(visit)
    x, y = place_of(visit, points[np.argmax(points @ before["eye"])])
    drag(visit, (x, y), (x + 60, y))
    assert camera(visit) != before
    field = visit.page.get_by_label("Degree t")
    field.click()
    visit.page.mouse.wheel(0, -100)
    visit.click("Prove")
    visit.sees("verdict", "An exact spherical 5-design")
    expect(field).to_have_value("5")
    np.testing.assert_array_equal(coordinates(visit), points)


@pytest.mark.parametrize("height", [664, 844])
def test_a_phone_sees_the_sphere_and_play_and_keeps_its_place(browser, new_visit, height):
    phone = {"viewport": {"width": 390, "height": height}, "has_touch": True, "is_mobile": True}
    with closing(browser.new_context(**phone, reduced_motion="reduce")) as context:
        visit = new_visit(context=context)
        page = visit.page
        visit.draws(4)
        for part in (page.locator(".surface"), visit.button("Play")):
            expect(part).to_be_in_viewport(ratio=1)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

        def stays_in_place(panel, action, result):
            part = page.locator(f".{panel}-panel")
            part.evaluate("(part) => part.scrollIntoView()")
            action()
            result()
            assert page.evaluate("scrollY") > 0
            expect(part).to_be_in_viewport(ratio=0.5)

        play = lambda: page.keyboard.press("Space")  # noqa: E731
        visit.choose("Speed", "Full speed")
        stays_in_place("curves", play, lambda: visit.reaches("Finished"))
        visit.unfold("Show")
        visit.click("Largest hole")
        expect(page.locator(".surface")).to_be_in_viewport(ratio=0.9)
        visit.menu("Average a function").select_option(label="A bump")
        expect(page.locator(".averages-panel")).to_be_in_viewport(ratio=0.5)
        stays_in_place(
            "averages", lambda: visit.click("Degree 3"), lambda: visit.sees("averages", "too high")
        )
        visit.enter("Degree t", 3)
        visit.click("Play this problem")
        expect(page.locator(".surface")).to_be_in_viewport(ratio=0.9)
        visit.sees("verdict", "A spherical 3-design")
        visit.click("Start the lesson")
        visit.button("Next").wait_for()
        expect(page.locator(".surface")).to_be_in_viewport(ratio=0.9)
        visit.click("3")
        visit.draws(12)
        visit.choose("Speed", "Full speed")
        stays_in_place("curves", lambda: visit.click("Run"), lambda: visit.reaches("Finished"))


def test_a_slow_browser_draws_at_most_one_more_update_of_a_run_that_was_left(desk, new_visit):
    visit = new_visit("?t=10&size=efficient&method=bb")
    visit.draws(62)
    visit.choose("Speed", "10 steps/s")
    visit.click("Play")
    visit.page.locator(".iteration", has_text=re.compile(r"\d\d")).wait_for()
    desk.new_cdp_session(visit.page).send("Emulation.setCPUThrottlingRate", {"rate": 20})
    updates = visit.page.locator(".readout").evaluate(
        """async (readout, example) => {
            const text = () => readout.shadowRoot.querySelector("p").textContent;
            const seen = [];
            new MutationObserver(() => seen.at(-1) === text() || seen.push(text()))
                .observe(readout.shadowRoot, { childList: true, subtree: true });
            const until = async (holds) => {
                for (let tries = 0; !holds(); tries++) {
                    if (tries > 1000) throw new Error(`It stays at ${text()}`);
                    await new Promise((done) => setTimeout(done, 20));
                }
            };
            await until(() => seen.length >= 8);  // A queue would have grown long by now.
            const before = seen.length;
            example.click();
            await until(() => !text().includes("Running"));
            return seen.slice(before - 1).filter((each) => each.includes("Running"));
        }""",
        visit.button("Icosahedron").element_handle(),
    )
    assert "Running" in updates[0]
    assert len(updates[1:]) <= 1


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("scene", ["opening", "lesson", "file"])
def test_axe_finds_nothing_serious(new_visit, tmp_path, scene, theme):
    require(AXE.exists(), "axe-core is not in build/axe: see .ci/run")
    visit = new_visit(f"?theme={theme}" + ("&lesson=averages" if scene == "lesson" else ""))
    if scene == "file":
        solver.write_points(tmp_path / "rule.txt", solver.lookup(9, with_weights=True))
        visit.open_file(tmp_path / "rule.txt")
        visit.button("Judge it with its weights").wait_for()
        for title in ("Start and weights", "More settings", "Show"):
            visit.unfold(title)
        for panel in ("map", "comparison"):
            visit.page.locator(f".{panel}-panel").scroll_into_view_if_needed()
            visit.page.locator(f".{panel}-panel canvas").first.wait_for(state="attached")
        visit.unfold("Download")
    else:
        visit.model("averages plot" if scene == "lesson" else "objective plot", "model.id")
    wait_until(lambda: visit.page.locator(".busy:visible").count() == 0)
    visit.page.add_script_tag(path=AXE)
    found = visit.page.evaluate("axe.run().then((results) => results.violations)")
    serious = [
        (rule["id"], node["html"][:150], node["failureSummary"])
        for rule in found
        for node in rule["nodes"]
        if rule["impact"] in ("serious", "critical")
    ]
    assert serious == []
