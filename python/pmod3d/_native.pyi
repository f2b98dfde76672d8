"""The types and the documentation of what is written in C++. The tests run the examples."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any, overload

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray

__version__: str
# For the package's own use.
kernels: Any
link: Any
radio: Any
scheduler: Any
simulation: Any

_Rate = str | float | Fraction | None

class constellation:
    """L polarization states times N phases: powers of two, with L from 2 and L·N up to 256.

    - `paper`: The paper's tables up to L = 16, and beyond that Tammes packings with near-Gray
      labels
    - `optimized`: Positions, phase offsets and labels, optimised together for use without a code
    - `coded`: For 4x4 to 64x4: optimised for the GMI, and turned for the lowest peak power

    `points()` has H and V in the row that a symbol's bits spell, and `labels()` that row's
    `sphere_label * N + phase_label`. The two differ only in a coded packing, where no bit belongs
    to the sphere or the phase alone. Angles are in radians, with φ in (−π, π]. `offsets()` are the
    phases that a Stokes vector cannot carry. `from_points` scales any table to unit mean energy.
    Each point then counts as a state with one phase, and only the cascade refuses it.

    >>> pmod3d.constellation(4, 8).bits_per_symbol(), pmod3d.constellation("16x4", "coded").L()
    (5, 16)
    >>> pmod3d.constellation.from_points([[1, 0], [-1, 0], [0, 1j], [0, -1j]]).mode()
    '4x1'
    """

    @overload
    def __init__(self, L: int, N: int, packing: str = "paper") -> None: ...
    @overload
    def __init__(self, mode: str, packing: str = "paper") -> None: ...
    @staticmethod
    def from_angles(
        theta: ArrayLike, phi: ArrayLike, N: int, offsets: ArrayLike | None = None
    ) -> constellation: ...
    @staticmethod
    def from_points(points: ArrayLike) -> constellation: ...
    def L(self) -> int: ...
    def N(self) -> int: ...
    def sphere_bits(self) -> int: ...
    def phase_bits(self) -> int: ...
    def bits_per_symbol(self) -> int: ...
    def mode(self) -> str: ...
    def packing(self) -> str: ...
    def has_states(self) -> bool: ...
    def points(self) -> NDArray[Any]: ...
    def labels(self) -> NDArray[np.int64]: ...
    def stokes(self) -> NDArray[Any]: ...
    def angles(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def offsets(self) -> NDArray[np.float64]: ...
    def min_distance(self) -> float: ...
    def min_angle(self) -> float: ...

def channel_matrix(xpd_db: float = inf, pdl_db: float = 0.0) -> NDArray[Any]:
    """The paper's H = H_XPD · H_PDL, which is not normalised, for an XPD and a PDL in dB.

    >>> pmod3d.channel_matrix(xpd_db=20).real.round(2).tolist()
    [[1.0, 0.1], [0.1, 1.0]]
    """

class _ChannelSettings(gr.sync_block):
    def set_channel(self, channel: ArrayLike | None) -> None: ...
    def set_xpd_db(self, xpd_db: float) -> None: ...
    def set_pdl_db(self, pdl_db: float) -> None: ...
    def set_snr_db(self, snr_db: float) -> None: ...
    def channel_matrix(self) -> NDArray[Any]: ...

class bit_splitter(gr.block):
    """Bytes → sphere labels, phase labels.

    Unless `packed`, a byte holds one bit. Zeros complete the last symbol.

    >>> top, sink = gr.top_block(), blocks.vector_sink_b()
    >>> block = pmod3d.bit_splitter(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_b([0b101_001_11]), (block, 0))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(1))
    >>> top.run()
    >>> list(sink.data())
    [1, 0, 1]
    """

    def __init__(self, c: constellation, packed: bool = True) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class poincare_mapper(gr.sync_block):
    """Sphere labels → Stokes vectors of four floats, S0 to S3.

    >>> top, sink = gr.top_block(), blocks.vector_sink_f(4)
    >>> block = pmod3d.poincare_mapper(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_b([0]), (block, 0))
    >>> top.connect(block, sink)
    >>> top.run()
    >>> np.round(sink.data(), 2).tolist()
    [1.0, 1.0, 0.0, 0.0]
    """

    def __init__(self, c: constellation) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class psk_mapper(gr.sync_block):
    """Sphere labels, phase labels → a phasor, which includes the state's offset.

    >>> top, sink = gr.top_block(), blocks.vector_sink_c()
    >>> block = pmod3d.psk_mapper(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_b([0]), (block, 0))
    >>> top.connect(blocks.vector_source_b([1]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.run()
    >>> np.angle(sink.data(), deg=True).round().tolist()
    [90.0]
    """

    def __init__(self, c: constellation) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class stokes_to_jones(gr.sync_block):
    """Stokes vectors, and optionally a phasor → H, V.

    >>> top, sink = gr.top_block(), blocks.vector_sink_c()
    >>> block = pmod3d.stokes_to_jones()
    >>> top.connect(blocks.vector_source_f([1, 0, 1, 0], vlen=4), (block, 0))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(8))
    >>> top.run()
    >>> np.abs(sink.data()).round(2).tolist()
    [0.71]
    """

    def __init__(self) -> None: ...

class modulator(gr.sync_block):
    """Sphere labels, phase labels → H, V: both mappers and `stokes_to_jones` in one.

    >>> top, sink = gr.top_block(), blocks.vector_sink_c()
    >>> block = pmod3d.modulator(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_b([0, 1]), (block, 0))
    >>> top.connect(blocks.vector_source_b([0, 0]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(8))
    >>> top.run()
    >>> np.abs(sink.data()).round(2).tolist()
    [1.0, 0.0]
    """

    def __init__(self, c: constellation) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class dual_pol_channel(_ChannelSettings):
    """H, V → H, V at one sample per symbol: y = H_XPD · H_PDL · channel · R(rotation + rotation_rate
    · n) · x + w.

    It takes symbols. For the shaped samples of a framer or a transmitter there is `radio_channel`.
    `snr_db` refers to symbols of unit mean energy, unless `signal_power` gives another. If it adds
    noise, and its input is over 6 dB above that or comes from a framer, it logs that and ends its
    stream.

    Angles are in radians, and the rate is per symbol. The noise depends only on the seed and the
    sample's index, and is Gaussian out to 7.5σ. Without a `seed`, each block draws its own. Its
    buffers are large, so put a throttle before it.

    The port `set`, here and on the demodulators, takes a dictionary or a pair with the keys
    `channel`, `xpd_db`, `pdl_db` and `snr_db`.

    >>> top, sink = gr.top_block(), blocks.vector_sink_c()
    >>> block = pmod3d.dual_pol_channel(xpd_db=20)
    >>> top.connect(blocks.vector_source_c([0]), (block, 0))
    >>> top.connect(blocks.vector_source_c([1]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(8))
    >>> top.run()
    >>> np.abs(sink.data()).round(2).tolist()
    [0.1]
    """

    def __init__(
        self,
        snr_db: float = inf,
        xpd_db: float = inf,
        pdl_db: float = 0.0,
        seed: int | None = None,
        channel: ArrayLike | None = None,
        rotation: float = 0.0,
        rotation_rate: float = 0.0,
        signal_power: float | None = None,
    ) -> None: ...
    def set_rotation(self, rotation: float) -> None: ...
    def set_rotation_rate(self, rotation_rate: float) -> None: ...

class jones_to_stokes(gr.sync_block):
    """H, V → Stokes vectors.

    >>> top, sink = gr.top_block(), blocks.vector_sink_f(4)
    >>> block = pmod3d.jones_to_stokes()
    >>> top.connect(blocks.vector_source_c([0]), (block, 0))
    >>> top.connect(blocks.vector_source_c([1]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.run()
    >>> np.round(sink.data(), 2).tolist()
    [1.0, -1.0, 0.0, 0.0]
    """

    def __init__(self) -> None: ...

class joint_demodulator(_ChannelSettings):
    """H, V → sphere labels, phase labels, by maximum likelihood for any H.

    >>> top, sink = gr.top_block(), blocks.vector_sink_b()
    >>> block = pmod3d.joint_demodulator(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_c([1, 0.1]), (block, 0))
    >>> top.connect(blocks.vector_source_c([0.1, 1j]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(1))
    >>> top.run()
    >>> list(sink.data())
    [0, 1]
    """

    def __init__(self, c: constellation, channel: ArrayLike | None = None) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class cascade_demodulator(_ChannelSettings):
    """H, V → both labels: the state from the Stokes vector, and then the phase.

    It first undoes H, if it is to `equalize`. The `filter` is "mmse" or "zf". It refuses states
    that coincide, and warns of those that crowd.

    >>> top, sink = gr.top_block(), blocks.vector_sink_b()
    >>> block = pmod3d.cascade_demodulator(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_c([1, 0.1]), (block, 0))
    >>> top.connect(blocks.vector_source_c([0.1, 1j]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(1))
    >>> top.run()
    >>> list(sink.data())
    [0, 1]
    """

    def __init__(
        self,
        c: constellation,
        channel: ArrayLike | None = None,
        equalize: bool = True,
        filter: str = "mmse",
        noise_covariance: ArrayLike | None = None,
    ) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class soft_demodulator(_ChannelSettings):
    """H, V → LLRs, positive for 1, and max-log unless `exact`.

    gr-fec's convolutional decoder clips at 2.7, so multiply them by `2 * 10 ** (-snr_db / 10)` for
    it.

    >>> top, sink = gr.top_block(), blocks.vector_sink_f()
    >>> block = pmod3d.soft_demodulator(pmod3d.constellation(2, 4), snr_db=10)
    >>> top.connect(blocks.vector_source_c([1]), (block, 0))
    >>> top.connect(blocks.vector_source_c([0]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.run()
    >>> np.round(sink.data(), 2).tolist()
    [-20.0, -20.0, -20.0]
    """

    def __init__(
        self, c: constellation, snr_db: float, channel: ArrayLike | None = None, exact: bool = False
    ) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class bit_merger(gr.block):
    """Sphere labels, phase labels → bytes. Bits that do not fill a last byte are dropped.

    >>> top, sink = gr.top_block(), blocks.vector_sink_b()
    >>> block = pmod3d.bit_merger(pmod3d.constellation(2, 4))
    >>> top.connect(blocks.vector_source_b([1, 0, 1]), (block, 0))
    >>> top.connect(blocks.vector_source_b([1, 1, 2]), (block, 1))
    >>> top.connect(block, sink)
    >>> top.run()
    >>> bin(sink.data()[0])
    '0b10100111'
    """

    def __init__(self, c: constellation, packed: bool = True) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...

class error_meter(gr.block):
    """Both sent labels, both received labels → error rates, and optionally the BER as floats.

    `figures()` gives `ber`, `ser`, `sphere_ber`, `phase_ber`, `throughput` (bits per symbol),
    `symbols`, `symbol_errors`, `bit_errors`, `missed_symbols` and `skipped_symbols` since the last
    `reset()` or `set_constellation()`. The rates are NaN until a symbol is counted. It adds the
    `name`, and a `problem` for as long as it sees one, such as a BER near 0.5.

    They go out on the port `figures` every `report_every` symbols, and at the end. The output has
    the BER so far after each 1000 symbols. If nothing is received, it warns and reports nothing.

    Behind a synchronizer it compares symbols of the same `index`. The sent ones come from the
    sender's splitter, up to 2²⁴ symbols ahead, or from an unthrottled copy of its source. Those in
    missed frames are `missed_symbols`, and those before the first frame heard, or no longer kept,
    `skipped_symbols`. Neither is in the rates. A sender that restarts must send the same data: the
    meter keeps the first 2²² symbols, and follows further if the data repeats within 2²¹. It takes
    up to 21 MB.

    What is sent after the last frame that was heard counts as missed once the received stream ends.
    If the sender is in the same flowgraph, it also counts after two seconds without a symbol. A
    copy of the source that never ends cannot show how much was sent.

    >>> top, meter = gr.top_block(), pmod3d.error_meter(pmod3d.constellation(2, 4))
    >>> for port, labels in enumerate([[0, 0], [1, 1], [0, 1], [1, 1]]):
    ...     top.connect(blocks.vector_source_b(labels), (meter, port))
    >>> top.run()
    >>> meter.figures()["ser"]
    0.5
    """

    def __init__(self, c: constellation, report_every: float = 0, name: str = "") -> None: ...
    def set_constellation(self, c: constellation) -> None: ...
    def figures(self) -> dict[str, Any]: ...
    def reset(self) -> None: ...

class framer(gr.block):
    """H, V at one sample per symbol, of any constellation and a mean energy near 1 → shaped frames.

    `frame_symbols` is a multiple of 8 up to 65536, and a stream's last frame may be shorter. By
    default, preamble, header and pilots take 12.5% of the time. Bursts and the other arguments are
    the transmitter's. Input tags are dropped. NaN is sent as zeros. I and Q are clipped at a
    radio's full scale: always above 2.1, and at the usual roll-off never while all are under 1.45.
    Both are counted. It warns of symbols whose mean energy is under 0.1.

    >>> top, sink = gr.top_block(), blocks.vector_sink_c()
    >>> block = pmod3d.framer()
    >>> top.connect(blocks.vector_source_c([0.7] * 64), (block, 0))
    >>> top.connect(blocks.vector_source_c([0.7] * 64), (block, 1))
    >>> top.connect(block, sink)
    >>> top.connect((block, 1), blocks.null_sink(8))
    >>> top.run()
    >>> block.counts()["frames"]
    1
    """

    def __init__(
        self,
        frame_symbols: int = 4096,
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        pilots: str = "dense",
        continuous: bool = False,
        roll_off: float = 0.35,
    ) -> None: ...
    def counts(self) -> dict[str, int]: ...

class synchronizer(gr.block):
    """H, V from a radio → a framer's symbols, with the channel undone by zero forcing.

    Its arguments are the receiver's. Each frame's first symbol has the tag `frame`, a dictionary:

    - `index`: That symbol's number in the sender's stream
    - `missed`: Whether its header was lost, the signal dropped out within it, or it was skipped
    - `snr_db`, `channel`: As measured, or −∞ and zeros
    - `noise_covariance`: Of the output's error, by rows. It is the frame's mean, and understates a
      quick fade.

    The port `frames` carries an empty PDU for each frame whose header was read. Its metadata has
    the measured keys of `arrays.Frame`, the frame's `index` and its `count` of symbols. `crc_ok` is
    false if the frame was missed. `sphere_sink`, `link_monitor` and `figure_log` take these.

    The port `status` carries a dictionary for each half second of input, even if no frame comes. It
    has the counts, the mean powers `level_h_dbfs` and `level_v_dbfs`, and the `problem` of that
    time if there is one. `sphere_sink` takes it too.

    `counts()` gives `frames_ok`, `frames_missed`, `headers_failed`, `frames_unknown` and
    `frames_skipped`. `corrections()` and `problems()` are as the receiver's.

    >>> top, sinks = gr.top_block(), [blocks.vector_sink_c(), blocks.vector_sink_c()]
    >>> chain = [pmod3d.framer(), pmod3d.radio_channel(mixing="swap"), pmod3d.synchronizer()]
    >>> for port, symbol in enumerate([0.6, 0.8]):
    ...     source = blocks.vector_source_c([symbol] * 64)
    ...     top.connect(source, *((block, port) for block in chain), sinks[port])
    >>> top.run()
    >>> round(sinks[0].data()[0].real, 1)
    0.6
    """

    def __init__(
        self,
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        offset_hz: float | None = 0.0,
        threads: int = 0,
        live: bool | None = None,
        roll_off: float = 0.35,
    ) -> None: ...
    def counts(self) -> dict[str, int]: ...
    def corrections(self) -> dict[str, Any]: ...
    def problems(self) -> list[str]: ...

class transmitter(gr.block):
    """Packets of 1 to 16384 bytes → shaped frames on H and V, at −10.3 dBFS each. Rates are in Hz.

    Packets come as PDUs on `pdus`, whose queue has no limit, or as bytes with `packet_len` tags.
    `backlog()` counts those that wait, and it warns once they would take over 3 s.

    "auto" is the mode 4x8, the paper's packing and the code rate 3/4. With the coded packing it is
    the mode 16x4. `for_snr`, in dB, chooses those three for each packet, so it cannot take any of
    them, nor another `scheme` or your own points. Only 3D PMod has a `packing`.

    The MODCOD's arguments are also keys: in a packet's metadata, or for all that follow on the port
    `mode`. There `for_snr` takes over from the mode, the packing and the code rate, but never from
    another scheme or your own points. A later one of those three, or None, turns it off, and the
    rest keep what it chose for 1000 bytes. A packet that has no MODCOD at that SNR goes in the most
    robust. A mode that the packing lacks leaves the last valid one. A receiver's metadata is no
    command, unless you change an entry or remove the key `received_as`.

    Each frame is a burst from `tx_sob` to `tx_eob`, with its packet's `tx_time`: seconds, or
    gr-uhd's tuple. If `continuous`, there are no tags and silence fills the gaps. Its buffers hold
    about 4 ms, like `radio_channel`'s. A simulation is faster with `set_min_output_buffer(131072)`
    on both.

    >>> top, sink = gr.top_block(), blocks.vector_sink_c()
    >>> sender = pmod3d.transmitter()
    >>> packets = blocks.stream_to_tagged_stream(1, 1, 1000, "packet_len")
    >>> top.connect(blocks.vector_source_b([0] * 1000), packets, sender, sink)
    >>> top.connect((sender, 1), blocks.null_sink(8))
    >>> top.run()
    >>> len(sink.data())
    5000
    """

    def __init__(
        self,
        mode: str | constellation | ArrayLike = "auto",
        packing: str = "auto",
        code_rate: _Rate = "auto",
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        continuous: bool = False,
        pilots: str = "auto",
        for_snr: float | None = None,
        scheme: str = "3d-pmod",
        roll_off: float = 0.35,
    ) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...
    def set_mode(self, mode: str | constellation | ArrayLike) -> None: ...
    def set_scheme(self, scheme: str) -> None: ...
    def set_packing(self, packing: str) -> None: ...
    def set_code_rate(self, code_rate: _Rate) -> None: ...
    def set_pilots(self, pilots: str) -> None: ...
    def set_for_snr(self, snr_db: float | None) -> None: ...
    def backlog(self) -> int: ...

class receiver(gr.block):
    """H, V → packets, with the metrics of `arrays.Frame` as their metadata. Rates are in Hz.

    - `pdus`: Each packet that passed its CRC
    - `frames`: Every frame whose header was read
    - `mode`: For each of 3D PMod, the best `mode`, `packing` and `code_rate`, for a transmitter
    - `symbols`: For each, up to 512 equalised symbols, H and V in turn, and for other schemes their
      `points`

    `offset_hz` is where the signal lies in the band, or None to search. `constellations` are a
    sender's own. `target_loss`, from 1e-6 to 0.5, is what its feedback aims at. `threads=0` is one
    for each usable core. It is `live` if a radio feeds it, unless told. The "cascade" `demodulator`
    leaves coded packings, crowded states and tables of points to the joint one, with a warning.

    `counts()` gives `frames_ok`, `frames_failed` (a bad payload), `headers_failed`,
    `frames_skipped` and `frames_unknown`: of a later version, of a framer, or with points that it
    lacks. `corrections()` gives:

    - `offset_hz`, `iq_swapped`: Where it last listened, and whether I and Q are swapped, for H and
      V
    - `lag_samples`, `sender_skew`: The delay of V behind H: in the input, and in symbols at the
      sender
    - `clock_ppm`, `tuner_gap_hz`: The sample clock's error, and V's carrier over H's, or 0 if
      frames do without
    - `iq_gain_db`, `iq_phase`: The IQ imbalance of H and of V, in dB and in radians
    - `pulse_share`: Of the samples, when impulsive noise was found
    - `tones`: The spurs, each with `channel`, `frequency_hz` and `level_db`
    - `sender_roll_off`: The frames' roll-off if it is clearly not the given one, or 0. It is only
      reported.

    `problems()` gives what is wrong and cannot be undone, as a list of sentences. The block also
    logs each problem once, while it runs.

    >>> top, receiver = gr.top_block(), pmod3d.receiver()
    >>> for port, samples in enumerate(pmod3d.arrays.transmit([b"hello"]).T):
    ...     top.connect(blocks.vector_source_c(samples), (receiver, port))
    >>> top.run()
    >>> receiver.counts()["frames_ok"]
    1
    """

    def __init__(
        self,
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        demodulator: str = "joint",
        target_loss: float = 0.01,
        constellations: Sequence[constellation | ArrayLike] | None = None,
        offset_hz: float | None = 0.0,
        threads: int = 0,
        live: bool | None = None,
        roll_off: float = 0.35,
    ) -> None: ...
    def set_constellation(self, c: constellation) -> None: ...
    def counts(self) -> dict[str, int]: ...
    def corrections(self) -> dict[str, Any]: ...
    def problems(self) -> list[str]: ...
    def lacking_constellations(self) -> list[str]: ...
    def symbol_frames(self) -> int: ...
    def set_target_loss(self, share: float) -> None: ...
