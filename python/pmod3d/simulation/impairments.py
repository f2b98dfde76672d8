"""The channel model's settings, and the pulse's roll-off, as one text, which a point can hold and a
result file can store.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .._native import link
from ..channel_model import mixing_matrix, radio_settings, read_mixing, refuse_idle_settings
from ..errors import InputError

NO_IMPAIRMENTS = "none"
DEFAULT_SYMBOL_RATE = 500e3
AMPLIFIER = ("amplifier", "backoff_db", "smoothness")
# What decides the fading at one moment, whatever its speed.
FADING = (
    *("rician_k_db", "scatter_xpd_db", "scatter_correlation", "shadowing_db"),
    *("blocked_share", "blocked_loss_db", "blocked_shadowing_db"),
)


def _as_text(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if name == "mixing":
        entries = mixing_matrix(value).ravel()
        return ",".join(f"{z.real + 0.0:.12g}{z.imag + 0.0:+.12g}j" for z in entries)
    return f"{value + 0.0:.12g}"


def impairments_text(settings: Mapping[str, Any]) -> str:
    """Such as "amplifier=rapp backoff_db=3". Equal settings give equal texts."""
    words = [f"{name}={_as_text(name, settings[name])}" for name in sorted(settings)]
    return " ".join(words) or NO_IMPAIRMENTS


def read_impairments(text: str) -> dict[str, Any]:
    if text == NO_IMPAIRMENTS:
        return {}
    readers: dict[str, Callable[[str], Any]] = {"amplifier": str, "mixing": read_mixing}
    pairs = [word.partition("=")[::2] for word in text.split()]
    try:
        settings = {name: readers.get(name, float)(value) for name, value in pairs}
        radio_settings(**channel_settings(settings), seed=0)
    except (TypeError, ValueError):
        raise InputError(f"impairments cannot be {text!r}") from None
    return settings


def channel_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """As `radio_settings` takes them, at two samples per symbol."""
    sample_rate = 2 * settings.get("symbol_rate", DEFAULT_SYMBOL_RATE)
    own = {name: value for name, value in settings.items() if name != "roll_off"}
    return own | {"sample_rate": sample_rate}


def check_impairments(settings: Mapping[str, Any]) -> None:
    if "signal_power" in settings:
        raise InputError("a sweep makes its own signal, so it cannot take `signal_power`")
    radio_settings(**channel_settings(settings), seed=0)
    refuse_idle_settings(settings)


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
    settings = {name: value for name, value in impairments.items() if value is not None}
    # Only the whole link has a mixing of its own that "none" could turn off.
    is_unmixed = isinstance(settings.get("mixing"), str) and settings["mixing"] == "none"
    acting = {name: x for name, x in settings.items() if not (name == "mixing" and is_unmixed)}
    causes = list(acting) if set(code_rates) - {"none"} else need_whole_link(acting)
    if not (is_asked_for or causes):
        settings = acting
    if settings and symbol_rate and (is_asked_for or causes):
        settings["symbol_rate"] = symbol_rate
    if roll_off not in (None, link.default_roll_off):
        link.pulse_shape(roll_off)  # refuses one out of range
        settings["roll_off"] = roll_off
    check_impairments(settings)
    cause = causes[0] if causes and not is_asked_for else None
    return LinkChoice(is_asked_for or bool(causes), impairments_text(settings), cause)
