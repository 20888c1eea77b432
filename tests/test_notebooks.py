"""The manual's notebooks run from top to bottom, and keep a picture of each sphere."""

import base64
import io
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from PIL import Image

DOCS = Path(__file__).parents[1] / "docs"


@pytest.mark.slow
@pytest.mark.parametrize(("name", "words"), [("homework", "a 10-design"), ("expansion", "(441,)")])
def test_a_notebook_runs_beside_a_students_own_solver_module(tmp_path, name, words):
    (tmp_path / "solver.py").write_text("raise SystemExit")
    notebook = nbformat.read(DOCS / f"{name}.ipynb", 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [each.text for each in outputs if each.get("name") == "stderr"] == []
    assert any(words in each.get("text", "") for each in outputs)
    (view,) = (
        each.data
        for each in outputs
        if "tdesign-still" in each.get("data", {}).get("text/html", "")
    )
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(view["image/png"]))).convert("RGB"))
    assert (np.ptp(pixels, axis=2) > 30).mean() > 0.1
    assert view["image/png"].strip() in view["text/html"]
