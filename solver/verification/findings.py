"""The numerical results of a verification, from which its sentences and report are made."""

from dataclasses import dataclass, field

from .geometry import Geometry
from .judgement import Accuracy, Judgement
from .theorem import TheoremCheck


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Findings(Judgement):
    """The data of a `Verification`. That subclass documents the fields and adds the sentences."""

    geometry: Geometry
    theorem: TheoremCheck | None
    symmetry: str = "C1"
    symmetry_complete: bool = True
    weighted_degree: int | None
    weighted_residual: float | None = None
    weighted_accuracy: Accuracy | None = None
    weighted_undecided_degree: int | None = None
    weight_sum: float | None = None
    least_weight: float | None = None
    _shells: "tuple[tuple[int, Findings], ...]" = field(default=(), repr=False)
    _are_places: bool = field(default=False, repr=False)
    _set_notes: tuple[str, ...] = field(default=(), repr=False)
    _weighted: Judgement | None = field(default=None, repr=False)

    @property
    def shells(self) -> "dict[int, Findings]":
        """The findings for each b-value of a diffusion MRI gradient table that has several."""
        return dict(self._shells)
