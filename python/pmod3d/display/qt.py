"""The Qt that the flowgraph uses: 5 up to GNU Radio 3.10, and 6 after it. Two would clash."""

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
    """Any of their classes, as some have moved from one module to another."""
    for module in _MODULES:
        if name.startswith("Q") and hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(name)
