"""Type stubs and docstrings for the classes and functions that are written in C++.

docstrings.py attaches the docstrings of classes and functions at import. The tests run the
examples.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any, overload

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray

__version__: str
# Private submodules, which only the package itself uses.
kernels: Any
link: Any
radio: Any
scheduler: Any
simulation: Any

_Rate = str | float | Fraction | None

class constellation:
    """A 3D PMod constellation of L polarization states times N phases.

    Call it as `constellation(L, N, packing)` or as `constellation(mode, packing)`. For a
    constellation of your own, use `from_angles` or `from_points`. A constellation is immutable, so
    blocks may share one.

    Each symbol has a sphere label, which selects its state on the Poincaré sphere, and a phase
    label, which is the Gray code of its phase. A symbol's bits are the sphere label and then the
    phase label. The exception is the coded packing. Its symbols have the same two labels, and the
    blocks pass those on as usual. But a table gives each pair of labels its bits, so no bit belongs
    to the sphere or the phase alone. `bit_splitter` and `bit_merger` apply that table.

    The packing says where the states lie and which bits they carry:

    - `paper`: The paper's tables up to L = 16, and beyond that Tammes packings with near-Gray
      labels.
    - `optimized`: Positions, phase offsets and labels that were optimised together, for use without
      a code.
    - `coded`: Optimised for the generalised mutual information (GMI), and rotated for the lowest
      peak power. It exists for the modes 4x4 to 64x4.

    Args:
        L: The number of polarization states, a power of two from 2. L·N is at most 256.
        N: The number of phases per state, a power of two from 1.
        packing: "paper", "optimized" or "coded", in both forms of the call.
        mode: L and N as one string "LxN", such as "4x8". The second form takes it in place of `L`
            and `N`.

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
    ) -> constellation:
        """Makes a constellation of N phases per state from the states' angles, which are in radians
        and in label order. State l is (cos(θ/2) exp(−jφ/2), sin(θ/2) exp(jφ/2)) exp(j offset), with
        θ from 0 (H) to π (V), and offsets of 0 if none are given.
        """
    @staticmethod
    def from_points(points: ArrayLike) -> constellation:
        """Makes a constellation from any (M, 2) array of H and V in label order, where M is a power
        of two from 2 to 256. The points are scaled to unit mean energy, and each counts as a state
        with one phase.
        """
    def L(self) -> int:
        """The number of polarization states."""
    def N(self) -> int:
        """The number of phases per state."""
    def sphere_bits(self) -> int:
        """The number of bits in a sphere label, log₂ L."""
    def phase_bits(self) -> int:
        """The number of bits in a phase label, log₂ N."""
    def bits_per_symbol(self) -> int:
        """The number of bits per symbol, log₂(L·N)."""
    def mode(self) -> str:
        """L and N as the string "LxN"."""
    def packing(self) -> str:
        """The packing's name: "paper", "optimized", "coded", or "custom" for your own."""
    def has_states(self) -> bool:
        """False if the constellation was made by `from_points`. The cascade demodulator and
        `analysis.union_bound_terms` need states, and refuse such a constellation.
        """
    def points(self) -> NDArray[Any]:
        """The symbols as a complex (L·N, 2) array of H and V. Row k is the symbol whose bits are
        the binary number k.
        """
    def labels(self) -> NDArray[np.int64]:
        """The value `sphere_label * N + phase_label` for each row of `points()`. It equals the
        row's number, except in a coded packing.
        """
    def stokes(self) -> NDArray[Any]:
        """The states' Stokes vectors as an (L, 4) array of S0 to S3, by sphere label."""
    def angles(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The states' polar angles θ and azimuths φ in radians, as two arrays by sphere label. φ
        lies in (−π, π].
        """
    def offsets(self) -> NDArray[np.float64]:
        """Each state's phase offset in radians: the phase common to H and V, which a Stokes vector
        cannot carry.
        """
    def min_distance(self) -> float:
        """The smallest Euclidean distance between two symbols, at unit mean energy."""
    def min_angle(self) -> float:
        """The smallest angle between two states on the Poincaré sphere, in radians."""

def channel_matrix(xpd_db: float = inf, pdl_db: float = 0.0) -> NDArray[Any]:
    """The paper's channel matrix H = H_XPD · H_PDL.

    With a = 10^(−xpd_db/20) and b = 10^(−pdl_db/20), H_XPD is `[[1, a], [a, 1]]` and H_PDL is
    `[[1, 0], [0, b]]`. H is not normalised, so it changes the signal's power.

    Args:
        xpd_db: The cross-polarization discrimination (XPD) in dB, 0 or more. Infinity means no
            coupling between H and V.
        pdl_db: The polarization-dependent loss (PDL) in dB, 0 or more. It attenuates V.

    Returns:
        The complex (2, 2) matrix `[[HH, HV], [VH, VV]]`.

    >>> pmod3d.channel_matrix(xpd_db=20).real.round(2).tolist()
    [[1.0, 0.1], [0.1, 1.0]]
    """

class _ChannelSettings(gr.sync_block):
    def set_channel(self, channel: ArrayLike | None) -> None: ...
    def set_xpd_db(self, xpd_db: float) -> None:
        """Sets the cross-polarization discrimination in H = H_XPD · H_PDL · channel, in dB."""
    def set_pdl_db(self, pdl_db: float) -> None:
        """Sets the polarization-dependent loss in H = H_XPD · H_PDL · channel, in dB."""
    def set_snr_db(self, snr_db: float) -> None:
        """Sets Es/N0 in dB. In the channel this sets the noise, and in the soft demodulator the
        scale of the LLRs. The decisions of the other demodulators do not depend on it."""
    def channel_matrix(self) -> NDArray[Any]:
        """The (2, 2) matrix H = H_XPD · H_PDL · channel that the block's settings give."""

class bit_splitter(gr.block):
    """Splits a stream of bytes into the sphere label and the phase label of each symbol.

    Bits are taken most significant first. Zeros complete the last symbol of a stream. A tag moves
    to the symbol that holds its byte's first bit.

    Args:
        c: The constellation, which determines the number of bits in each label.
        packed: True if each input byte holds eight bits, and False if it holds one bit.

    Inputs:
        0 (byte): The data.

    Outputs:
        0 (byte): Sphere labels, from 0 to L − 1.
        1 (byte): Phase labels, from 0 to N − 1.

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
    def set_constellation(self, c: constellation) -> None:
        """Changes the constellation within 64 symbols, and marks the first new symbol with the tag
        `constellation`. The blocks downstream change at that tag.
        """

class poincare_mapper(gr.sync_block):
    """Maps each sphere label to the Stokes vector of its polarization state.

    A label that is out of range is logged as an error, and ends the stream.

    Args:
        c: The constellation, which gives the states.

    Inputs:
        0 (byte): Sphere labels, from 0 to L − 1.

    Outputs:
        0 (vector of 4 floats): The Stokes vectors (S0, S1, S2, S3).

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
    """Maps each symbol's labels to its phasor, the phase that is common to H and V.

    The phasor is exp(j(offset + 2πn/N)). The phase label is the Gray code of n, and the sphere
    label selects the state's phase offset from `c.offsets()`. A label that is out of range is
    logged as an error, and ends the stream.

    Args:
        c: The constellation, which gives N and the phase offsets.

    Inputs:
        0 (byte): Sphere labels, from 0 to L − 1.
        1 (byte): Phase labels, from 0 to N − 1.

    Outputs:
        0 (complex): The phasors, for input 1 of `stokes_to_jones`.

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
    """Converts Stokes vectors to Jones vectors, the complex amplitudes of H and V.

    The output's power is S0, and its polarization state is the direction of (S1, S2, S3).

    Inputs:
        0 (vector of 4 floats): The Stokes vectors (S0, S1, S2, S3).
        1 (complex): Optional. Phasors that multiply both H and V, as `psk_mapper` makes them.

    Outputs:
        0, 1 (complex): H and V, one sample per Stokes vector.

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
    """Maps each symbol's labels to H and V.

    It does the work of `poincare_mapper`, `psk_mapper` and `stokes_to_jones` in one block. A label
    that is out of range is logged as an error, and ends the stream.

    Args:
        c: The constellation.

    Inputs:
        0 (byte): Sphere labels, from 0 to L − 1.
        1 (byte): Phase labels, from 0 to N − 1.

    Outputs:
        0, 1 (complex): H and V at one sample per symbol, with a mean energy of 1 over both.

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
    """A memoryless dual-polarized channel with Gaussian noise, for one sample per symbol.

    Symbol n of the output is
    `y = H_XPD · H_PDL · channel · R(rotation + rotation_rate · n) · x + w`, where R(α) rotates the
    polarization by the angle α. The noise w depends only on the seed and on n, and is Gaussian out
    to 7.5σ.

    The block takes symbols. For the pulse-shaped samples of a framer or a transmitter, use
    `radio_channel`. While the block adds noise, it checks its input so that the SNR cannot be far
    off. It logs an error and ends its stream if the input is over 6 dB above `signal_power`, or if
    the input comes from a framer or a transmitter and no `signal_power` is given.

    The block's output buffers are large, so put a throttle before it, not after it.

    Args:
        snr_db: Es/N0 in dB, where Es is `signal_power` and N0 is the noise variance on each
            polarization. Infinity adds no noise.
        xpd_db: The cross-polarization discrimination (XPD) in dB, 0 or more. Infinity means no
            coupling between H and V.
        pdl_db: The polarization-dependent loss (PDL) in dB, 0 or more. It attenuates V.
        seed: The noise generator's seed. With None, each block draws its own.
        channel: A 2×2 matrix `[[HH, HV], [VH, VV]]` that acts after the rotation, and before the
            PDL and the XPD. None is the identity.
        rotation: The polarization rotation of the first symbol, in radians.
        rotation_rate: The increase of that angle, in radians per symbol.
        signal_power: The mean energy of an input symbol over H and V together, which `snr_db`
            refers to. None is 1.

    Inputs:
        0, 1 (complex): H and V at one sample per symbol.
        set (message): Optional. A dictionary or a pair with any of the keys `channel`, `xpd_db`,
            `pdl_db` and `snr_db`, which act as the setters do.

    Outputs:
        0, 1 (complex): H and V after the channel.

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
    def set_rotation(self, rotation: float) -> None:
        """Sets the polarization rotation of the next symbol, in radians."""
    def set_rotation_rate(self, rotation_rate: float) -> None:
        """Sets the rate in radians per symbol. The angle continues from its present value."""

class jones_to_stokes(gr.sync_block):
    """Converts H and V to Stokes vectors.

    The definitions are `S0 = |H|² + |V|²`, `S1 = |H|² − |V|²` and `S2 + jS3 = 2 conj(H) V`.

    Inputs:
        0, 1 (complex): H and V.

    Outputs:
        0 (vector of 4 floats): The Stokes vector (S0, S1, S2, S3) of each sample.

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
    """The maximum-likelihood detector, which decides a symbol's state and phase together.

    For each received y, it chooses the symbol x that minimises ‖y − Hx‖. That is exact for any
    channel matrix H.

    Behind a synchronizer, the block ignores its own channel and noise settings, and uses the
    `noise_covariance` in each tag `frame`. A missed frame gives labels of 0.

    Args:
        c: The constellation.
        channel: The 2×2 channel matrix `[[HH, HV], [VH, VV]]` that the detector assumes. None is
            the identity.

    Inputs:
        0, 1 (complex): The received H and V, at one sample per symbol.
        set (message): Optional. A dictionary or a pair with any of the keys `channel`, `xpd_db`,
            `pdl_db` and `snr_db`, which act as the setters do.

    Outputs:
        0 (byte): Sphere labels, from 0 to L − 1.
        1 (byte): Phase labels, from 0 to N − 1.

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
    """A two-step detector, which decides the state from the Stokes vector and then the phase.

    The first step chooses the state nearest to the received Stokes vector. The second step combines
    H and V with a filter for that state, and chooses the nearest phase. The block refuses a
    constellation that was made by `from_points`, or whose states coincide. It warns if the states
    are crowded, as it then makes many more errors than `joint_demodulator`.

    Behind a synchronizer, the block ignores its own channel and noise settings, and uses the
    `noise_covariance` in each tag `frame`. A missed frame gives labels of 0.

    Args:
        c: The constellation.
        channel: The 2×2 channel matrix `[[HH, HV], [VH, VV]]` that the detector assumes. None is
            the identity.
        equalize: If True, the state is decided after multiplying by the inverse of the channel
            matrix, which must exist. If False, it is decided from the samples as received, as in
            the paper.
        filter: The filter that combines H and V for the phase decision: "mmse" or "zf". They differ
            only if `noise_covariance` is not a multiple of the identity.
        noise_covariance: The (2, 2) covariance E[w wᴴ] of the noise w, for the "mmse" filter. None
            is white noise.

    Inputs:
        0, 1 (complex): The received H and V, at one sample per symbol.
        set (message): Optional. A dictionary or a pair with any of the keys `channel`, `xpd_db`,
            `pdl_db` and `snr_db`, which act as the setters do.

    Outputs:
        0 (byte): Sphere labels, from 0 to L − 1.
        1 (byte): Phase labels, from 0 to N − 1.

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
    """Computes a log-likelihood ratio (LLR) for each bit of each symbol.

    An LLR is positive if the bit is more likely 1, as in gr-fec. A sample that is NaN or infinite
    gives LLRs of 0. gr-fec's convolutional decoder clips its input at 2.7, so multiply the LLRs by
    `2 * 10 ** (-snr_db / 10)` for that decoder.

    Behind a synchronizer, the block ignores its own channel and noise settings, and uses the
    `noise_covariance` in each tag `frame`. A missed frame gives LLRs of 0.

    Args:
        c: The constellation.
        snr_db: The Es/N0 that the LLRs assume, in dB. It must be finite.
        channel: The 2×2 channel matrix `[[HH, HV], [VH, VV]]` that the detector assumes. None is
            the identity.
        exact: True for exact LLRs, and False for the much faster max-log approximation.

    Inputs:
        0, 1 (complex): The received H and V, at one sample per symbol.
        set (message): Optional. A dictionary or a pair with any of the keys `channel`, `xpd_db`,
            `pdl_db` and `snr_db`, which act as the setters do.

    Outputs:
        0 (float): `c.bits_per_symbol()` LLRs per symbol, most significant bit first.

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
    """Joins sphere labels and phase labels into bytes, as the inverse of `bit_splitter`.

    Bits that do not fill a last byte are dropped. Behind a synchronizer, each frame begins a new
    byte. A label that is out of range is logged as an error, and ends the stream.

    Args:
        c: The constellation, which determines the number of bits in each label.
        packed: True for eight bits in each output byte, and False for one bit.

    Inputs:
        0 (byte): Sphere labels, from 0 to L − 1.
        1 (byte): Phase labels, from 0 to N − 1.

    Outputs:
        0 (byte): The data, most significant bit first.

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
    """Measures bit and symbol error rates by comparing sent labels with received labels.

    `figures()` and the port `figures` give a dictionary of metrics. They are totals since the last
    `reset()` or `set_constellation()`:

    - `ber`, `ser`: The bit error rate and the symbol error rate. All rates are NaN until a symbol
      is counted.
    - `sphere_ber`, `phase_ber`: The BER of the bits that choose the state, and of the bits that
      choose the phase. Both are NaN for the coded packing, which has no such bits.
    - `throughput`: The bits per symbol times (1 − `ser`).
    - `symbols`, `symbol_errors`, `bit_errors`: The number of symbols compared, and the errors in
      them.
    - `missed_symbols`: The symbols in frames that a synchronizer missed. They are not in the rates.
    - `skipped_symbols`: The symbols before the first received frame, and the symbols whose sent
      labels the meter no longer keeps. They are not in the rates either.
    - `name`: The meter's name, if it has one.
    - `problem`: A sentence that is present for as long as the meter sees a problem, such as a BER
      near 0.5.

    If the stream ends and nothing was received, the meter logs a warning and sends no report.

    Behind a synchronizer, the meter uses the `index` in the tag `frame` to pair each received
    symbol with the sent one. The sent labels may come from the sender's own splitter, up to 2²⁴
    symbols ahead, or from an unthrottled copy of the sender's source. A sender that restarts must
    send the same data again. To compare after a restart, the meter keeps the first 2²² sent
    symbols. Beyond those, it can compare a restarted stream only if the data is periodic, with a
    period of at most 2²¹ symbols. The meter uses up to 21 MB of memory.

    Symbols that are sent after the last received frame count as missed once the received stream
    ends. If the sender is in the same flowgraph, they also count as missed after two seconds
    without a received symbol. They cannot be counted if the sent labels are a copy that never ends,
    since such a copy does not show how much was sent.

    Args:
        c: The constellation.
        report_every: The number of compared symbols between two reports on the port `figures`. With
            0, the only report comes at the end of the stream.
        name: A name that the reports carry, to tell several meters apart.

    Inputs:
        0, 1 (byte): The sent sphere labels and phase labels.
        2, 3 (byte): The received sphere labels and phase labels.

    Outputs:
        0 (float): Optional. The BER so far, after every 1000 received symbols and at the end.
        figures (message): Optional. The dictionary of metrics, every `report_every` symbols and at
            the end.

    >>> top, meter = gr.top_block(), pmod3d.error_meter(pmod3d.constellation(2, 4))
    >>> for port, labels in enumerate([[0, 0], [1, 1], [0, 1], [1, 1]]):
    ...     top.connect(blocks.vector_source_b(labels), (meter, port))
    >>> top.run()
    >>> meter.figures()["ser"]
    0.5
    """

    def __init__(self, c: constellation, report_every: float = 0, name: str = "") -> None: ...
    def set_constellation(self, c: constellation) -> None:
        """Changes the constellation and resets the totals. Symbols that were sent or demodulated in
        another constellation are not counted.
        """
    def figures(self) -> dict[str, Any]:
        """The metrics so far, as the dictionary that the port `figures` carries."""
    def reset(self) -> None:
        """Sets all totals to zero."""

class framer(gr.block):
    """Packs symbols of any constellation into pulse-shaped frames, which a `synchronizer` receives.

    Each frame gets a preamble, a header and pilots, which take 12.5% of the time at the default
    settings. Tags on the inputs are dropped.

    Symbols that are NaN or infinite are sent as zeros. I and Q are clipped so that the output stays
    within a radio's full scale. A symbol's I or Q above 2.1 is always clipped. At the default
    roll-off, nothing is clipped while every I and Q is under 1.45. Between those two values,
    clipping depends on the neighbouring symbols. `counts()` reports how many symbols were not
    finite, and how many were clipped. The block also warns if the symbols' mean energy is under
    0.1.

    Args:
        frame_symbols: The number of input symbols per frame, a multiple of 8 from 8 to 65536. A
            stream's last frame may be shorter.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The output's sample rate in Hz, from 2 to 1024 times the symbol rate.
        pilots: "dense" for one pilot in 16 symbols, or "sparse" for one in 80. Dense pilots follow
            phase noise and fast fading better.
        continuous: If False, each frame is a burst from a `tx_sob` tag to a `tx_eob` tag. If True,
            there are no such tags, and zeros fill the time in which the input has no symbols.
        roll_off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the
            link need the same value.

    Inputs:
        0, 1 (complex): H and V at one sample per symbol, with a mean energy near 1 over both.

    Outputs:
        0, 1 (complex): The samples of H and V, at `sample_rate`.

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
    def counts(self) -> dict[str, int]:
        """The totals so far: `frames`, `symbols`, `symbols_not_finite` and `symbols_clipped`."""

class synchronizer(gr.block):
    """Finds a framer's frames in a radio's samples, and outputs their equalised symbols.

    The block corrects the same impairments as `receiver`. It removes the channel by zero forcing,
    so each output symbol is y = x + w, where x is the sent symbol and w is the remaining error. A
    missed frame becomes zeros, so that the stream stays aligned. After a late start, a sender's
    restart or a gap of over 2²⁰ symbols, nothing is filled in.

    The first symbol of each frame has the tag `frame` on both outputs. Its value is a dictionary:

    - `index`: The number of that symbol in the sender's stream.
    - `missed`: True if the frame's header was lost, the signal dropped out within the frame, or a
      live synchronizer skipped the frame.
    - `snr_db`: The measured Es/N0 in dB, or −∞ for a missed frame.
    - `channel`: The measured channel matrix as four complex numbers HH, HV, VH and VV, or zeros for
      a missed frame. The output is already equalised, so a detector must not apply this matrix.
    - `noise_covariance`: The 2×2 covariance R = E[w wᴴ] of the error, as four complex numbers in
      the order HH, HV, VH, VV. For a missed frame, R is 0.5 times the identity.

    R is the mean over the frame of (Hᴴ C⁻¹ H)⁻¹, where H is the tracked channel and C is the
    covariance of the noise before zero forcing. Because R is a mean, it understates the error
    during a short fade. Under polarization-dependent loss, R is not a multiple of the identity. The
    maximum-likelihood detector therefore chooses the x that minimises (y − x)ᴴ R⁻¹ (y − x), which
    is not always the nearest x. The demodulator blocks do that by themselves. In your own detector,
    with a frame's symbols in `h` and `v`:

    ```python
    R = pmt.to_python(tag.value)["noise_covariance"].reshape(2, 2)
    sphere, phase = pmod3d.kernels.joint_demodulate(c, h, v, noise_covariance=R)
    llrs = pmod3d.kernels.soft_demodulate(c, h, v, noise_covariance=R)
    ```

    `counts()` gives these totals:

    - `frames_ok`, `frames_missed`: The frames that were output with their symbols, and as zeros.
    - `headers_failed`: The preambles that were found, but whose header failed its CRC.
    - `frames_unknown`: The frames that this block cannot read, such as a transmitter's packets.
    - `frames_skipped`: The frames that a live synchronizer had no time for.

    Args:
        symbol_rate: The sender's symbol rate in Hz.
        sample_rate: The input's sample rate in Hz, from (1 + `roll_off`) to 100000 times the symbol
            rate.
        offset_hz: The signal's frequency relative to the centre of the input's band, in Hz, to
            within a quarter of the symbol rate. None searches the whole band.
        threads: The number of threads that decode frames, up to 256. 0 is one per usable core.
        live: True to skip frames when the block falls behind its input, and False never to skip.
            With None, the block is live if a source of gr-uhd, gr-iio or gr-soapy feeds it.
        roll_off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the
            link need the same value.

    Inputs:
        0, 1 (complex): The samples of H and V, at `sample_rate`.

    Outputs:
        0, 1 (complex): The equalised H and V, at one sample per symbol.
        frames (message): Optional. An empty PDU for each frame whose header was read. Its metadata
            has the measured keys of `arrays.Frame`, the frame's `index` and its `count` of symbols.
            `crc_ok` is false if the frame was missed. `sphere_sink`, `link_monitor` and
            `figure_log` take these messages.
        status (message): Optional. A dictionary for each half second of input, even if no frame
            arrives. The interval is longer at low sample rates and for long frames. The dictionary
            has the totals of `counts()`, the mean powers `level_h_dbfs` and `level_v_dbfs`, and
            that interval's `problem` if there is one. `sphere_sink` takes these messages.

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
    def counts(self) -> dict[str, int]:
        """The numbers of frames so far, by what became of them."""
    def corrections(self) -> dict[str, Any]:
        """The impairments that the block has found and corrects, with the keys that `receiver`
        lists for its `corrections()`.
        """
    def problems(self) -> list[str]:
        """The problems that the block has diagnosed but cannot correct, one sentence each. The
        block also logs each problem once, while it runs.
        """

class transmitter(gr.block):
    """Encodes packets of 1 to 16384 bytes, and sends each as a pulse-shaped frame on H and V.

    The arguments `scheme`, `mode`, `packing`, `code_rate`, `pilots` and `for_snr` set the
    modulation and coding (MODCOD). The same names are also keys. In a packet's metadata they apply
    to that packet, and in a message on the port `mode` they apply to all later packets. These rules
    hold for changes:

    - `for_snr` takes over from the mode, the packing and the code rate. It is refused while another
      scheme or your own points are in use.
    - A later mode, packing or code rate turns `for_snr` off. The other two then keep the values
      that `for_snr` chose for a packet of 1000 bytes. A `for_snr` of None restores the MODCOD
      that was in use before `for_snr` was set.
    - If no MODCOD suits a packet at `for_snr`, the packet is sent in the most robust one.
    - If the packing does not have the requested mode, the last valid MODCOD stays in use.
    - A PDU that comes straight from a receiver does not change the MODCOD, although its metadata
      has keys such as `mode`. The receiver notes their values under the extra key `received_as`,
      and the transmitter ignores each key that still has that value. To make such a key count,
      change its value or remove `received_as`.

    A packet's `tx_time`, in seconds or as gr-uhd's tuple, becomes the `tx_time` tag of its burst.

    The output buffers hold about 4 ms, as do those of `radio_channel`. A simulation is faster with
    `set_min_output_buffer(131072)` on both blocks.

    Args:
        mode: The mode "LxN", or your own points as a `constellation` or an (M, 2) array of H and V.
            "auto" is 4x8, or 16x4 with the coded packing.
        packing: "paper", "optimized" or "coded". "auto" is "paper". Only 3D PMod has packings.
        code_rate: The LDPC code's rate, from 1/4 to 9/10 in steps of 1/120, as a string or a
            number. "none" or None sends without a code. "auto" is 3/4.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The output's sample rate in Hz, from 2 to 1024 times the symbol rate.
        continuous: If False, each frame is a burst from a `tx_sob` tag to a `tx_eob` tag. If True,
            there are no tags, zeros fill the gaps between frames, and `tx_time` is ignored.
        pilots: "dense" for one pilot in 16 symbols, or "sparse" for one in 80. "auto" is dense if
            frame version 1 can carry the packet, and sparse otherwise.
        for_snr: An Es/N0 in dB, or None. With a number, each packet is sent in the fastest mode,
            packing and code rate that lose at most 1% of the packets at that Es/N0. Those three
            arguments must then be "auto", and `scheme` must be "3d-pmod".
        scheme: "3d-pmod", or a scheme to compare it with, such as "dual-qam".
            `analysis.scheme_points` lists them.
        roll_off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the
            link need the same value.

    Inputs:
        0 (byte): Optional. Packets as a stream, with a `packet_len` tag on the first byte of each.
            This input holds back a source that is faster than the radio.
        pdus (message): Optional. Packets as PDUs. Their queue has no limit, and the block warns
            once if the waiting packets would take over 3 s to send.
        mode (message): Optional. A dictionary or a pair with MODCOD keys, such as the receiver's
            ACM feedback.

    Outputs:
        0, 1 (complex): The samples of H and V at `sample_rate`, with a mean power of −10.3 dBFS
            each.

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
    def set_constellation(self, c: constellation) -> None:
        """Sends with the constellation `c`, in place of the scheme, the mode and the packing. If
        `c` is your own, the receiver needs it too.
        """
    def set_mode(self, mode: str | constellation | ArrayLike) -> None: ...
    def set_scheme(self, scheme: str) -> None: ...
    def set_packing(self, packing: str) -> None: ...
    def set_code_rate(self, code_rate: _Rate) -> None: ...
    def set_pilots(self, pilots: str) -> None: ...
    def set_for_snr(self, snr_db: float | None) -> None:
        """Sets `for_snr` to an Es/N0 in dB, or turns it off with None."""
    def backlog(self) -> int:
        """The number of PDUs that wait to be sent."""

class receiver(gr.block):
    """Finds a transmitter's frames in a radio's samples, and decodes their packets.

    Each frame's header states its MODCOD, so the receiver needs only the sender's rates and
    roll-off. The metadata of each packet holds the metrics that `arrays.Frame` lists.

    `counts()` gives these totals:

    - `frames_ok`, `frames_failed`: The frames whose payload passed its CRC, and failed it.
    - `headers_failed`: The preambles that were found, but whose header failed its CRC.
    - `frames_skipped`: The frames that a live receiver had no time for.
    - `frames_unknown`: The frames of a later frame version, of a framer, or with a custom
      constellation that the receiver was not given.

    `corrections()` gives the impairments that the receiver has found in its input:

    - `offset_hz`: The frequency within the input's band that the receiver last tuned to, for H and
      for V.
    - `iq_swapped`: Whether I and Q are swapped, for H and for V.
    - `lag_samples`: The inter-channel delay of V behind H in the input, in samples.
    - `sender_skew`: The delay of V behind H at the sender, in symbols.
    - `clock_ppm`: The sample clock's error in ppm, or 0 if tracking within each frame is enough.
    - `tuner_gap_hz`: The frequency of V's carrier minus that of H's, or 0 if tracking within each
      frame is enough.
    - `iq_gain_db`, `iq_phase`: The IQ imbalance in dB and in radians, for H and for V.
    - `pulse_share`: The fraction of the samples that impulsive noise hit when it was found. Such
      samples are blanked.
    - `tones`: A list of the spurs, each with its `channel` ("H" or "V"), `frequency_hz` and
      `level_db`. The frequency is relative to the centre of the input's band. The level is relative
      to everything else that this channel holds near the signal.
    - `sender_roll_off`: The frames' roll-off if it clearly differs from `roll_off`, and otherwise
      0. This one is only reported, not corrected.

    Args:
        symbol_rate: The sender's symbol rate in Hz.
        sample_rate: The input's sample rate in Hz, from (1 + `roll_off`) to 100000 times the symbol
            rate.
        demodulator: "joint" for maximum likelihood, or "cascade" to decide the state and then the
            phase. For coded packings, crowded states and tables of points, "cascade" falls back to
            "joint" with a warning.
        target_loss: The packet loss rate that the ACM feedback on the port `mode` aims at, from
            1e-6 to 0.5.
        constellations: The custom constellations that the sender may use, each a `constellation` or
            an (M, 2) array of H and V. The shipped ones are always known.
        offset_hz: The signal's frequency relative to the centre of the input's band, in Hz, to
            within a quarter of the symbol rate. None searches the whole band.
        threads: The number of threads that decode frames, up to 256. 0 is one per usable core.
        live: True to skip frames when the block falls behind its input, and False never to skip.
            With None, the block is live if a source of gr-uhd, gr-iio or gr-soapy feeds it.
        roll_off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the
            link need the same value.

    Inputs:
        0, 1 (complex): The samples of H and V, at `sample_rate`.

    Outputs:
        pdus (message): Optional. A PDU for each packet that passed its CRC, except those of a test
            pattern.
        frames (message): Optional. A PDU for every frame whose header was read, with `crc_ok` false
            if its payload failed.
        mode (message): Optional. The ACM feedback for each frame of 3D PMod: a dictionary of the
            best `mode`, `packing` and `code_rate`. Connect it to a transmitter's port `mode`.
        symbols (message): Optional. A PDU for each frame, with its metrics and up to 512 equalised
            symbols, H and V interleaved. For schemes other than 3D PMod, the metadata also has the
            constellation's `points`.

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
    def set_constellation(self, c: constellation) -> None:
        """Replaces `constellations` by `c`. The replaced ones stay known until the next call, for
        the frames that are still in transit.
        """
    def counts(self) -> dict[str, int]:
        """The numbers of frames so far, by what became of them."""
    def corrections(self) -> dict[str, Any]:
        """The impairments that the receiver has found in its input, and corrects."""
    def problems(self) -> list[str]:
        """The problems that the block has diagnosed but cannot correct, one sentence each. The
        block also logs each problem once, while it runs.
        """
    def lacking_constellations(self) -> list[str]:
        """The names of the custom constellations that frames have used, but that the receiver was
        not given.
        """
    def symbol_frames(self) -> int:
        """How many of the `frames_unknown` came from a framer. A `synchronizer` reads those."""
    def set_target_loss(self, share: float) -> None:
        """Sets `target_loss`, as a fraction of the packets from 1e-6 to 0.5."""
