"""Bytes to tables of numbers and back: one module a format, and the registry of them all.

To add a format, write a module with a `CODEC` and list it here. Reading, writing, the command
line's help and the dashboard's menu all follow from this list.
"""

from . import hdf5, json_files, matlab, numpy_files, off, ply, sofa, text, vtk

CODECS = (
    numpy_files.CODEC,
    sofa.CODEC,
    hdf5.CODEC,
    matlab.CODEC,
    json_files.CODEC,
    ply.CODEC,
    off.CODEC,
    vtk.CODEC,
    text.CODEC,
)
"""In the order in which they are tried on a file. Text takes whatever no other has."""

OUTPUT_FORMATS = {each.name: each for codec in (text.CODEC, *CODECS) for each in codec.writes}
"""By name, with the default first."""
