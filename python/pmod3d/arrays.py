"""The modem on NumPy arrays. Samples have the shape (n, 2): H, then V. Rates are in Hz."""

import os
import types
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import index
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import constellation, link
from .channel_model import channel_model
from .errors import InputError
from .io.files import check_outputs
from .recordings.formats import RAW_FORMATS, Samples, counts_scale
from .recordings.metadata import LinkRates
from .recordings.reader import open_recording
from .recordings.writer import create_recording, output_files

__all__ = [
    "Frame",
    "channel",
    "frame",
    "rates",
    "read",
    "receive",
    "synchronize",
    "transmit",
    "write",
]

_Path = str | os.PathLike[str]
_ROLL_OFF: float = link.default_roll_off


def __dir__() -> list[str]:
    return __all__


class Frame(types.SimpleNamespace):
    """A frame whose header was read. The receiver block's metadata has the same keys.

    - `data`, `crc_ok`: The packet, which is a guess unless its CRC holds
    - `snr_db`: Es/N0 as received, against the noise alone. A PDL of 6 dB takes 2.0 dB off.
    - `tracking_loss_db`: What the error of following a moving channel has cost besides
    - `cfo_hz`, `drift_hz_per_s`: The carrier's offset, and its drift if that had to be undone
    - `clock_ppm`: How fast the receiver's clock runs against the sender's
    - `channel`: HH, HV, VH and VV, with the gain, and up to a common phase
    - `xpd_db`: The power on the matrix's diagonal over that off it. Turned antennas make it
      negative, which does no harm.
    - `v_over_h_db`, `v_over_h_deg`: The gain and the phase of the path from V to V, against that
      from H to H
    - `isolation_h_db`, `isolation_v_db`: What was sent on that port and arrives on the same port,
      over what arrives on the other
    - `isolation_floor_db`: The isolation that the noise alone would show. One that comes within 10
      dB of it is understated.
    - `pdl_db`: The imbalance of the sent polarizations, or of the receive channels where only their
      gains differ
    - `spread_db`: The best polarization's SNR over the worst's. If it is large, both antennas see
      nearly the same.
    - `evm`: The r.m.s. error of the equalised symbols, whose own size is 1
    - `position`: The input sample at the centre of the first symbol
    - `scheme`, `mode`, `packing`, `code_rate`, `pilots`, `frame_version`, `pattern`: From the
      header
    - `best_mode`, `best_code_rate`: The ACM feedback: the fastest MODCOD for this channel

    With `keep_symbols`, `receive` adds two more:

    - `symbols`: The payload without its pilots, (n, 2), with the channel undone by zero forcing
    - `noise_covariance`: E[w wᴴ] of the error w in those symbols, (2, 2), as the frame's mean

    The symbols are already equalised, so a kernel takes `noise_covariance` and no `channel`.

    >>> (frame,) = pmod3d.arrays.receive(pmod3d.arrays.transmit([b"hello"], "2x4"))
    >>> frame.data, frame.mode
    (b'hello', '2x4')
    """

    data: bytes
    crc_ok: bool
    snr_db: float

    def __getattr__(self, name: str) -> Any:
        advice = ": give `receive` keep_symbols=True" * (name in ("symbols", "noise_covariance"))
        raise AttributeError(f"this frame has no {name}{advice}")

    def __repr__(self) -> str:
        verdict = "good" if self.crc_ok else "bad"
        return f"<{verdict} frame of {len(self.data)} bytes, {self.mode}, {self.snr_db:.1f} dB>"


class _SymbolFrame(types.SimpleNamespace):
    def __repr__(self) -> str:
        state = "missed" if self.missed else f"{self.snr_db:.1f} dB"
        return f"<frame of {len(self.symbols)} symbols from {self.index}, {state}>"


def _h_and_v(samples: ArrayLike, name: str = "samples") -> tuple[Samples, Samples]:
    given = np.asarray(samples)
    if given.ndim != 2 or 2 not in given.shape or given.dtype.kind != "c":
        raise InputError(
            f"{name} must be complex, with the shape (n, 2), not {given.dtype} and {given.shape}"
        )
    h, v = np.ascontiguousarray(given.T if given.shape[1] == 2 else given, np.complex64)
    return h, v


def _frames_in(samples: ArrayLike, receiver: Any) -> list[dict[str, Any]]:
    """All that a native receiver finds. It warns of what it saw if frames may be lacking."""
    h, v = _h_and_v(samples)
    if (scale := counts_scale([h, v])) != 1:
        h, v = h * scale, v * scale
    found: list[dict[str, Any]] = receiver.process(h, v) + receiver.finish()
    if (not found or receiver.counts()["frames_unknown"]) and (problems := receiver.problems()):
        warnings.warn("; ".join(problems), stacklevel=4)
    return found


