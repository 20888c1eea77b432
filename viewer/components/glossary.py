"""Explains the glossary's terms wherever they stand in the dashboard."""

from dataclasses import asdict
from pathlib import Path

from panel.custom import JSComponent

from ..state.glossary import FORMULA_SYMBOLS, TERMS
from .widgets import stylesheet


class Glossary(JSComponent):
    """Works on the box that holds it. The browser finds the terms, so no panel has to mark them."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _stylesheets = [stylesheet("glossary")]  # noqa: RUF012
    _constants = {  # noqa: RUF012
        "terms": [asdict(term) for term in TERMS],
        "symbols": FORMULA_SYMBOLS,
    }
