"""Point files: reading anyone's, and writing ours."""

from solver.formats.ambiguity import AmbiguousFile
from solver.formats.layout import COLUMN_LAYOUTS
from solver.formats.reading import read_points
from solver.formats.writing import OUTPUT_FORMATS, OutputFormat, check_writable, write_points
from solver.point_set import PointSet, Record

__all__ = [
    "COLUMN_LAYOUTS",
    "OUTPUT_FORMATS",
    "AmbiguousFile",
    "OutputFormat",
    "PointSet",
    "Record",
    "check_writable",
    "read_points",
    "write_points",
]
