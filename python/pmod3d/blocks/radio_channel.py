"""All that lies between two radios, as one block."""

import inspect
import threading
from collections.abc import Callable
from typing import Any

from .._native import link
from ..channel_model import radio_settings, refuse_idle_settings
from .companion import set_or_log

_SIGNATURE = inspect.signature(radio_settings).replace(return_annotation=None)


def _settled(checked: Any) -> dict[str, Any]:
    """These are kept, so that a setter draws no new channel and reads no file again."""
    return {"seed": checked.seed, "trace": checked.trace}


class radio_channel(link.channel_block):
    """Impairs the transmitter's H and V, in the order of the arguments from `amplifier` on.

    It takes shaped samples, as `transmitter` and `framer` make them. For bare symbols there is
    `dual_pol_channel`. Times are in symbols, and angles in radians. The options of `pmod3d channel`
    explain each argument. `mixing` may also be any 2×2 matrix. `trace` is the name of a
    measurement's frames.csv, or `(times, matrices)` in seconds and with the shape (n, 2, 2).

    `snr_db`, `dc_db` and `backoff_db` refer to `signal_power`, the sender's mean power per sample
    on H and V together. That is the transmitter's unless you give a number, or "measured" to take
    it from the first 4096 symbols. If the input is over 6 dB above it, or the sender has other
    rates, the block logs that and ends its stream. Without a `seed`, each block draws its own.

    Every argument has a setter, such as `set_cfo_hz`, which is safe while the flowgraph runs. A bad
    value changes nothing. A new frequency, rotation rate or clock makes no jump, while a new delay
    does.

    >>> air = pmod3d.radio_channel(snr_db=15, cfo_hz=10e3, mixing="random")
    >>> air.set(amplifier="rapp", backoff_db=4)
    """

    __signature__ = _SIGNATURE
    _set_or_log = set_or_log

    def __init__(
        self, symbol_rate: float = 500e3, sample_rate: float = 1e6, **impairments: Any
    ) -> None:
        settings = {"symbol_rate": symbol_rate, "sample_rate": sample_rate, **impairments}
        checked = radio_settings(**settings)
        refuse_idle_settings(impairments)
        super().__init__(link.channel_model(checked))
        self._settings = settings | _settled(checked)
        self._lock = threading.Lock()

    def set(self, **changes: Any) -> None:
        """Changes several settings at one instant. After a ValueError, none has changed."""
        with self._lock:
            changed = self._settings | changes
            checked = radio_settings(**changed)
            self._configure(checked)
            self._settings = changed | _settled(checked)

    def _set_rates(self, symbol_rate: float, sample_rate: float) -> None:
        self.set(symbol_rate=symbol_rate, sample_rate=sample_rate)


def _setter(name: str) -> Callable[..., None]:
    parameter = _SIGNATURE.parameters[name].replace(
        kind=inspect.Parameter.POSITIONAL_OR_KEYWORD, default=inspect.Parameter.empty
    )
    # So that the value may be given by its name too.
    signature = inspect.Signature([parameter])

    def setter(self: radio_channel, *args: Any, **kwargs: Any) -> None:
        self.set(**signature.bind(*args, **kwargs).arguments)

    setter.__name__ = f"set_{name}"
    return setter


for _name in _SIGNATURE.parameters:
    setattr(radio_channel, f"set_{_name}", _setter(_name))
