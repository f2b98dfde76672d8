"""Every setting of radio_channel can change under a running stream."""

import inspect

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.blocks.streams import DUAL, connect_dual
from gnuradio.pmod3d.flowgraphs.running import FedSource

from tools.trials.air import transmit
from tools.trials.flowgraphs import Run, wait_until

HALF = 4000
FADED = {"rician_k_db": 3, "doppler_hz": 900}
SCATTERED = {**FADED, "scatter_xpd_db": 3}
BLOCKED = {"blocked_share": 0.5, "blocked_seconds": 1e-4}
PASSING = {"pass_carrier_hz": 437e6}
# The new value, and the other settings that it needs to have an effect.
CHANGES = {
    "symbol_rate": (250e3, {"snr_db": 20}),
    "sample_rate": (2e6, {"cfo_hz": 1e3}),
    "amplifier": ("saleh", {}),
    "backoff_db": (0, {"amplifier": "rapp"}),
    "smoothness": (1, {"amplifier": "rapp"}),
    "rotation": (1, {}),
    "rotation_rate": (1e-3, {}),
    "faraday_rad_per_s": (500, {}),
    "xpd_db": (6, {}),
    "pdl_db": (3, {}),
    "rician_k_db": (0, {}),
    "doppler_hz": (3000, FADED),
    "scatter_xpd_db": (0, FADED),
    "scatter_correlation": (0.9, SCATTERED),
    "shadowing_db": (6, {}),
    "shadowing_seconds": (1e-4, {"shadowing_db": 4}),
    "blocked_share": (1, {}),
    "blocked_seconds": (1e-3, BLOCKED),
    "blocked_loss_db": (3, BLOCKED),
    "blocked_shadowing_db": (9, BLOCKED),
    "trace": (([0, 0.01], [np.eye(2), [[0, 1j], [0.5, 0]]]), {}),
    "mixing": ("swap", {}),
    "delay": (3, {}),
    "skew": (1, {"delay": 2}),
    "echo_db": (-6, {}),
    "echo_delay": (4, {"echo_db": -6}),
    "clock_ppm": (900, {}),
    "cfo_hz": (1e3, {}),
    "drift_hz_per_s": (1e6, {}),
    "pass_carrier_hz": (437e6, {}),
    "pass_height_km": (900, PASSING),
    "pass_elevation_deg": (20, PASSING),
    "pass_start_s": (30, PASSING),
    "linewidth_hz": (100, {}),
    "branch_cfo_hz": (1e3, {}),
    "branch_linewidth_hz": (100, {}),
    "snr_db": (10, {}),
    "dc_db": (-10, {}),
    "gain_db": (3, {}),
    "iq_gain_db": (2, {}),
    "iq_phase": (0.2, {}),
    "full_scale": (0.2, {}),
    "adc_bits": (3, {}),
    "signal_power": (2, {"snr_db": 10}),
    "seed": (1, {"snr_db": 10}),
}


def changed_midway(x, channel, change):
    top, source = gr.top_block(), FedSource(DUAL)
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    connect_dual(top, source, channel)
    for port, sink in enumerate(sinks):
        top.connect((channel, port), sink)

    def chunks():
        yield x[:, :HALF]
        wait_until(lambda: len(sinks[0].data()) > HALF - 20)
        change()
        yield x[:, HALF:]

    source.run(top, chunks())
    return np.array([sink.data() for sink in sinks])


def test_every_setting_is_tried():
    assert list(CHANGES) == list(inspect.signature(pmod3d.radio_channel).parameters)


@pytest.mark.parametrize("name", CHANGES)
def test_a_setter_acts_from_then_on(name):
    value, others = CHANGES[name]
    x, channel = transmit([bytes(1000)] * 2)[:, : 2 * HALF], pmod3d.radio_channel(**others, seed=0)
    got = changed_midway(x, channel, lambda: getattr(channel, f"set_{name}")(**{name: value}))
    unchanged = np.array(Run(pmod3d.radio_channel(**others, seed=0), *x).data)
    differences = abs(got[:, : 2 * HALF] - unchanged[:, : 2 * HALF])
    assert differences[:, : HALF - 20].max() == 0
    assert differences[:, HALF + 500 :].max() > 0.01


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"delay": 20.3, "skew": 1}, {"delay": 2.6, "skew": -1, "echo_db": -6}),
        ({"delay": 1}, {"delay": 300.2}),
        ({"xpd_db": 9}, {"xpd_db": 20, "amplifier": "rapp", "adc_bits": 12, "dc_db": -9}),
    ],
)
def test_it_then_acts_as_if_it_had_been_made_so(before, after):
    x, channel = transmit([bytes(1000)] * 2), pmod3d.radio_channel(**before, seed=0)
    got = changed_midway(x, channel, lambda: channel.set(**after))
    wanted = np.array(Run(pmod3d.radio_channel(**after, seed=0), *x).data)
    assert got.shape == wanted.shape
    assert np.allclose(got[:, HALF + 60 :], wanted[:, HALF + 60 :], atol=1e-3)


def test_a_new_rate_of_change_makes_no_jump():
    before = {"cfo_hz": 700, "rotation_rate": 0.01, "clock_ppm": 3000, **SCATTERED}
    after = {"cfo_hz": -900, "rotation_rate": 0.002, "clock_ppm": -3000, "doppler_hz": 400}
    channel = pmod3d.radio_channel(**before, seed=0)
    tone = np.exp(0.01j * np.arange(2 * HALF)) * np.array([[1], [0.5]])
    got = changed_midway(tone.astype(np.complex64), channel, lambda: channel.set(**after))
    assert abs(np.diff(got[:, 50:-50])).max() < 0.05


def test_a_bad_value_changes_nothing():
    channel = pmod3d.radio_channel(gain_db=6.0206)
    for changes in [{"gain_db": 0, "delay": -1}, {"gain_db": 0, "xpd_db": -1}]:
        with pytest.raises(ValueError):
            channel.set(**changes)
    channel.set_seed(1)
    assert np.allclose(Run(channel, *np.ones((2, 9), np.complex64)).data, 2)
