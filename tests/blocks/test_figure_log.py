import numpy as np
import pmt
import pytest
from gnuradio import gr, pmod3d

from support.patterns import rows_of
from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import source


def log_frames(path, y):
    top, receiver = gr.top_block(), pmod3d.receiver()
    for port in (0, 1):
        top.connect(source(y[port]), (receiver, port))
    top.msg_connect(receiver, "frames", pmod3d.figure_log(path), "frames")
    top.run()


def test_each_frame_has_a_row_and_a_second_run_adds_to_them(rng, tmp_path):
    air, x = Air(25, xpd_db=14, pdl_db=2, cfo=0.002), transmit([rng.bytes(900)] * 3)
    for _ in range(2):
        log_frames(tmp_path / "log.csv", air(x, rng))
    rows = rows_of(tmp_path / "log.csv")
    times = [float(row["time_s"]) for row in rows]
    assert times == pytest.approx(2 * [(12 + n * x.shape[1] / 3) / 1e6 for n in range(3)], abs=2e-6)
    for row in rows:
        entries = [
            complex(float(row[f"{e}_re"]), float(row[f"{e}_im"])) for e in ("hh", "hv", "vh", "vv")
        ]
        assert np.abs(entries) == pytest.approx(air.polarization().ravel(), abs=0.02)
        assert float(row["cfo_hz"]) == pytest.approx(1000, abs=5)
        assert (row["bytes"], row["crc_ok"], row["mode"]) == ("900", "1", "4x8")


def test_another_file_is_left_alone(tmp_path):
    (tmp_path / "mine.csv").write_text("a,b\n")
    with pytest.raises(ValueError, match="not a log of figures"):
        pmod3d.figure_log(tmp_path / "mine.csv")


def test_a_stray_message_is_ignored_and_text_stays_text(rng, tmp_path):
    log = pmod3d.figure_log(tmp_path / "log.csv")
    figures = dict.fromkeys(("snr_db", "cfo_hz", "clock_ppm", "xpd_db", "pdl_db", "evm"), 0.0)
    figures |= {"spread_db": 0.0, "position": 0.0, "crc_ok": True, "mode": "=1+1"}
    figures |= {"scheme": "a", "packing": "b", "code_rate": "c", "channel": np.ones(4, "F")}
    log.handle_message(pmt.intern("stray"))
    log.handle_message(pmt.cons(pmt.to_pmt(figures), pmt.init_u8vector(1, [0])))
    log.stop()
    assert [row["mode"] for row in rows_of(tmp_path / "log.csv")] == ["'=1+1"]
