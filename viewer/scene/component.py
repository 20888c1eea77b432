"""The sphere in the browser: a scene's meshes go straight into vtk.js, with no OpenGL here.

Panel's own VTK pane renders on the server at every update, and crashes where there is no EGL.
"""

from dataclasses import asdict
from pathlib import Path

from panel.models.vtk import VTK_VERSION

from viewer.channel import Channel, scripts
from viewer.scene.model import HALF_VIEW, Camera

VTK_SCRIPT = f"static/extensions/panel/bundled/abstractvtkplot/vtk.js@{VTK_VERSION}/vtk.js"


class SphereView(Channel):
    _esm = scripts(Path(__file__).with_name("browser"), "camera", "layers", "gestures", "sphere")
    _constants = {"home": asdict(Camera()), "halfView": HALF_VIEW}  # noqa: RUF012
