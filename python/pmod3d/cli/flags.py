"""Rewrites error messages for the command line.

The library's messages name Python arguments in backticks. Here those names become flags.
"""

import re

from .impairment_options import FLAGS

# The arguments whose flag is not simply their name with hyphens for underscores.
_OTHER_NAMES = FLAGS | {
    "snr_db": "--snr",
    "ebn0_db": "--ebn0",
    "xpd_db": "--xpd",
    "pdl_db": "--pdl",
    "offset_hz": "--offset",
    "constellations": "--constellation",
}


def with_flags(message: str) -> str:
    """Replaces each `argument` by its flag."""

    def flag(match: re.Match[str]) -> str:
        return _OTHER_NAMES.get(match[1], "--" + match[1].replace("_", "-"))

    return re.sub(r"`([a-z][a-z0-9_]*)`", flag, message)
