"""Runs the `pmod3d` command for `python -m gnuradio.pmod3d`."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
