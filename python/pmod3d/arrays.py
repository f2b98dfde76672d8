"""The transmitter, the channel model and the receiver as functions on NumPy arrays.

No flowgraph is needed. Samples have the shape (n, 2): H, then V. Rates are in Hz.
"""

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
    """A received frame whose header was decoded, with its packet and its metrics.

    `arrays.receive` returns these objects, and each field below is an attribute. The `receiver`
    block puts the same metrics in the metadata of its PDUs, under the same names.

    The fields `symbols` and `noise_covariance` are present only if `receive` was called with
    `keep_symbols=True`. The symbols are already equalised, so give a kernel `noise_covariance` and
    no `channel`.

    Args:
        data: The packet, as bytes. It may contain errors unless `crc_ok` is true.
        crc_ok: Whether the packet passed its CRC.
        snr_db: The received Es/N0 in dB, in which distortion counts as noise, but the error of
            tracking the channel does not. It includes the channel's loss: a PDL of 6 dB lowers it
            by 2.0 dB.
        tracking_loss_db: The further loss of SNR, in dB, that comes from errors in tracking a
            time-varying channel.
        cfo_hz: The carrier frequency offset in Hz.
        drift_hz_per_s: The drift of the carrier frequency in Hz/s, if the receiver had to correct
            it. Otherwise 0.
        clock_ppm: How much faster the receiver's sample clock runs than the sender's, in ppm.
        channel: The estimated channel matrix as a list of four complex gains: HH, HV, VH and VV. It
            includes the overall gain, and its common phase is arbitrary.
        xpd_db: The cross-polarization discrimination in dB: the power on the matrix's diagonal over
            the power off the diagonal. Rotated antennas can make it negative, which does no harm.
        v_over_h_db: The gain of the path from V to V relative to the path from H to H, in dB.
        v_over_h_deg: The phase of the path from V to V relative to the path from H to H, in
            degrees.
        isolation_h_db: For the signal sent on H, the power that arrives on H over the power that
            arrives on V, in dB.
        isolation_v_db: For the signal sent on V, the power that arrives on V over the power that
            arrives on H, in dB.
        isolation_floor_db: The isolation in dB that noise alone would produce in the estimate. A
            measured isolation within 10 dB of this floor understates the true value.
        pdl_db: The polarization-dependent loss in dB. It is never negative, whichever polarization
            is the weaker. It normally compares the powers of the two columns of `channel`, which
            are the gains of the sent H and the sent V. It compares the two rows instead, which are
            the gains of the receive channels, if the rows are orthogonal: their squared correlation
            is under 0.015, and under that of the columns. That is the case when one receive channel
            is weak and the antennas are not aligned.
        spread_db: The SNR of the channel's stronger eigenmode over that of its weaker one, in dB.
            A large value means that one receive channel is weak, or that both antennas receive
            nearly the same signal.
        evm: The r.m.s. error vector magnitude of the equalised symbols, as a fraction of a symbol's
            magnitude, which is 1.
        position: The index of the input sample at the centre of the frame's first symbol.
        scheme: The modulation scheme that the header names, such as "3d-pmod".
        mode: The mode that the header names, such as "4x8".
        packing: The packing that the header names, such as "paper".
        code_rate: The code rate that the header names, as a text such as "3/4", or "none".
        pilots: The pilot density that the header names: "dense" or "sparse".
        frame_version: The version of the frame format: 1 or 2.
        pattern: Whether the frame belongs to a test pattern.
        best_mode: The ACM feedback: the mode of the fastest MODCOD that this channel supports.
        best_code_rate: The code rate of that fastest MODCOD.
        symbols: The payload's symbols without the pilots, equalised by zero forcing, with the shape
            (n, 2).
        noise_covariance: The covariance E[w wᴴ] of the error w in `symbols`, averaged over the
            frame, with the shape (2, 2).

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
    """Runs a native receiver over all the samples, and returns the frames that it finds.

    If it finds no frame, or meets frames of an unknown kind, a warning lists the problems it saw.
    """
    h, v = _h_and_v(samples)
    if (scale := counts_scale([h, v])) != 1:
        h, v = h * scale, v * scale
    found: list[dict[str, Any]] = receiver.process(h, v) + receiver.finish()
    if (not found or receiver.counts()["frames_unknown"]) and (problems := receiver.problems()):
        warnings.warn("; ".join(problems), stacklevel=4)
    return found


def _bytes_of(packet: Any) -> bytes:
    """Converts a packet to bytes, and refuses the types that bytes() would misread.

    bytes() turns a number into that many zeros, and copies the raw memory of an array of any type.
    """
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
    """Modulates packets into samples, as the `transmitter` block does.

    Each packet becomes one frame, and the frames follow each other with no gap.

    Args:
        packets: The packets, each of 1 to 16384 bytes, as `bytes` or as an array of uint8.
        mode: The mode "LxN", with L polarization states and N phases. "auto" is 4x8, or 16x4 with
            the coded packing. It may also be a constellation or an (M, 2) array of your own points,
            which `receive` then needs in `constellations`.
        packing: "paper", "optimized" or "coded". "auto" is "paper". Only the scheme "3d-pmod" has
            packings.
        code_rate: The LDPC code rate, from 1/4 to 9/10 in steps of 1/120, as a text or a number.
            None or "none" sends without a code, and "auto" is 3/4.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 2 to 1024 times the symbol rate.
        pilots: "dense" is one pilot in 16 symbols, and "sparse" is one in 80. "auto" is dense if
            frame version 1 can carry the packet, and sparse otherwise.
        for_snr: An Es/N0 in dB. Each packet then gets the fastest mode, packing and code rate for
            that SNR. It cannot be combined with `mode`, `packing`, `code_rate` or another `scheme`.
            None makes no such choice.
        scheme: The modulation scheme: one of the names that `analysis.scheme_points` lists.
        roll_off: The roll-off factor of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends
            of a link should use the same value.

    Returns:
        The complex64 samples, with the shape (n, 2): H, then V.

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
    """Passes samples through the channel model of the `radio_channel` block.

    With a `seed`, the result is always the same. Without one, each call draws its own noise.
    `snr_db` refers to the level at which `transmit` sends. For samples of another level, give
    `signal_power` as a number or as "measured".

    Args:
        samples: Complex samples with the shape (n, 2): H, then V. The shape (2, n) is accepted too.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 2 to 1024 times the symbol rate.
        **impairments: The impairments as keyword arguments, such as `snr_db`, `cfo_hz` or `mixing`.
            [`radio_channel`](#radio_channel) lists each one with its unit.

    Returns:
        The impaired complex64 samples, with the shape (m, 2). A delay or a clock error can make m
        differ from n.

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
    """Finds and decodes the frames in an array of samples, as the `receiver` block does.

    If it finds no frame, a warning says what the receiver saw instead.

    Args:
        samples: Complex samples with the shape (n, 2): H, then V. The shape (2, n) is accepted too.
        symbol_rate: The sender's symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 1 + `roll_off` to 100,000 times the symbol rate.
        demodulator: "joint" for the maximum-likelihood detector, or "cascade" for the detector that
            decides the polarization state first and then the phase.
        constellations: A list of the sender's own constellations, each a constellation or an (M, 2)
            array of points. None if the sender uses only the built-in ones.
        offset_hz: The signal's offset from the centre of the band in Hz. None searches the whole
            band.
        threads: The number of decoding threads. 0 uses one for each usable core.
        roll_off: The roll-off factor of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends
            of a link should use the same value.
        keep_symbols: Whether each frame of a packet or of a test pattern also gets the fields
            `symbols` and `noise_covariance`.

    Returns:
        A list with a `Frame` for every frame whose header was decoded, in order. It includes the
        frames that failed their CRC.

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
    """Puts arbitrary symbols into frames and shapes them, as the `framer` block does.

    `synchronize` recovers the symbols. A warning reports symbols that are weak, clipped or not
    finite.

    Args:
        symbols: Complex symbols with the shape (n, 2): H, then V. Their mean energy over H and V
            together should be about 1.
        frame_symbols: The number of these symbols in each frame, a multiple of 8 from 8 to 65536.
            The last frame may be shorter.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 2 to 1024 times the symbol rate.
        pilots: "dense" is one pilot in 16 symbols, and "sparse" is one in 80.
        roll_off: The roll-off factor of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends
            of a link should use the same value.

    Returns:
        The complex64 samples, with the shape (m, 2): H, then V.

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
    """Recovers the symbols that `frame` or a `framer` sent, as the `synchronizer` block does.

    If it finds no frame, a warning says what the receiver saw instead. Each frame that it returns
    has these attributes:

    - `symbols`: The symbols, equalised by zero forcing, with the shape (n, 2).
    - `noise_covariance`: The covariance E[w wᴴ] of the error w in those symbols, averaged over the
      frame, with the shape (2, 2).
    - `index`: The position of the frame's first symbol among all the symbols that were sent.
    - `missed`: Whether the frame was lost. Its symbols are then zeros.
    - `snr_db`: The received Es/N0 in dB.
    - `channel`: The estimated channel matrix as four complex gains: HH, HV, VH and VV.

    The symbols are already equalised, so give a kernel `noise_covariance` and no `channel`.

    Args:
        samples: Complex samples with the shape (n, 2): H, then V. The shape (2, n) is accepted too.
        symbol_rate: The sender's symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 1 + `roll_off` to 100,000 times the symbol rate.
        offset_hz: The signal's offset from the centre of the band in Hz. None searches the whole
            band.
        threads: The number of decoding threads. 0 uses one for each usable core.
        roll_off: The roll-off factor of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends
            of a link should use the same value.

    Returns:
        A list of the frames, in order. Frames that were lost before the first received frame, or
        after the last, are not in the list.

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
    """Reads a recording into an array, from any file format that `pmod3d rx` reads.

    Args:
        path: The name of one file with both channels, or a list of two names: H, then V.
        format: The sample format of a raw file: "cf32", "cf64", "ci16", "ci8", "cu8" or "sc16q11".
            None takes the format from the file's suffix, and otherwise assumes "cf32".
        variable: The name of the array that holds the samples in a .mat or .npz file, such as
            "capture.iq", or a list of two names: H, then V. None finds the array automatically,
            which works unless more than one array could be the samples.

    Returns:
        The complex64 samples, with the shape (n, 2): H, then V.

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
    """Reads the rates that a recording states, in a form that can be passed to `receive`.

    Args:
        path: The name of one file with both channels, or a list of two names: H, then V.
        variable: The name of the array that holds the samples in a .mat or .npz file, such as
            "capture.iq", or a list of two names: H, then V. None finds the array automatically,
            which works unless more than one array could be the samples.

    Returns:
        A dictionary with `symbol_rate` and `sample_rate` in Hz, and `roll_off`. A key is left out
        if the recording does not state its value.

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
    """Writes samples to a recording, in the file format that the path's suffix names.

    The suffix may be .sigmf-meta, .wav, .npy, .mat, or that of a raw format such as .cf32. SigMF
    and .mat files store both rates and the roll-off. A WAV file stores only the sample rate, and
    the other formats store none of them.

    Args:
        path: The name of one file for both channels, or a list of two names: H, then V.
        samples: Complex samples with the shape (n, 2): H, then V. The shape (2, n) is accepted too.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 2 to 1024 times the symbol rate.
        roll_off: The roll-off factor of the signal's pulse, from 0.05 to 0.35.

    >>> pmod3d.arrays.write("sent.sigmf-meta", pmod3d.arrays.transmit([b"hello"]))
    >>> pmod3d.arrays.receive(pmod3d.arrays.read("sent.sigmf-meta"))[0].data
    b'hello'
    """
    h, v = _h_and_v(samples)
    link.modulator(symbol_rate, sample_rate, roll_off)  # This refuses impossible rates.
    check_outputs(output_files(_names(path)))
    stated = LinkRates(symbol_rate, sample_rate, roll_off).for_recording()
    with create_recording(_names(path), stated) as write_samples:
        write_samples(h, v)
