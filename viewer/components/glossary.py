"""Explains the glossary's terms wherever they appear in the dashboard."""

from dataclasses import asdict

from ..patches import Script
from ..state.glossary import FORMULA_SYMBOLS, TERMS
from .widgets import script

_STATE = {"terms": [asdict(term) for term in TERMS], "symbols": FORMULA_SYMBOLS}


def glossary() -> Script:
    """Return the script that finds and explains glossary terms in the text of its parent box."""
    return script("renderGlossary", style="glossary", state=_STATE, css_classes=["glossary"])
