"""How results present themselves: in a phrase, at a prompt and in a notebook."""

from collections.abc import Iterable


def a_design(degree: int, kind: str = "") -> str:
    """Such as "a 5-design", "an 11-design" or, with a `kind`, "an antipodal 5-design"."""
    leading = f"{degree:,}".partition(",")[0]  # The leading digits decide: 11,000 begins "eleven".
    vowel = kind[0] in "aeiou" if kind else leading[0] == "8" or leading in ("11", "18")
    return " ".join(filter(None, ("an" if vowel else "a", kind, f"{degree}-design")))


def a_rule_or_design(degree: int, with_weights: bool, kind: str = "") -> str:
    """Such as "a 5-design" or, with weights, "a rule of degree 5". Only a design has a `kind`."""
    return f"a rule of degree {degree}" if with_weights else a_design(degree, kind)


class Displayed:
    """A result that prints as one line at a prompt, and as a small table in a notebook.

    A dataclass must pass `repr=False`, or its generated `__repr__` replaces this one.
    """

    def _headline(self) -> str:
        """Return a one-line summary of the result."""
        raise NotImplementedError

    def _rows(self) -> Iterable[tuple[str, str]]:
        """Labels and figures for the table, as plain text."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._headline()}>"

    def _repr_html_(self) -> str:
        from html import escape

        left = 'style="text-align:left"'
        rows = "".join(
            f'<tr><th scope="row" {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>'
            for label, value in self._rows()
        )
        # The CSS classes stop MathJax from typesetting text between two dollar signs.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(self._headline())}</p>'
            f"<table>{rows}</table></div>"
        )
