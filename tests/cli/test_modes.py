import json

import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.cli import main

from support import error_rates
from tools.trials import reference


def test_the_best_mode_is_the_largest_that_meets_the_target(capfd):
    assert main(["modes", "--snr=21", "--xpd=15", "--pdl=3", "--ber=1e-4", "--report=-"]) == 0
    report, channel = json.loads(capfd.readouterr().out), pmod3d.channel_matrix(15, 3)
    assert len(report["modes"]) == 2 * len(reference.ALL_MODES)
    fitting = []
    for row in report["modes"]:
        c = pmod3d.constellation(*map(int, row["mode"].split("x")), row["packing"])
        points = c.points() @ channel.T
        if error_rates.union_bound(points, 21) <= 1e-4:
            fitting.append(row)
            need = row["required_snr_db"]
            assert error_rates.union_bound(points, need) == pytest.approx(1e-4, rel=1e-4)
    assert report["best"] == min(fitting, key=lambda row: (-row["bits"], row["required_snr_db"]))


@pytest.mark.parametrize(("snr_db", "advice"), [(17.6, "--mode 4x8"), (3, "No mode fits")])
def test_the_advice(capfd, snr_db, advice):
    assert main(["modes", f"--snr={snr_db}", "--packing=paper"]) == 0
    assert advice in capfd.readouterr().out.splitlines()[0]
