"""Computes the mean polarization of any signal. This module needs no Qt.

Handedness follows the IEEE convention. H, V and the direction of travel form a right-handed set,
and a sample x stands for the field Re(x exp(jωt)). A positive S3 is then a left-handed wave.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .scene import directions_of, usable_stokes


@dataclass(frozen=True)
class Polarization:
    # The polarization of each sample, as a row (S1, S2, S3) on the unit sphere.
    directions: NDArray[Any]
    # The mean Stokes vector, S0 to S3.
    mean: NDArray[np.float64]

    @classmethod
    def of(cls, samples: NDArray[np.complex64]) -> "Polarization | None":
        """Measures rows of (H, V). Returns None if all the samples are silent."""
        stokes = usable_stokes(samples)[1]
        return cls(directions_of(stokes), stokes.mean(0, dtype=float)) if len(stokes) else None

    def degree(self) -> float:
        return min(float(np.linalg.norm(self.mean[1:]) / self.mean[0]), 1)

    def tilt(self) -> float:
        """Returns the angle of the ellipse's major axis in radians, from H towards V."""
        return float(np.arctan2(self.mean[2], self.mean[1]) / 2)

    def ellipticity(self) -> float:
        """Returns atan(minor axis / major axis) in radians, positive for a left-handed wave."""
        return float(np.arctan2(self.mean[3], np.hypot(*self.mean[1:3])) / 2)

    def field(self, phases: NDArray[Any]) -> NDArray[np.complex128]:
        """The field of the polarized part at these values of ωt, as H + jV."""
        angle = self.ellipticity()
        along_axes = np.cos(angle) * np.cos(phases) - 1j * np.sin(angle) * np.sin(phases)
        return np.asarray(along_axes * np.exp(1j * self.tilt()))

    def figures(self) -> dict[str, float]:
        is_circle = np.hypot(*self.mean[1:3]) < 1e-3 * self.mean[0]
        return {
            "power_dbfs": float(10 * np.log10(self.mean[0])),
            "tilt_deg": np.nan if is_circle else float(np.degrees(self.tilt())),
            "ellipticity_deg": float(np.degrees(self.ellipticity())),
            "degree_of_polarization": self.degree(),
        }
