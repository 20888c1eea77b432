"""What a visitor sees on the sphere and in the plots."""

import io
import json

import numpy as np
from PIL import Image

from tests.support import wait_until
from viewer.scene.model import HALF_VIEW


def picture(visit):
    """The sphere's pixels."""
    shot = visit.page.screenshot(clip=visit.page.locator(".surface").bounding_box())
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")).astype(int)


def camera(visit):
    visit.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return json.loads(visit.page.locator(".surface").get_attribute("data-camera"))


def place_of(visit, point):
    """Where on the page a point of the sphere is."""
    box, pose = visit.page.locator(".surface").bounding_box(), camera(visit)
    radius = pose["zoom"] * min(box["width"], box["height"]) / (2 * HALF_VIEW)
    right = np.cross(pose["up"], pose["eye"])
    return (
        box["x"] + box["width"] / 2 + radius * np.dot(point, right),
        box["y"] + box["height"] / 2 - radius * np.dot(point, pose["up"]),
    )


def drag(visit, start, end, steps=4):
    mouse = visit.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=steps)
    mouse.up()


def curve(visit, name, run=1, column="y"):
    """A line is drawn from its second point on."""
    kind = "crosses" if name == "replaced" else "line"
    return visit.model(f"{name} {run} {kind}", f"Array.from(model.data.{column})")


def await_start_dot(visit):
    wait_until(lambda: 8 in visit.model("objective dots", "Array.from(model.data.size)"))


def coordinates(visit):
    cells = visit.page.locator(".evidence-panel td").all_inner_texts()
    return np.array([float(cell.replace("−", "-")) for cell in cells]).reshape(-1, 3)


def objective(visit):
    return float(visit.page.locator(".objective").get_attribute("data-value"))
