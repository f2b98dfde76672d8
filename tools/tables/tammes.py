"""Tammes packings with near-Gray labels. Writes data/tammes.csv to standard output."""

import numpy as np
from gnuradio.pmod3d.design.labeling import assign_labels
from numpy.typing import NDArray
from scipy.optimize import minimize

RESTARTS = {32: 30, 64: 60, 128: 40, 256: 4}


def _soft_closest(flat: NDArray[np.float64], sharpness: float) -> tuple[float, NDArray[np.float64]]:
    """A smooth maximum of the cosine between any two points, and its gradient."""
    raw = flat.reshape(-1, 3)
    lengths = np.linalg.norm(raw, axis=1, keepdims=True)
    points = raw / lengths
    cosines = points @ points.T - 3 * np.eye(len(points))
    top = cosines.max()
    shares = np.exp(np.maximum(sharpness * (cosines - top), -50))
    pull = 2 * shares @ points / shares.sum()
    gradient = (pull - points * (pull * points).sum(1, keepdims=True)) / lengths
    return top + np.log(shares.sum()) / sharpness, gradient.ravel()


def smallest_angle(points: NDArray[np.float64]) -> float:
    return float(np.arccos((points @ points.T - 3 * np.eye(len(points))).max()))


def spread_points(count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Unit vectors that repel each other, ever more by their nearest neighbour alone."""
    points = rng.normal(size=(count, 3))
    for sharpness in count * rng.uniform(0.5, 4) * 4.0 ** np.arange(6):
        found = minimize(
            _soft_closest,
            points.ravel(),
            args=(sharpness,),
            jac=True,
            method="L-BFGS-B",
            options={"maxiter": 300, "ftol": 1e-13, "gtol": 1e-9},
        )
        points = found.x.reshape(-1, 3)
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points


def design(count: int, restarts: int, seed: int = 0) -> NDArray[np.float64]:
    """(S1, S2, S3) for each label."""
    rng = np.random.default_rng([seed, count])
    points = max((spread_points(count, rng) for _ in range(restarts)), key=smallest_angle)
    angles = np.arccos(np.clip(points @ points.T, -1, 1)) / smallest_angle(points)
    labels = assign_labels(np.exp(-4 * (angles**2 - 1)), rng)
    return points[np.argsort(labels)]


def main() -> None:
    print("L,label,theta,phi")
    for count, restarts in RESTARTS.items():
        for label, (s1, s2, s3) in enumerate(design(count, restarts)):
            print(f"{count},{label},{np.arccos(s1):.9f},{np.arctan2(s3, s2) % (2 * np.pi):.9f}")


if __name__ == "__main__":
    main()
