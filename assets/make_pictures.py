"""Retake the README's pictures in Chromium: `python -m assets.make_pictures`."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import FloatRect

from benchmarks.page_driver import Visit, chromium, serving

FOLDER = Path(__file__).parent
_STEP_MILLISECONDS = 250
_END_MILLISECONDS = 2000


def picture(visit: Visit, clip: FloatRect | None = None) -> Image.Image:
    """The page once it has stopped changing."""
    visit.page.mouse.move(0, 0)
    last = b""
    while (shot := visit.page.screenshot(clip=clip)) != last:
        last = shot
        visit.page.wait_for_timeout(400)
    return Image.open(io.BytesIO(shot)).convert("RGB")


def take_dashboard(visit: Visit) -> None:
    visit.enter("Degree t", 20)
    visit.draws(22**2)
    visit.play_through()
    visit.sees("spectrum", "the theorem applies")
    visit.unfold("Show")
    visit.choose("Colour the points by", "Distance to the nearest")
    visit.page.get_by_label("Filled cells").check()
    visit.page.locator(".surface[data-layers*=filled]").wait_for()
    picture(visit).save(FOLDER / "dashboard.png", optimize=True)


def take_tetrahedron(visit: Visit) -> None:
    visit.draws(4)
    card = visit.page.locator(".globe").bounding_box()
    frames = [picture(visit, card)]
    while visit.page.locator(".phase").inner_text() != "Finished":
        visit.page.keyboard.press("ArrowRight")
        visit.sees("transport", f"Iteration {len(frames)}")
        frames.append(picture(visit, card))
    first, *rest = (each.quantize(256) for each in frames)
    pauses = [_END_MILLISECONDS // 2, *[_STEP_MILLISECONDS] * (len(rest) - 1), _END_MILLISECONDS]
    first.save(
        FOLDER / "tetrahedron.gif", save_all=True, append_images=rest, duration=pauses, loop=0
    )


if __name__ == "__main__":
    with chromium() as browser, serving() as server:
        for take in (take_dashboard, take_tetrahedron):
            with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
                take(Visit(context, server))
