"""All that lies between two radios, as one block."""

import inspect
from typing import Any

from .._native import link
from ..channel_model import channel_model


class radio_channel(link.channel_block):
    """Impairs the transmitter's H and V, in the order of the arguments from `xpd_db` on.

    Times are in symbols, and angles in radians. `snr_db` and `dc_db` refer to the level at
    which the transmitter sends. docs/link.md has the table of arguments.
    """

    __signature__ = inspect.signature(channel_model).replace(return_annotation=None)

    def __init__(
        self, symbol_rate: float = 500e3, sample_rate: float = 1e6, **impairments: Any
    ) -> None:
        super().__init__(channel_model(symbol_rate, sample_rate, **impairments))
