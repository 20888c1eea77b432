"""The script that `panel serve viewer/app.py` runs for each visitor."""

from importlib import import_module

import_module("tdesign.viewer.page.template").open_page().servable()
