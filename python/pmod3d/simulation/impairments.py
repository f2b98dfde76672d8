"""The channel model's settings, and the pulse's roll-off, as one text, which a point can hold and a
result file can store.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._native import link
from ..channel_model import radio_settings
from ..errors import InputError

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
        raise InputError(f"impairments cannot be {text!r}") from None


def channel_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name != "roll_off"}


def check_impairments(settings: Mapping[str, Any]) -> None:
    symbol_rate = settings.get("symbol_rate", DEFAULT_SYMBOL_RATE)
    radio_settings(**{**channel_settings(settings), "sample_rate": 2 * symbol_rate})


def need_whole_link(settings: Mapping[str, Any]) -> list[str]:
    """Those that mean nothing to a receiver which is perfectly synchronised and knows H."""
    return [name for name in settings if name not in AMPLIFIER + FADING]


class LinkChoice(NamedTuple):
    whole_link: bool
    impairments: str
    # The impairment that has turned the whole link on, if one has.
    cause: str | None


def choose_link(
    impairments: Mapping[str, Any],
    code_rates: Sequence[str],
    is_asked_for: bool,
    symbol_rate: float | None,
    roll_off: float | None,
) -> LinkChoice:
    """With a code, every impairment takes frames and a real receiver."""
    is_asked_for |= bool(roll_off)
    causes = list(impairments) if set(code_rates) - {"none"} else need_whole_link(impairments)
    settings = dict(impairments)
    if settings and symbol_rate and (is_asked_for or causes):
        settings["symbol_rate"] = symbol_rate
    if roll_off not in (None, link.default_roll_off):
        link.pulse_shape(roll_off)  # refuses one out of range
        settings["roll_off"] = roll_off
    check_impairments(settings)
    cause = causes[0] if causes and not is_asked_for else None
    return LinkChoice(is_asked_for or bool(causes), impairments_text(settings), cause)
