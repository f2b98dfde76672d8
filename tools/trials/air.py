"""A radio channel in NumPy and SciPy. It shares nothing with the product's own."""

from dataclasses import dataclass, replace

import numpy as np
from gnuradio.pmod3d._native import link
from scipy import fft, ndimage, signal, stats

from .reference import complex_normal

# Energy of a symbol, over both polarizations, in the transmitter's samples at one per symbol.
SYMBOL_ENERGY = 0.43**2


@dataclass(frozen=True)
class Air:
    """Times are in symbols, and frequencies in cycles per symbol."""

    snr_db: float = np.inf
    mixing: object = None
    turning: float = 0
    xpd_db: float = np.inf
    pdl_db: float = 0
    cfo: float = 0
    drift: float = 0
    linewidth: float = 0
    ppm: float = 0
    delay: float = 0
    skew: float = 0
    tx_skew: float = 0
    echo: complex = 0
    echo_delay: float = 0
    dc_db: float = -np.inf
    leak_db: float = -np.inf
    gain_db: float = 0

    def polarization(self):
        leak, loss = 10 ** (-self.xpd_db / 20), 10 ** (-self.pdl_db / 20)
        return np.array([[1, leak], [leak, 1]]) @ np.diag([1, loss])

    def __call__(self, x, rng, sps=2):
        rms = np.sqrt(SYMBOL_ENERGY / 2)
        x = _delayed(x, [0, self.tx_skew * sps]) + rms * 10 ** (self.leak_db / 20)
        x = self.polarization() @ x
        angle = self.turning * np.arange(x.shape[1]) / sps
        x = np.cos(angle) * x + np.sin(angle) * [[-1], [1]] * x[::-1]
        x = x if self.mixing is None else self.mixing @ x
        late = np.array([self.delay, self.delay + self.skew]) * sps
        x = _delayed(x, late, self.echo, self.echo_delay * sps)
        if self.ppm:
            times = 4 * np.arange(int(x.shape[1] * (1 + self.ppm / 1e6))) / (1 + self.ppm / 1e6)
            fine = upsampled(x, 4)
            x = np.array([ndimage.map_coordinates(row, [times], order=3) for row in fine])
        t = np.arange(x.shape[1]) / sps
        walk = np.cumsum(rng.normal(0, np.sqrt(2 * np.pi * self.linewidth / sps), len(t)))
        x = x * np.exp(1j * (2 * np.pi * t * (self.cfo + self.drift * t / 2) + walk))
        x += complex_normal(rng, *x.shape) * np.sqrt(SYMBOL_ENERGY * sps / 10 ** (self.snr_db / 10))
        x += rms * 10 ** (self.dc_db / 20) * np.exp(2j * np.pi * rng.random((2, 1)))
        return (x * 10 ** (self.gain_db / 20)).astype(np.complex64)


def upsampled(x, factor):
    # SciPy filters the two parts apart nearly four times as fast as their sum.
    real, imag = signal.resample_poly([x.real, x.imag], factor, 1, axis=-1, window=("kaiser", 7))
    return real + 1j * imag


def _delayed(x, delays, echo=0, echo_delay=0):
    if not np.any(delays) and not echo:
        return np.asarray(x, complex)
    length = x.shape[1] + int(np.ceil(max(delays) + max(echo_delay, 0)))
    size = fft.next_fast_len(length + 64)
    turn = -2j * np.pi * fft.fftfreq(size)
    response = np.exp(np.outer(delays, turn)) * (1 + echo * np.exp(turn * echo_delay))
    return fft.ifft(fft.fft(x, size) * response)[:, :length]


def with_offsets(rng, snr_db):
    """A random static mixing and delay, with the frequency and the clock at their limits."""
    return Air(
        snr_db,
        mixing=stats.unitary_group.rvs(2, random_state=rng),
        cfo=rng.choice([-0.05, 0.05]),
        ppm=rng.choice([-100, 100]),
        delay=rng.uniform(1, 9),
    )


def with_everything(rng, snr_db):
    base = with_offsets(rng, snr_db)
    return replace(
        base,
        drift=-1e-8 * np.sign(base.cfo),
        turning=1e-4,
        xpd_db=9,
        pdl_db=6,
        skew=rng.choice([-0.5, 0.5]),
        echo=10 ** (-15 / 20) * np.exp(2j * np.pi * rng.random()),
        echo_delay=rng.uniform(0.5, 2),
        linewidth=1e-5,
        dc_db=-15,
        gain_db=rng.choice([-60, 0, 20]),
    )


def transmit(
    packets, mode="4x8", code_rate="3/4", packing="paper", pilots="auto", sps=2, roll_off=0.35
):
    """The bursts, one after another, with shape (2, samples)."""
    modulator, chosen = (
        link.modulator(1, sps, roll_off),
        link.format(mode, packing, code_rate, pilots),
    )
    return np.hstack([modulator.modulate(chosen, packet) for packet in packets])


def receive(samples, sps=2, demodulator="joint", roll_off=0.35):
    """Every frame whose header was read."""
    receiver = link.receiver(1, sps, demodulator, roll_off=roll_off)
    return receiver.process(*samples) + receiver.finish()


def delivered(frames):
    return [frame["packet"] for frame in frames if frame["crc_ok"]]
