"""The codecs, which convert bytes to tables of numbers and back. Each format has one module.

To add a format, write a module that reads or writes it, and list it here. Reading, writing, the
command line's help and the dashboard's menu all follow from these tables.
"""

from . import (
    gradients,
    hdf5,
    iem,
    json_files,
    matlab,
    numpy_files,
    off,
    ply,
    source_code,
    text,
    vtk,
)

READERS = {
    "NumPy": numpy_files.read,
    "SOFA, HDF5": hdf5.read,
    "MAT": matlab.read,
    "JSON": json_files.read,
    "PLY": ply.read,
    "OFF": off.read,
    "VTK, STL, OBJ": vtk.read,
    "C and Fortran": source_code.read,
    "text": text.read,
}
"""Each reader returns the contents of a file, or None for another format.

They are tried in this order. Text comes last, since it accepts anything.
"""

_WRITTEN = (
    *(text.PLAIN, text.CSV, numpy_files.NPY, numpy_files.NPZ, matlab.MAT, json_files.JSON, iem.IEM),
    *(ply.PLY, vtk.VTP, source_code.C, source_code.FORTRAN, gradients.BVEC),
)
OUTPUT_FORMATS = {each.name: each for each in _WRITTEN}
"""The formats that can be written, by name, with the default first."""