def _bytes_of(packet: Any) -> bytes:
    """bytes() would make zeros of a number, and take the bare memory of any array."""
    is_wide = isinstance(packet, np.ndarray) and packet.dtype != np.uint8
    if is_wide or isinstance(packet, str) or not isinstance(packet, Iterable):
        kind = packet.dtype if is_wide else type(packet).__name__
        raise TypeError(f"each packet in the list must be bytes or an array of uint8, not {kind}")
    return bytes(packet)


def transmit(
    packets: Iterable[bytes],
    mode: str | constellation | ArrayLike = "auto",
    packing: str = "auto",
    code_rate: str | float | Fraction | None = "auto",
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    *,
    pilots: str = "auto",
    for_snr: float | None = None,
    scheme: str = "3d-pmod",
    roll_off: float = _ROLL_OFF,
) -> Samples:
    """A frame for each packet of 1 to 16384 bytes, back to back, as `transmitter` sends them.

    `mode` may be a constellation of your own, which `receive` then needs in `constellations`.
    The defaults, and the settings that exclude each other, are those of `transmitter`.

    >>> pmod3d.arrays.transmit([bytes(1000)]).shape
    (5000, 2)
    """
    is_flat = isinstance(packets, np.ndarray) and packets.ndim == 1 and packets.dtype != object
    if is_flat or isinstance(packets, bytes | bytearray | str):
        raise TypeError("packets must be a list of bytes, such as [data]")
    modulator = link.modulator(symbol_rate, sample_rate, roll_off)
    if not isinstance(packing, str):
        raise TypeError(
            f'packing must be a name, not {packing!r}: the mode is one text, such as "4x8"'
        )
    modcod = link.modcod(mode, packing, code_rate, pilots, for_snr, scheme)
    bursts = [np.zeros((0, 2), np.complex64)]
    for data in map(_bytes_of, packets):
        bursts.append(np.column_stack(modulator.modulate(modcod.format_for(len(data)), data)))
    return np.vstack(bursts)


def channel(
    samples: ArrayLike, symbol_rate: float = 500e3, sample_rate: float = 1e6, **impairments: Any
) -> Samples:
    """The samples behind `radio_channel`, whose arguments it takes.

    With a `seed` the result is always the same. Without one, each call draws its own noise.
    `snr_db` refers to the level of `transmit`. For samples of another level give `signal_power`,
    as a number or as "measured".

    >>> sent = pmod3d.arrays.transmit([bytes(1000)])
    >>> got = pmod3d.arrays.channel(sent, snr_db=15, cfo_hz=10e3, mixing="random", seed=1)
    >>> round(pmod3d.arrays.receive(got)[0].snr_db)
    15
    """
    model = channel_model(symbol_rate, sample_rate, **impairments)
    return np.column_stack(model.apply(*_h_and_v(samples)))


def receive(
    samples: ArrayLike,
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    demodulator: str = "joint",
    *,
    constellations: Sequence[constellation | ArrayLike] | None = None,
    offset_hz: float | None = None,
    threads: int = 0,
    roll_off: float = _ROLL_OFF,
    keep_symbols: bool = False,
) -> list[Frame]:
    """Every frame whose header was read, as `receiver` finds them. It searches the whole band.

    If there is none, a warning says what it saw. With `keep_symbols`, each `Frame` of a packet or
    of a test pattern also has its equalised symbols.

    >>> frames = pmod3d.arrays.receive(pmod3d.arrays.transmit([b"one", b"two"], for_snr=10))
    >>> [frame.data for frame in frames if frame.crc_ok]
    [b'one', b'two']
    """
    receiver = link.receiver(
        symbol_rate,
        sample_rate,
        demodulator,
        constellations,
        offset_hz,
        threads,
        roll_off,
        holds_back=True,
    )
    if keep_symbols:
        receiver.keep_symbols()
    frames: list[Frame] = []
    for each in _frames_in(samples, receiver):
        del each["received_as"]
        frames.append(Frame(data=each.pop("packet"), **each))
    return frames


