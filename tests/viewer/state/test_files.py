import io

import numpy as np
import pytest
from PIL import Image

import solver
from solver.formats.codecs import OUTPUT_FORMATS
from solver.formats.layout import COLUMN_LAYOUTS
from solver.starts.lattices import fibonacci
from solver.support.progress import silent
from tests.viewer.reading import text_of, widget
from viewer.components import Map, Spectrum, Sphere, Verdict
from viewer.components.introduction import Introduction
from viewer.components.notices import Notices
from viewer.scene.model import Camera, Display
from viewer.state import downloads, upload
from viewer.state.settings import Settings

OCTAHEDRON = np.vstack([np.eye(3), -np.eye(3)])


def as_text(table):
    np.savetxt(buffer := io.BytesIO(), table)
    return buffer.getvalue()


def test_a_session_opens_on_an_array_a_result_or_a_file(open_session, tmp_path):
    np.savetxt(path := tmp_path / "octahedron.txt", OCTAHEDRON)
    for subject in (OCTAHEDRON, OCTAHEDRON.tolist(), path, str(path), solver.read_points(path)):
        session = open_session(subject)
        session.until(lambda session=session: session.settings.t == 3)
        assert (session.verification().n_points, session.verification().is_design) == (6, True)
    assert not open_session(OCTAHEDRON, degree=4).verification().is_design
    found = open_session(solver.construct(4)).verification()
    assert (found.degree, found.n_points, found.is_design) == (4, 36, True)


@pytest.mark.parametrize("subject", ["missing.txt", np.ones((4, 2))])
def test_a_program_is_told_at_once_of_points_that_cannot_be_opened(open_session, subject):
    with pytest.raises(solver.InputError):
        open_session(subject)


def test_a_bad_file_is_named_and_costs_nothing(open_session):
    session = open_session()
    notices = Notices(session)
    session.upload("good.txt", as_text(OCTAHEDRON))
    for name, content in (("empty.txt", b""), ("<b>junk.dat", bytes(range(256)))):
        session.upload(name, content)
        assert name.replace("<b>", "&lt;b&gt;") in text_of(notices)
        assert "<b>" not in text_of(notices)
        assert session.verification().strength == 3


def test_an_uploads_name_never_reaches_the_disk_and_its_copy_is_removed(open_session):
    session = open_session()
    session.upload("../../elsewhere.txt", as_text(OCTAHEDRON))
    first = session.snapshot.opened.source.path
    assert first.name == "upload.txt"
    session.upload("a.b/../c", as_text(OCTAHEDRON))
    second = session.snapshot.opened.source.path
    assert second.name == "upload"
    session.close()
    assert (first.parent.exists(), second.parent.exists()) == (False, False)


@pytest.mark.parametrize(
    ("size", "content"), [(5_000_001, b"1"), (1, bytes(5_000_001))], ids=[0, 1]
)
def test_the_size_limit_holds_whatever_the_browser_claims(open_session, monkeypatch, size, content):
    monkeypatch.setattr(upload, "MAX_UPLOAD_BYTES", 5_000_000)
    session = open_session()
    with session.action():
        session.files.receive("huge", size, 0, content)
    assert "huge" in session.snapshot.notices[0]
    assert session.snapshot.incoming is None


def test_the_columns_can_be_read_another_way(open_session):
    session = open_session()
    introduction = Introduction(session)
    angles = [(0, 0), (90, 0), (180, 0), (270, 0), (0, 90), (0, -90)]
    session.upload("angles.txt", as_text(angles))
    assert session.verification().strength == 3
    widget(introduction, "Read the columns as").value = "azimuth,elevation:deg"
    session.until(lambda: session.snapshot.opened.source.columns)
    np.testing.assert_allclose(session.snapshot.frames[0].points[1], (0, 1, 0), atol=1e-15)


def test_six_octahedra_fail_the_theorem_on_their_singular_value(open_session):
    session = open_session(np.tile(OCTAHEDRON, (6, 1)), degree=4)
    session.until(lambda: session.snapshot.findings.check)
    assert "Stationary, but not a design" in text_of(Verdict(session))
    assert "is zero to rounding" in text_of(Spectrum(session))


@pytest.mark.parametrize(
    "points",
    [
        OCTAHEDRON[:1],
        OCTAHEDRON[::3],
        OCTAHEDRON[[0, 1, 3, 4]],
        fibonacci(40)[:15],
        OCTAHEDRON[[0] * 5],
    ],
    ids=["one", "poles", "circle", "dome", "repeats"],
)
def test_degenerate_sets_can_be_shown_in_every_way(open_session, points, caplog):
    session = open_session(points)
    assert session.verification().n_points == len(points)
    sphere, flat = Sphere(session), Map(session)
    for colour in ("spacing", "area", "gradient", "moved"):
        before = sphere.canvas.scene
        session.display = Display(
            colour=colour, cells=True, arrows=True, trails=True, field="fixed"
        )
        session.until(lambda before=before: sphere.canvas.scene is not before)
        assert sphere.canvas.scene.n_points == len(points)
        session.until(lambda: not session.workers.are_busy and not session.workers.has_news)
        assert ("colour-bar" in text_of(flat)) == (len(points) > 1)
        assert "nan" not in text_of(flat)
    session.spotlight = "hole"
    assert sphere.canvas.view.state["remarks"][0][0] == "Largest hole"
    assert (caplog.records, session.snapshot.notices) == ([], ())


@pytest.mark.parametrize("name", OUTPUT_FORMATS)
def test_every_format_and_layout_downloads_and_reads_back(open_session, tmp_path, name):
    session = open_session(example="icosahedron")
    points = session.finish().points
    for layout in COLUMN_LAYOUTS if name == "csv" else COLUMN_LAYOUTS[:3]:
        file = downloads.points_file(session.snapshot, name, layout)(silent)
        assert file.name == "design-t5-n12" + OUTPUT_FORMATS[name].suffix
        (tmp_path / file.name).write_bytes(file.content)
        chosen = OUTPUT_FORMATS[name]
        columns = layout if chosen.is_bare and chosen.takes_columns else None
        found = solver.read_points(tmp_path / file.name, columns=columns)
        np.testing.assert_allclose(found.points, points, atol=1e-14)


def test_points_that_are_no_design_are_not_named_as_one(open_session):
    session = open_session(example="trap")
    session.finish()
    file = downloads.points_file(session.snapshot, "text", None)(silent)
    assert file.name.startswith("points-n12-iteration")


@pytest.mark.slow
def test_a_small_run_is_exported_as_a_moving_gif(open_session):
    session = open_session(Settings(t=2, n=4, start="paper", method="bb", max_iterations=1))
    session.finish()
    file = downloads.film(session.snapshot, Camera())(silent)
    with Image.open(io.BytesIO(file.content)) as film:
        first = np.asarray(film.convert("RGB")).astype(int)
        film.seek(film.n_frames - 1)
        assert (np.abs(np.asarray(film.convert("RGB")) - first).max(axis=2) > 40).mean() > 0.005
