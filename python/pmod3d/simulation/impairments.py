"""The channel model's settings, and the pulse's roll-off, as one text, which a point can hold and a
result file can store.
"""

from collections.abc import Mapping
from typing import Any

from ..channel_model import radio_settings

NO_IMPAIRMENTS = "none"
DEFAULT_SYMBOL_RATE = 500e3
AMPLIFIER = ("amplifier", "backoff_db", "smoothness")
# What decides the fading at one moment, whatever its speed.
FADING = (
    *("rician_k_db", "scatter_xpd_db", "scatter_correlation", "shadowing_db"),
    *("blocked_share", "blocked_loss_db", "blocked_shadowing_db"),
)
_NAMED = ("amplifier", "mixing")


def impairments_text(settings: Mapping[str, Any]) -> str:
    """Such as "amplifier=rapp backoff_db=3". Equal settings give equal texts."""
    words = [
        f"{name}={value}" if name in _NAMED else f"{name}={value + 0.0:.12g}"
        for name, value in sorted(settings.items())
    ]
    return " ".join(words) or NO_IMPAIRMENTS


def read_impairments(text: str) -> dict[str, Any]:
    if text == NO_IMPAIRMENTS:
        return {}
    pairs = [word.partition("=")[::2] for word in text.split()]
    try:
        return {name: value if name in _NAMED else float(value) for name, value in pairs}
    except ValueError:
        raise ValueError(f"impairments cannot be {text!r}") from None


def channel_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name != "roll_off"}


def check_impairments(settings: Mapping[str, Any]) -> None:
    symbol_rate = settings.get("symbol_rate", DEFAULT_SYMBOL_RATE)
    radio_settings(**{**channel_settings(settings), "sample_rate": 2 * symbol_rate})


def need_whole_link(settings: Mapping[str, Any]) -> list[str]:
    """Those that mean nothing to a receiver which is perfectly synchronised and knows H."""
    return [name for name in settings if name not in AMPLIFIER + FADING]
