"""Many digits, nearly singular proofs, mirrors and the small package."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scipy.integrate import lebedev_rule

from benchmarks.measuring import WORK_AND_FIGURE, Row, run_python, run_tdesign, seconds_of, spread
from solver import get, prove, refine


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    for degree in (41, 131):
        seconds = seconds_of(partial(refine, get(degree, with_weights=True), 34))
        yield f"34 digits of the rule of degree {degree}", spread([seconds], "s")
    points, weights = lebedev_rule(65)
    proofs = []
    seconds = seconds_of(lambda: proofs.append(prove(points.T, 65, weights=weights)))
    if not proofs[0].proved:
        raise RuntimeError(f"Lebedev's rule was not proved: {proofs[0].reason}")
    yield "Proving Lebedev's rule of degree 65", spread([seconds], "s")
    build = partial(run_tdesign, "build", 100, "--symmetry")
    ratios = [build("Oh").seconds / build("O").seconds for _ in range(7)]
    yield "`build 100 --symmetry Oh`, against O", spread(ratios, "times")
    with tempfile.TemporaryDirectory() as folder:
        source = Path(__file__).parents[1] / "catalogue"
        install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder]
        subprocess.run([*install, source], check=True)
        script = (
            f"import sys; sys.path.append({folder!r}); import tdesign_catalogue as c; c.get(100)"
        )
        ratios = [
            run_python("-c", script).seconds / run_python("-c", "import numpy").seconds
            for _ in range(21)
        ]
    yield (
        "Importing `tdesign_catalogue` and getting t = 100, against NumPy's import",
        spread(ratios, "times"),
    )
