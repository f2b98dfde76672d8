import re

import numpy as np
from gnuradio.pmod3d.cli import main
from gnuradio.pmod3d.paper import claims, distances, experiments
from gnuradio.pmod3d.simulation.counts import Counts
from matplotlib.image import imread

from support import error_rates


def test_each_printed_distance_is_matched_or_explained():
    cells = distances.cells()
    assert len(cells) == 168 and {cell.bits for cell in cells} == set(range(2, 9))
    for cell in cells:
        L, N = cell.mode
        by_turning = (
            cell.scheme == "3d-pmod"
            and (L == 4 or L >= 16)
            and min(L, 8) >= N
            and cell.mode != (4, 8)
        )
        denser = cell.scheme == "lam" and L * N in (32, 128)
        assert by_turning or denser or abs(cell.printed - cell.computed) <= 1e-4
        assert bool(cell.reason) == (abs(cell.printed - cell.computed) > 1e-4)
        assert cell.reason != distances.UNEXPLAINED


def test_verdicts_follow_the_results():
    def results(penalty_db):
        """Every curve is QPSK's, and that of 3D PMod is moved by the penalty."""
        made = {}
        for point in experiments.all_points():
            snr_db = point.snr_db - penalty_db * (point.scheme == "3d-pmod")
            wrong = round(10**30 * error_rates.q(10 ** (snr_db / 20))) + 1
            made[point] = Counts(10**30, 10**30, wrong, wrong, wrong)
        return made

    for penalty_db, verdict in [(-1, "holds"), (1, "fails")]:
        judged = {claim.text: claim.verdict for claim in claims.judge(results(penalty_db))}
        assert judged["Above 3 bits it beats 2D PMod."] == verdict
        assert judged["The union bound is tight at low BER."] != "holds"


def test_a_short_run_fills_the_page_and_admits_what_it_cannot_tell(tmp_path, capfd):
    assert main(["paper", "--output", str(tmp_path / "new"), "--max-bits=5k"]) == 0
    page = (tmp_path / "new" / "index.html").read_text(encoding="utf-8")
    images = re.findall(r'<img src="([^"]+)"', page)
    assert len(images) == 14
    for name in images:
        stem = tmp_path / "new" / name.removesuffix(".png")
        assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert "<svg" in stem.with_suffix(".svg").read_text()
    assert "<sup>" not in page
    assert all(np.ptp(imread(tmp_path / "new" / name)) > 0.9 for name in images)
    assert len(re.findall(r"\d\.\d{4} / \d\.\d{4}", page)) == 168
    verdicts = capfd.readouterr().err
    assert "undecided  The union bound is tight" in verdicts
    assert "undecided  Beyond the paper" in verdicts
    assert all(word in verdicts for word in ("total degradation", "costs far less", "Two streams"))


def test_a_page_of_the_user_is_left_alone(tmp_path, capfd):
    (tmp_path / "index.html").write_text("mine")
    assert main(["paper", "--output", str(tmp_path)]) == 2
    assert "would be overwritten" in capfd.readouterr().err
    assert (tmp_path / "index.html").read_text() == "mine"
