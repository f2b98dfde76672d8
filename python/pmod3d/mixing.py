"""Random ways for two antennas to be misaligned."""

import numpy as np
from numpy.typing import NDArray


def random_unitary(rng: np.random.Generator) -> NDArray[np.complex128]:
    """Uniform over all the lossless ways to mix H and V, apart from a common phase."""
    a, b = rng.normal(size=4).view(complex)
    return np.array([[a, b], [-b.conjugate(), a.conjugate()]]) / np.hypot(abs(a), abs(b))
