"""Reading and writing, as text, numbers with more digits than a double holds."""

import re
from collections import defaultdict
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics.sphere import Floats

_DECIMAL = re.compile(r"-?\d+\.\d+(?:[eE][-+]?\d{1,3})?")


class Numeral(Decimal):
    """A decimal whose `repr` is its digits, so that a writer can treat it as it treats a float."""

    def __repr__(self) -> str:
        return f"{self:f}"


def as_numerals(decimals: NDArray[Any]) -> NDArray[Any]:
    return np.array([Numeral(each) for each in decimals.flat]).reshape(decimals.shape)


def decimals_in(text: str, points: Floats, weights: Floats | None) -> tuple[Any, Any]:
    """Return the points and weights as `Decimal`s, with all the digits that `text` gives them.

    Each double is matched to a number in the text that rounds to it, in order of appearance.
    """
    written = defaultdict(list)
    for numeral in reversed(_DECIMAL.findall(text)):
        written[float(numeral)].append(numeral)
    found = np.frompyfunc(lambda x: Decimal(written[x].pop() if written[x] else repr(x)), 1, 1)
    return found(np.ascontiguousarray(points)), None if weights is None else found(weights)
