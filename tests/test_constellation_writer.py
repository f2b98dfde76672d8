import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.cli import main

from tools.trials.reference import ALL_MODES, complex_normal


@pytest.mark.parametrize("suffix", [".csv", ".npz", ".mat"])
def test_what_is_written_reads_back(rng, tmp_path, suffix):
    path = tmp_path / f"own{suffix}"
    with_states = [
        pmod3d.constellation(*mode, p) for mode in ALL_MODES[::4] for p in ("paper", "optimized")
    ]
    as_points = [pmod3d.constellation.from_points(complex_normal(rng, n, 2)) for n in (2, 4, 256)]
    for c in (*with_states, *as_points, pmod3d.constellation(16, 4, "coded")):
        pmod3d.write_constellation(path, c)
        back = pmod3d.read_constellation(path)
        assert np.allclose(back.points(), c.points(), atol=1e-9), c
        assert back.mode() == (c.mode() if c in with_states else f"{len(c.points())}x1")


def test_the_commands_take_the_phases_from_the_file(tmp_path, capfd):
    path = tmp_path / "own.csv"
    pmod3d.write_constellation(path, pmod3d.constellation(8, 2, "optimized"))
    assert main(["loopback", "--constellation", str(path), "--size", "2k"]) == 0
    assert "8x2" in capfd.readouterr().err
    assert main(["loopback", "--constellation", str(path), "--mode", "8x4"]) == 2
    assert "2 in its column phases" in capfd.readouterr().err


def test_bad_input_is_refused(tmp_path):
    with pytest.raises(ValueError, match=".csv"):
        pmod3d.write_constellation(tmp_path / "own.png", pmod3d.constellation(2, 2))
    with pytest.raises(TypeError, match="read_constellation"):
        pmod3d.write_constellation(tmp_path / "own.csv", np.eye(2))
    (tmp_path / "own.csv").write_text("theta,phi,phases\n0,0,4\n3,0,8\n")
    with pytest.raises(ValueError, match="line 3: phases"):
        pmod3d.read_constellation(tmp_path / "own.csv")