def frame(
    symbols: ArrayLike,
    frame_symbols: int = 4096,
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    pilots: str = "dense",
    *,
    roll_off: float = _ROLL_OFF,
) -> Samples:
    """Any symbols, (n, 2), as the samples that `framer` sends for them.

    Their mean energy over H and V together should be about 1. It warns of symbols that are weak,
    clipped or not finite. `synchronize` gives them back.

    >>> pmod3d.arrays.frame(pmod3d.constellation(4, 8).points()).shape
    (690, 2)
    """
    modulator = link.modulator(symbol_rate, sample_rate, roll_off)
    h, v = _h_and_v(symbols, "symbols")
    return np.column_stack(link.frame_symbols(modulator, h, v, index(frame_symbols), pilots))


def synchronize(
    samples: ArrayLike,
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    *,
    offset_hz: float | None = None,
    threads: int = 0,
    roll_off: float = _ROLL_OFF,
) -> list[Any]:
    """The frames of symbols in the samples, as `synchronizer` finds them. It searches the band.

    Each has these attributes. If there is none, a warning says what it saw.

    - `symbols`: (n, 2), with the channel undone by zero forcing
    - `noise_covariance`: E[w wᴴ] of the error w in those symbols, (2, 2), as the frame's mean
    - `index`: The number of its first symbol among those that were sent
    - `missed`: Whether it was lost. Its symbols are then zeros. Frames that were lost before the
      first one that came, or after the last, are not in the list.
    - `snr_db`, `channel`: As in a `Frame`. The symbols are already equalised, so a kernel takes
      `noise_covariance` and no `channel`.

    >>> c = pmod3d.constellation(4, 8)
    >>> got = pmod3d.arrays.channel(pmod3d.arrays.frame(c.points()), snr_db=30, pdl_db=6, seed=0)
    >>> (f,) = pmod3d.arrays.synchronize(got)
    >>> noise = f.noise_covariance
    >>> pmod3d.kernels.joint_demodulate(c, *f.symbols.T, noise_covariance=noise)[0][::8]
    array([0, 1, 2, 3], dtype=uint8)
    """
    receiver = link.symbol_receiver(symbol_rate, sample_rate, offset_hz, threads, roll_off)
    return [
        _SymbolFrame(**each | {"symbols": np.column_stack(each["symbols"])})
        for each in _frames_in(samples, receiver)
    ]


def _names(path: _Path | Sequence[_Path]) -> list[str]:
    return [os.fspath(each) for each in ([path] if isinstance(path, str | os.PathLike) else path)]


def read(
    path: _Path | Sequence[_Path],
    format: str | None = None,
    variable: str | Sequence[str] | None = None,
) -> Samples:
    """A recording in any form that `rx` reads: one file, or a list of two.

    `format` is that of raw samples, such as "ci16". `variable` names the array in a .mat or .npz
    file, such as "capture.iq", or is a list of two names, H and then V. It is needed only where
    more than one array could be the samples.

    >>> np.save("capture.npy", np.ones((2, 100), complex))
    >>> pmod3d.arrays.read("capture.npy").shape
    (100, 2)
    """
    if format not in (None, *RAW_FORMATS):
        raise InputError(f"format must be one of {', '.join(RAW_FORMATS)}, not {format!r}")
    with open_recording(_names(path), format, _names(variable or [])) as recording:
        return np.vstack(
            [np.zeros((0, 2), np.complex64), *map(np.column_stack, recording.checked())]
        )


def rates(
    path: _Path | Sequence[_Path], variable: str | Sequence[str] | None = None
) -> dict[str, float]:
    """Those of `symbol_rate`, `sample_rate` and `roll_off` that a recording states, for `receive`.

    >>> pmod3d.arrays.write("sent.wav", np.ones((100, 2), complex), sample_rate=2e6)
    >>> pmod3d.arrays.rates("sent.wav")
    {'sample_rate': 2000000.0}
    """
    with open_recording(_names(path), None, _names(variable or [])) as recording:
        stated = vars(recording.rates)
    return {name: stated[name] for name in LinkRates.__annotations__ if stated[name]}


def write(
    path: _Path | Sequence[_Path],
    samples: ArrayLike,
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    *,
    roll_off: float = _ROLL_OFF,
) -> None:
    """A recording in the form that its suffix names: one file, or a list of two.

    >>> pmod3d.arrays.write("sent.sigmf-meta", pmod3d.arrays.transmit([b"hello"]))
    >>> pmod3d.arrays.receive(pmod3d.arrays.read("sent.sigmf-meta"))[0].data
    b'hello'
    """
    h, v = _h_and_v(samples)
    link.modulator(symbol_rate, sample_rate, roll_off)  # refuses what no link could use
    check_outputs(output_files(_names(path)))
    stated = LinkRates(symbol_rate, sample_rate, roll_off).for_recording()
    with create_recording(_names(path), stated) as write_samples:
        write_samples(h, v)
