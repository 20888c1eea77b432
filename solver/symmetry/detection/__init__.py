"""Finding the point group of a set, and the groups within it that a design can be built with."""

from .point_group import PointGroup, find_point_group
from .subgroups import buildable_subgroups, standard_orientations

__all__ = ["PointGroup", "buildable_subgroups", "find_point_group", "standard_orientations"]
