"""Everything public says what it is, and its examples are true."""

import dataclasses
import doctest
import inspect
import re

import numpy as np
import pytest

import tdesign
from solver.point_set import Record, Rounding
from solver.verification.geometry import Geometry
from solver.verification.spectrum import SingularValues
from solver.verification.theorem import Hypothesis, TheoremCheck

EXPORTED = [getattr(tdesign, name) for name in dir(tdesign) if not name.startswith("_")]
PUBLIC = [*EXPORTED, Geometry, Hypothesis, Record, Rounding, SingularValues, TheoremCheck]


def listed_names(docstring):
    """The names that begin an entry of a numpydoc section."""
    entries = re.findall(r"^\**(\w+(?:, \w+)*)(?: : .*)?$", inspect.cleandoc(docstring), re.M)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("public", PUBLIC, ids=lambda each: each.__name__)
def test_every_argument_and_field_is_described(public):
    assert public.__doc__
    if inspect.isfunction(public):
        wanted, described = set(inspect.signature(public).parameters), listed_names(public.__doc__)
        assert "Returns" in described
    else:
        ours = [each for each in public.__mro__ if each.__module__.startswith("tdesign.")]
        described = set().union(*(listed_names(each.__doc__ or "") for each in ours))
        fields = dataclasses.fields(public) if dataclasses.is_dataclass(public) else ()
        wanted = {field.name for field in fields} | {
            name
            for name, member in vars(public).items()
            if (inspect.isfunction(member) or isinstance(member, property))
            and not inspect.getdoc(getattr(public, name))
        }
    assert {name for name in wanted - described if not name.startswith("_")} == set()


@pytest.mark.parametrize(
    "public", [each for each in EXPORTED if ">>>" in each.__doc__], ids=lambda each: each.__name__
)
def test_the_examples_are_true(public, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = {each.__name__: each for each in EXPORTED} | {"np": np, "tdesign": tdesign}
    example = doctest.DocTestParser().get_doctest(public.__doc__, names, public.__name__, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
