"""JSON, with IEM loudspeaker layouts."""

import json
import traceback

import numpy as np
import pytest

from solver import AmbiguousFile
from solver.formats.codecs import json_files
from solver.support.errors import Cancelled, InputError
from tests.solver.formats.samples import ANGLES, POINTS


def speakers(**more):
    azimuths, elevations = np.degrees([ANGLES["azimuth"], ANGLES["elevation"]]).tolist()
    return [
        {"Azimuth": a, "Elevation": e, **more} for a, e in zip(azimuths, elevations, strict=True)
    ]


@pytest.mark.parametrize(
    "document",
    [
        POINTS.tolist(),
        [dict(zip("xyz", point, strict=True), name="a") for point in POINTS.tolist()],
        [{"position": point, "id": 1} for point in POINTS.tolist()],
        {"mesh": {"vertices": POINTS.tolist(), "faces": [[0, 1, 2], [0, 1, 2, 3]]}},
        {"speakers": speakers()},
        {
            "LoudspeakerLayout": {"Loudspeakers": speakers(Radius=2)},
            "Decoder": {"Matrix": [[1, 0]] * 9},
        },
        {"GenericLayout": {"Elements": speakers()}},
    ],
    ids=["array", "records", "positions", "nested", "angles", "decoder", "generic"],
)
def test_json_documents(read_text, document):
    for text in (
        json.dumps(document),
        f"```json\n// remark\n{json.dumps(document, indent=1)}\n```",
    ):
        np.testing.assert_allclose(read_text(text, "a.json").points, POINTS, atol=1e-14)


@pytest.mark.parametrize(
    "path",
    [
        "LoudspeakerLayout/Loudspeakers",
        "LoudspeakerLayout/Elements",
        "GenericLayout/Loudspeakers",
        "GenericLayout/Elements",
        "studio/rig",
        "",
    ],
)
def test_imaginary_loudspeakers_are_left_out_wherever_the_list_stands(read_text, path):
    document = [{"Azimuth": 0, "Elevation": -90, "IsImaginary": True}, *speakers(IsImaginary=False)]
    for name in filter(None, reversed(path.split("/"))):
        document = {name: document}
    read = read_text(json.dumps(document))
    np.testing.assert_allclose(read.points, POINTS, atol=1e-14)
    assert read.notes == ("Left out 1 imaginary loudspeaker: number 1.",)


def test_imaginary_records_of_any_kind_are_left_out(read_text):
    records = [dict(zip("xyz", point, strict=True)) for point in POINTS.tolist()]
    read = read_text(json.dumps([*records, {"x": 0, "y": 0, "z": -1, "isImaginary": True}]))
    assert (len(read), read.notes) == (12, ("Left out 1 imaginary loudspeaker: number 13.",))


def test_two_layouts_in_one_file_are_asked_about(read_text):
    text = json.dumps({"hall": {"Elements": speakers()}, "booth": {"Elements": speakers()[:5]}})
    with pytest.raises(AmbiguousFile) as asked:
        read_text(text)
    assert [len(read_text(text, key=key)) for key in asked.value.choices] == [12, 5]


def test_a_slip_in_the_syntax_is_not_called_damage(read_text):
    with pytest.raises(InputError, match=r"not valid JSON .*line 1 column"):
        read_text('{"points": [[1, 0, 0],]}', "a.json")


def test_a_long_parse_can_be_stopped(read_text, monkeypatch):
    monkeypatch.setattr(json_files, "_LONG_TO_PARSE", 0)

    def stop_within_the_parser(stage, fraction):
        if "raw_decode" in (frame.name for frame in traceback.extract_stack()):
            raise Cancelled

    with pytest.raises(Cancelled):
        read_text(json.dumps(POINTS.tolist()), progress=stop_within_the_parser)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[0.6, 0.8, 0], [0.6, 0.8], [0, 0, 1]]", "Row 2 of the array is not 3 numbers"),
        ('[{"x": 1, "y": 0, "z": 0}, {"x": "?", "y": 0, "z": 1}]', "In record 2, 'x'"),
        ('{"Loudspeakers": [{"Azimuth": 0}]}', "Loudspeaker 1 lacks"),
        ("[" * 40 + "1" + "]" * 40, "nested more than 32"),
        ('{"a":' * 40 + "1" + "}" * 40, "nested more than 32"),
        ("[" * 100_000, "nested more than 32"),
        ("[]", "no array"),
    ],
    ids=range(7),
)
def test_faulty_json(read_text, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text, "a.json")
