"""Where a signal's power lies, at frequencies in symbol rates."""

import numpy as np
from scipy import signal


def spectrum(x, sps):
    """Rising sizes of frequencies, and both rows' density at a resolution of about 1%."""
    frequencies, density = signal.welch(x, sps, "blackmanharris", 256 * sps, return_onesided=False)
    order = np.argsort(np.abs(frequencies))
    return np.abs(frequencies[order]), density.sum(0)[order]


def occupied_bandwidth(x, sps):
    """The band around the carrier that holds 99% of the power."""
    frequencies, density = spectrum(x, sps)
    return 2 * frequencies[np.searchsorted(np.cumsum(density) / density.sum(), 0.99)]


def beyond_db(x, sps, bandwidth):
    """The highest density outside a band over that inside, or their powers if that is more."""
    frequencies, density = spectrum(x, sps)
    outside = density[frequencies > bandwidth / 2]
    shares = (outside.max() / density[frequencies < 0.3].mean(), outside.sum() / density.sum())
    return 10 * np.log10(max(shares))
