"""The whole lesson in Firefox by a presenter's remote control, live and as an exported file."""

import pytest

from tests.browser.firefox import firefox
from tests.support import wait_until
from viewer.state.examples import example_settings
from viewer.state.lesson import all_places


@pytest.mark.parametrize("is_live", [True, False], ids=["live", "exported"])
def test_a_remote_control_gives_the_lesson(server, lesson_file, tmp_path, is_live):
    with firefox(tmp_path) as tab:

        def sees(selector, words):
            wait_until(lambda: words in tab.text_of(selector))

        tab.open(f"{server.url}?lesson=tetrahedron" if is_live else lesson_file.as_uri())
        for place in all_places():
            sees(".lesson-panel", place.case.watch[:20])
            count = example_settings(place.case.example).n_points
            wait_until(lambda count=count: tab.has(f".surface[data-points='{count}']"))
            if place.step.single_steps:
                for step in range(1, 1 + place.step.single_steps):
                    tab.press("PageDown")
                    sees(".step-panel", f"Step {step}:")
            elif place.function != place.step.function:
                sees(".averages-panel", "no polynomial" if place.function == "bump" else "too high")
            elif place.case.example != "equator":  # There the start is the end.
                sees(".readout", "Ready")
                tab.press("PageDown")
                sees(".readout", "Finished")
            else:
                sees(".readout", "Finished")
            wait_until(lambda: not tab.has(".dashboard[data-holds-outcome]"))
            tab.press("PageDown")
        sees(".verdict-panel", "A spherical 127-design")
        assert tab.errors == []
