"""Builds results.csv, which has a row for each MODCOD, attenuation and receiver."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from .. import provenance
from .._native import link
from ..io.spreadsheets import as_cell
from .frames import ModcodName
from .schedule import Combination
from .tally import CombinationTally, ErrorTally, ModcodTally

FORMAT, VERSION = "pmod3d-measure", 2
_COLUMNS = [
    *("scheme", "mode", "packing", "code_rate", "receiver", "attenuation_db"),
    *("snr_db", "ebn0_db", "xpd_db", "pdl_db"),
    *("ber", "ber_low", "ber_high", "union_bound", "sphere_ber", "phase_ber", "packet_loss"),
    *("frames_sent", "frames_missed", "frames_failed", "bits", "bit_errors"),
    *("pilots", "packet_bytes", "received_snr_db", "ser"),
    *("symbol_rate", "sample_rate", "roll_off", "source", *provenance.COLUMNS, "format", "version"),
]
# Every version of the file begins with these bytes, which identify it as a measurement.
HEADER_START = b"scheme,mode,packing,code_rate,receiver,attenuation_db,"


@dataclass(frozen=True)
class Result:
    combination: Combination
    receiver: str
    frames_sent: int
    # Both tallies are empty if no frame of this combination was received.
    channel: CombinationTally
    errors: ErrorTally
    format: ModcodTally | None

    def frames_missed(self) -> int:
        return self.frames_sent - self.channel.frames

    def frames_lost(self) -> int:
        return self.frames_missed() + self.errors.failed()

    def _measured_cells(self, name: ModcodName, format: ModcodTally) -> dict[str, object]:
        channel, counts = self.channel, self.errors.by_frame()
        c = format.format.constellation()
        net_bits = c.bits_per_symbol() * link.code_rate(name.code_rate).value
        low, high = self.errors.interval(name.is_coded())
        # In a coded packing no bit belongs to the state or to the phase alone.
        has_split_bits = c.has_states() and c.packing() != "coded"
        return {
            "snr_db": channel.snr_db(),
            "received_snr_db": channel.snr_db(),
            "ebn0_db": channel.snr_db() - 10 * math.log10(net_bits),
            "xpd_db": channel.xpd_db_sum / channel.frames,
            "pdl_db": channel.pdl_db_sum / channel.frames,
            # Without errors there is no estimate, only the upper limit.
            "ber": counts.ber or None,
            "ber_low": low,
            "ber_high": high,
            "union_bound": channel.bound_sum / channel.frames,
            "ser": self.errors.sums["symbol_errors"] / self.errors.sums["symbols"],
            "sphere_ber": self.errors.label_ber("sphere") if has_split_bits else None,
            "phase_ber": self.errors.label_ber("phase") if has_split_bits else None,
        }

    def cells(self) -> dict[str, object]:
        name, counts = self.combination.format, self.errors.by_frame()
        was_heard = name is not None and self.format is not None and self.channel.frames > 0
        return {
            **(name._asdict() if name else {}),
            **(self._measured_cells(name, self.format) if was_heard else {}),  # type: ignore[arg-type]
            "receiver": self.receiver,
            "attenuation_db": self.combination.attenuation_db,
            "packet_loss": self.frames_lost() / self.frames_sent if self.frames_sent else None,
            "frames_sent": self.frames_sent,
            "frames_missed": self.frames_missed(),
            "frames_failed": self.errors.failed(),
            "bits": counts.bits,
            "bit_errors": counts.bit_errors,
            "format": FORMAT,
            "version": VERSION,
        }


def table_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: as_cell(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode(errors="replace")


def results_csv(results: list[Result], settings: Mapping[str, object]) -> bytes:
    """`settings` are the cells that are the same in every row."""
    return table_csv(_COLUMNS, ({**result.cells(), **settings} for result in results))
