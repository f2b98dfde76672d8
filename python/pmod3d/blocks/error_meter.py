"""A sink that compares sent and received labels."""

import threading

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._native import constellation, kernels, scheduler
from .lifetime import KeptAlive


class error_meter(KeptAlive, gr.sync_block):
    """Counts errors. Inputs: sent sphere, sent phase, received sphere, received phase labels.

    With `report_every` above 0, `figures()` goes out on the message port "figures" after
    each that many symbols.
    """

    def __init__(self, c: constellation, report_every: int = 0) -> None:
        if not report_every >= 0:
            raise ValueError(f"report_every must be 0 or more, not {report_every}")
        super().__init__("error_meter", in_sig=[np.uint8] * 4, out_sig=None)
        self._constellation = c
        self._report_every = int(report_every)
        self._lock = threading.Lock()
        self.reset()
        self.message_port_register_out(pmt.intern("figures"))

    def reset(self) -> None:
        with self._lock:
            self._symbols = 0
            self._errors = np.zeros(3, dtype=np.int64)

    def figures(self) -> dict[str, float]:
        """Counts and rates since the last reset. Throughput is in bits a symbol."""
        with self._lock:
            symbols = self._symbols
            wrong_symbols, wrong_sphere, wrong_phase = map(int, self._errors)
        c = self._constellation
        ser = wrong_symbols / max(symbols, 1)
        return {
            "symbols": symbols,
            "symbol_errors": wrong_symbols,
            "bit_errors": wrong_sphere + wrong_phase,
            "ber": (wrong_sphere + wrong_phase) / max(symbols * c.bits_per_symbol(), 1),
            "ser": ser,
            "sphere_ber": wrong_sphere / max(symbols * c.sphere_bits(), 1),
            "phase_ber": wrong_phase / max(symbols * c.phase_bits(), 1),
            "throughput": c.bits_per_symbol() * (1 - ser),
        }

    def work(self, input_items: list[NDArray[np.uint8]], output_items: object) -> int:
        count = len(input_items[0])
        with self._lock:
            if self._report_every:
                count = min(count, self._report_every - self._symbols % self._report_every)
            try:
                labels = (port[:count] for port in input_items)
                self._errors += kernels.count_errors(self._constellation, *labels)
            except ValueError as error:
                gr.logger(self.alias()).error(f"{error}. The stream ends here.")
                return -1
            self._symbols += count
            due = self._report_every and self._symbols % self._report_every == 0
        if due:
            scheduler.offer(self.gateway, "figures", pmt.to_pmt(self.figures()))
        return count
