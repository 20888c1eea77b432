"""Everything a person sees: the page, the pictures and the command line."""

import sys
from importlib import import_module

if __name__ == "viewer":  # See tdesign/_import_names.py.
    sys.modules[__name__] = import_module("tdesign.viewer")
