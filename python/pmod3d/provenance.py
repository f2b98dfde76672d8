"""What a result records of where it came from, besides its settings."""

import datetime

from ._native import __version__

COLUMNS = ("pmod3d_version", "date")


def provenance() -> dict[str, str]:
    """The date is today's, in UTC."""
    today = datetime.datetime.now(datetime.timezone.utc).date().isoformat()
    return dict(zip(COLUMNS, (__version__, today), strict=True))
