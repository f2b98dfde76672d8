"""All that lies between two radios, as one block."""

import inspect
import threading
from collections.abc import Callable
from typing import Any

from gnuradio import gr

from .._native import link
from ..channel_model import radio_settings

_SIGNATURE = inspect.signature(radio_settings).replace(return_annotation=None)


class radio_channel(link.channel_block):
    """Impairs the transmitter's H and V, in the order of the arguments from `amplifier` on.

    Times are in symbols, and angles in radians. `snr_db`, `dc_db` and `backoff_db` refer to the
    level at which the transmitter sends. Every argument has a setter, such as `set_cfo_hz`, which
    is safe while the flowgraph runs. The options of `pmod3d channel` explain each.

    `mixing` may also be any 2×2 matrix. A bad value changes nothing. A new frequency, rotation rate
    or clock makes no jump, while a new delay does. Fading that is common to H and V begins a new
    fade when its K or Doppler changes.

    >>> air = pmod3d.radio_channel(snr_db=15, cfo_hz=10e3, mixing="random")
    >>> air.set(amplifier="rapp", backoff_db=4)
    """

    __signature__ = _SIGNATURE

    def __init__(
        self, symbol_rate: float = 500e3, sample_rate: float = 1e6, **impairments: Any
    ) -> None:
        settings = {"symbol_rate": symbol_rate, "sample_rate": sample_rate, **impairments}
        super().__init__(link.channel_model(radio_settings(**settings)))
        self._settings = settings
        self._lock = threading.Lock()

    def set(self, **changes: Any) -> None:
        """Changes several settings at one instant. After a ValueError, none has changed."""
        with self._lock:
            changed = self._settings | changes
            self._configure(radio_settings(**changed))
            self._settings = changed

    def _set_rates(self, symbol_rate: float, sample_rate: float) -> None:
        self.set(symbol_rate=symbol_rate, sample_rate=sample_rate)

    def _set_or_log(self, setter: str, *values: object) -> None:
        """For Companion's callbacks, where an exception from a slider would abort the program."""
        try:
            getattr(self, setter)(*values)
        except ValueError as error:
            gr.logger("radio_channel").error(f"{error}. The setting stays as it was.")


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
