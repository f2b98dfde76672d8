"""Prints the folder, relative to an install prefix, where this Python looks for packages."""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1])
searched = [
    Path(folder).relative_to(prefix)
    for folder in site.getsitepackages()
    if any(Path(folder).is_relative_to(prefix / lib) for lib in ("lib", "lib64"))
]
print(searched[0] if searched else "lib/python{}.{}/site-packages".format(*sys.version_info))
