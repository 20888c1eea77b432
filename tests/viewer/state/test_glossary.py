import re

import pytest

from tests.viewer.reading import text_of
from viewer.components.step import StepDetails
from viewer.state.glossary import FORMULA_SYMBOLS, TERMS

# As components/glossary.js puts it together.
ANY_TERM = re.compile(
    r"(?<![A-Za-z_'./])(?:{})(?![A-Za-z_]|\.[a-z])".format(
        "|".join(f"({term.pattern})" for term in TERMS)
    )
)


def terms_in(text):
    return [TERMS[match.lastindex - 1].name for match in ANY_TERM.finditer(text)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("A spherical 11-design", ["t-design"]),
        ("A trap. A method stops. A large set", []),
        ("A falls, so A is the square of √A", ["A", "A", "Residual, √A"]),
        ("A = 0.253", ["A"]),
        ("‖∇*A‖₂", ["∇*A"]),
        ("Quasi-Newton on A", ["Quasi-Newton", "A"]),
        ("N < (t+2)², so the theorem", ["N", "The theorem's size", "The theorem"]),
        ("s, y: the last changes in x and g.", ["s", "y", "x", "g"]),
        ("It isn't 0.03 s, or design.txt", []),
        ("Read as X, Y and Z, or in degrees; a weighted rule", ["Rule"]),
        ("Residual r", ["Residual r"]),
    ],
)
def test_symbols_are_told_from_words(text, names):
    assert terms_in(text) == names


def test_each_term_is_one_group_with_a_name_of_its_own():
    names = {term.name for term in TERMS}
    assert ANY_TERM.groups == len(TERMS) == len(names)
    assert set(FORMULA_SYMBOLS.values()) <= names


def test_every_letter_of_the_formulas_is_explained(open_session):
    session = open_session()
    panel = StepDetails(session)
    formulas = text_of(panel)
    session.finish()
    for index in (1, 2):
        session.scrub(index)
        formulas += text_of(panel)
    assert set(re.findall(r"<mi>(.)</mi>", formulas)) == {*FORMULA_SYMBOLS, "π"}
