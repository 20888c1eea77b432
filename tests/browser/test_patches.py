"""Panel and Bokeh still have the faults that `viewer/browser/patches.js` works around."""

from pathlib import Path

import panel as pn
import pytest

from benchmarks.page_driver import serving

APP = """
import panel as pn

button = pn.widgets.Button(label="Before")
others = [pn.widgets.Button(label=str(k)) for k in range(5)]

def rename(_):
    for each in (button, *others):
        each.label += " and after"

button.on_click(rename)
pn.Column(button, *others, pn.widgets.IntSlider(label="Timeline")).servable()
"""


@pytest.fixture(scope="module")
def plain_panel(browser, tmp_path_factory):
    (app := tmp_path_factory.mktemp("plain") / "app.py").write_text(APP)
    with serving(app=app) as server, browser.new_page() as page:
        page.route("https://**", lambda route: route.abort())
        page.goto(server.url)
        page.get_by_role("button", name="Before").focus()
        page.evaluate(
            """() => {
                const view = [...Bokeh.index].find((each) => each.model.type.endsWith("Column"));
                const layOut = view.compute_layout.bind(view);
                window.layouts = 0;
                view.compute_layout = () => (window.layouts++, layOut());
            }"""
        )
        page.keyboard.press("Enter")
        page.get_by_role("button", name="4 and after").wait_for()
        yield page


def test_a_button_that_is_renamed_loses_the_focus(plain_panel):
    assert plain_panel.evaluate("document.activeElement === document.body")


def test_each_changed_widget_lays_the_page_out_again(plain_panel):
    plain_panel.wait_for_function("layouts >= 6")


def test_a_sliders_handle_has_no_name(plain_panel):
    assert plain_panel.get_by_role("slider").count() == 1
    assert plain_panel.get_by_role("slider", name="Timeline").count() == 0


def test_a_notebooks_manager_does_not_ask_whether_a_change_came_from_python():
    source = (Path(pn.__file__).parent / "models" / "comm_manager.ts").read_text("utf-8")
    assert "_document_changed" in source
    assert "event.sync" not in source
    assert "process_events" in source
