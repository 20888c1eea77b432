"""The codecs, which convert bytes to tables of numbers and back. Each format has one module.

To add a format, write a module with a `CODEC` and list it here. Reading, writing, the command
line's help and the dashboard's menu all follow from this list.
"""

from . import hdf5, json_files, matlab, numpy_files, off, ply, sofa, source_code, text, vtk

CODECS = (
    numpy_files.CODEC,
    sofa.CODEC,
    hdf5.CODEC,
    matlab.CODEC,
    json_files.CODEC,
    ply.CODEC,
    off.CODEC,
    vtk.CODEC,
    source_code.CODEC,
    text.CODEC,
)
"""The codecs in the order in which they are tried. Text comes last, since it accepts anything."""

OUTPUT_FORMATS = {each.name: each for codec in (text.CODEC, *CODECS) for each in codec.writes}
"""The formats that can be written, by name, with the default first."""
