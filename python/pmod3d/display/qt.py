"""Imports Qt's classes from the PyQt version that the flowgraph uses.

That is PyQt5 up to GNU Radio 3.10, and PyQt6 after it. Both in one process would clash.
"""

import importlib
import importlib.util
import sys
from typing import Any

_PACKAGES = ("PyQt5", "PyQt6")


def _package() -> str:
    loaded = (name for name in _PACKAGES if f"{name}.QtCore" in sys.modules)
    installed = (name for name in _PACKAGES if importlib.util.find_spec(name))
    return next(loaded, None) or next(installed, _PACKAGES[0])


_MODULES = [
    importlib.import_module(f"{_package()}.Qt{part}") for part in ("Core", "Gui", "Widgets")
]


def __getattr__(name: str) -> Any:
    """Finds a Qt class in any of the modules, since some classes moved between Qt 5 and Qt 6."""
    for module in _MODULES:
        if name.startswith("Q") and hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(name)
