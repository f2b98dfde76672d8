"""The impairments of a sweep: their combinations, and whether they need the whole link.

One combination of the channel model's settings, together with the pulse's roll-off, is encoded as a
single text, which a point can hold and a result file can store.
"""

import hashlib
import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._native import link
from ..channel_model import (
    idle_settings,
    mixing_matrix,
    radio_settings,
    read_mixing,
    refuse_idle_settings,
)
from ..channel_trace import read_trace
from ..errors import InputError

NO_IMPAIRMENTS = "none"
DEFAULT_SYMBOL_RATE = 500e3
_MOST_COMBINATIONS = 10_000
AMPLIFIER = ("amplifier", "backoff_db", "smoothness")
# The settings that determine the distribution of the fading, as opposed to how fast it changes.
FADING = (
    *("rician_k_db", "scatter_xpd_db", "scatter_correlation", "shadowing_db"),
    *("blocked_share", "blocked_loss_db", "blocked_shadowing_db"),
)


def _as_text(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if name == "trace":
        return hashlib.sha256(b"".join(each.tobytes() for each in value.arrays())).hexdigest()[:8]
    if name == "mixing":
        entries = mixing_matrix(value).ravel()
        return ",".join(f"{z.real + 0.0:.12g}{z.imag + 0.0:+.12g}j" for z in entries)
    return f"{value + 0.0:.12g}"


def impairments_text(settings: Mapping[str, Any]) -> str:
    """Returns a text such as "amplifier=rapp backoff_db=3". Equal settings give equal texts."""
    words = [f"{name}={_as_text(name, settings[name])}" for name in sorted(settings)]
    return " ".join(words) or NO_IMPAIRMENTS


def read_impairments(text: str) -> dict[str, Any]:
    """Parses what `impairments_text` wrote.

    A trace is left out of the result, because the text holds only its fingerprint.
    """
    if text == NO_IMPAIRMENTS:
        return {}
    readers: dict[str, Callable[[str], Any]] = {"amplifier": str, "mixing": read_mixing}
    pairs = [word.partition("=")[::2] for word in text.split()]
    try:
        settings = {
            name: readers.get(name, float)(value) for name, value in pairs if name != "trace"
        }
        radio_settings(**channel_settings(settings), seed=0)
    except (TypeError, ValueError):
        raise InputError(f"impairments cannot be {text!r}") from None
    return settings


def channel_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the settings as arguments of `radio_settings`, at two samples per symbol."""
    sample_rate = 2 * settings.get("symbol_rate", DEFAULT_SYMBOL_RATE)
    own = {name: value for name, value in settings.items() if name != "roll_off"}
    return own | {"sample_rate": sample_rate}


def check_impairments(settings: Mapping[str, Any]) -> None:
    if "signal_power" in settings:
        raise InputError("a sweep makes its own signal, so it cannot take `signal_power`")
    radio_settings(**channel_settings(settings), seed=0)
    refuse_idle_settings(settings)


def need_whole_link(settings: Mapping[str, Any]) -> list[str]:
    """Names the settings that only a simulation of the whole link can apply.

    They mean nothing to a receiver that is perfectly synchronised and knows H.
    """
    return [name for name in settings if name not in (*AMPLIFIER, *FADING, "trace")]


class Impairments(NamedTuple):
    text: str = NO_IMPAIRMENTS
    trace: Any = None


class LinkChoice(NamedTuple):
    whole_link: bool
    # One entry for each combination of the values that the user listed.
    impairments: list[Impairments]
    # The name of the impairment that forced the whole link on. It is None if none did, or if the
    # user asked for the whole link.
    cause: str | None


def _is_flat_numbers(value: Any) -> bool:
    return isinstance(value, Iterable) and all(
        isinstance(each, np.number | float | int | complex) for each in value
    )


def _values(name: str, given: Any) -> list[Any]:
    """Returns the values given for one setting as a list, even if there is only one.

    A single mixing matrix or trace is itself a nested sequence, and counts as one value.
    """
    if isinstance(given, str | os.PathLike) or not isinstance(given, Iterable):
        values = [given]
    else:
        values = list(given)
        if not values:
            raise InputError(f"`{name}` is an empty list")
        if name in ("mixing", "trace") and _is_flat_numbers(values[0]):
            values = [values]
    return [x if x is None or name != "trace" else read_trace(x) for x in values]


def _combinations(listed: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Returns the settings for each combination of the listed values.

    A value of None turns its impairment off, together with the settings that depend on it.
    """
    values = {name: _values(name, given) for name, given in listed.items() if given is not None}
    if math.prod(map(len, values.values())) > _MOST_COMBINATIONS:
        raise InputError(f"the impairments have more than {_MOST_COMBINATIONS} combinations")
    # These lack the setting that they need in every combination. They are kept, so that
    # `check_impairments` refuses them.
    forgotten = idle_settings(values)
    combinations = []
    for chosen in itertools.product(*values.values()):
        settings = {name: x for name, x in zip(values, chosen, strict=True) if x is not None}
        while idle := set(idle_settings(settings)) - set(forgotten):
            settings = {name: x for name, x in settings.items() if name not in idle}
        combinations.append(settings)
    return combinations


def _acting(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the settings without `mixing="none"`, which impairs nothing.

    That value matters only to the whole link, where it turns the random mixing off.
    """
    is_unmixed = isinstance(settings.get("mixing"), str) and settings["mixing"] == "none"
    return {name: x for name, x in settings.items() if not (name == "mixing" and is_unmixed)}


def choose_link(
    impairments: Mapping[str, Any],
    code_rates: Sequence[str],
    is_asked_for: bool,
    symbol_rate: Any,
    roll_off: Any,
) -> LinkChoice:
    """Expands the impairments into combinations, and decides whether to simulate the whole link.

    Each impairment, the symbol rate and the roll-off may be lists. `is_asked_for` says whether the
    user asked for the whole link. With a code, every impairment needs the whole link, that is,
    frames and the real receiver. If one combination needs it, all use it, so that their curves can
    be compared.
    """
    is_asked_for |= roll_off is not None
    combinations = _combinations(impairments)
    acting = {name: x for each in combinations for name, x in _acting(each).items()}
    causes = list(acting) if set(code_rates) - {"none"} else need_whole_link(acting)
    whole_link = is_asked_for or bool(causes)
    chosen = {}
    for given, rate, roll in itertools.product(
        combinations, _values("symbol_rate", symbol_rate), _values("roll_off", roll_off)
    ):
        settings = dict(given) if whole_link else _acting(given)
        if settings and rate and whole_link:
            settings["symbol_rate"] = rate
        if roll not in (None, link.default_roll_off):
            link.pulse_shape(roll)  # refuses one out of range
            settings["roll_off"] = roll
        check_impairments(settings)
        text = impairments_text(settings)
        chosen[text] = Impairments(text, settings.get("trace"))
    cause = causes[0] if causes and not is_asked_for else None
    return LinkChoice(whole_link, list(chosen.values()), cause)
