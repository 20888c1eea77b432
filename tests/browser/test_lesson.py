import re

from playwright.sync_api import expect

PAGE_DOWN_AS_THE_RUN_ENDS = """(box) => new MutationObserver((_, observer) => {
    if (!box.hasAttribute("data-holds-outcome")) return;
    observer.disconnect();
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "PageDown", bubbles: true }));
    window.hasPressed = true;
}).observe(box, { attributes: true })"""


def test_a_pupil_takes_a_step_looks_up_terms_and_projects_it(visit):
    page = visit.page
    tip, averages = page.get_by_role("tooltip"), page.locator(".averages-panel")
    page.locator(".welcome-panel glossary-term", has_text="plain average").hover()
    expect(tip).to_contain_text("divide by N")

    visit.click("Start the lesson")
    visit.click("Next")
    page.wait_for_url(re.compile(r"\?lesson=averages"))
    visit.draws(64)
    expect(averages).to_have_css("outline-style", "solid")
    visit.play_through()
    page.locator(".averages-panel .run-1 b", has_text="−0.0285714286").wait_for()

    # These words came after the page did, and are reached by keyboard.
    page.locator(".lesson-panel .watch glossary-term", has_text="lattice").focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(tip).to_contain_text("Fibonacci")

    def type_size():
        return page.locator(".idea p").evaluate("(p) => parseFloat(getComputedStyle(p).fontSize)")

    usual = type_size()
    visit.click("Projector view")
    page.locator(".problem-panel").wait_for(state="hidden")
    assert type_size() > 1.25 * usual
    for part in (averages, visit.button("Next"), visit.button("Play")):
        expect(part).to_be_in_viewport(ratio=0.99)
    page.keyboard.press("PageDown")
    visit.sees("averages", "One degree too high")
    visit.click("Next")
    visit.sees("lesson", "What A measures")
    visit.click("Show all panels")


def test_the_keyboard_keeps_its_place_in_the_lesson_and_undoes_a_slip(new_visit):
    visit = new_visit("?lesson=too-few&example=twelve")
    page, keyboard = visit.page, visit.page.keyboard
    visit.button("Next").press("Enter")
    expect(visit.button("Finish")).to_be_focused()

    # With Caps Lock the letter is a capital, though Shift is not held.
    page.evaluate(
        "(key) => document.body.dispatchEvent(new KeyboardEvent('keydown', key))",
        {"key": "Z", "ctrlKey": True, "bubbles": True},
    )
    visit.sees("lesson", "Too few points")
    keyboard.press("Control+Shift+Z")
    visit.sees("lesson", "largest design")

    visit.button("Switch between light and dark").press("Shift+Tab")
    keyboard.press("Space")
    visit.button("Show all panels").wait_for()
    keyboard.press("PageUp")
    visit.sees("lesson", "Too few points")
    page.locator(".dashboard").evaluate(PAGE_DOWN_AS_THE_RUN_ENDS)
    keyboard.press("Space")
    page.wait_for_function("window.hasPressed")
    keyboard.press("ArrowLeft")  # The server answers this after the press before it.
    visit.sees("transport", " of ")
    expect(page.locator(".lesson-panel")).to_contain_text("Too few points")
    expect(visit.button("Show all panels")).to_be_visible()
