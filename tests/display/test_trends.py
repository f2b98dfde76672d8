import numpy as np
import pytest
from gnuradio.pmod3d.display.trends import TrendRecorder


def test_the_trends_follow_a_link_that_fails_and_then_falls_silent():
    recorder = TrendRecorder(30)
    for number in range(2000):
        now = 100 + (number + 0.5) / 100
        recorder.add(now, crc_ok=now < 110 or number % 5 > 0, size=4000, snr_db=20 - number / 200)
    throughput, loss, snr_db, _ = recorder.trends(125)
    times = np.linspace(95.25, 125, 120)

    def at(values, time):
        return values[np.argmin(abs(times - time))]

    assert np.isnan(at(throughput, 98))
    assert [at(throughput, time) for time in (105, 115, 123)] == pytest.approx([4e5, 3.2e5, 0])
    assert [at(loss, time) for time in (105, 115)] == pytest.approx([0, 0.2])
    assert [at(snr_db, time) for time in (105, 115)] == pytest.approx([17.5, 12.5], abs=0.1)
    assert np.isnan([at(loss, 123), at(snr_db, 123)]).all()
    assert not recorder.trends(1e6).throughput.any()
