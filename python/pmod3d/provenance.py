"""The version and the date that each result records beside its settings."""

import datetime

from ._native import __version__

COLUMNS = ("pmod3d_version", "date")


def provenance() -> dict[str, str]:
    """Returns the module's version and today's date in UTC, by column name."""
    today = datetime.datetime.now(datetime.timezone.utc).date().isoformat()
    return dict(zip(COLUMNS, (__version__, today), strict=True))
