"""Explains the glossary's terms wherever they stand in the dashboard."""

from dataclasses import asdict

from ..patches import Script
from ..state.glossary import FORMULA_SYMBOLS, TERMS
from .widgets import script

_STATE = {"terms": [asdict(term) for term in TERMS], "symbols": FORMULA_SYMBOLS}


def glossary() -> Script:
    """It works on the box that holds it. The browser finds the terms, so no panel marks them."""
    return script("renderGlossary", style="glossary", state=_STATE, css_classes=["glossary"])
