"""Where the module is installed, and whether it works there.

The launchers load this folder as a package of its own when GNU Radio does not import, so it may
use nothing but itself and the standard library.
"""
