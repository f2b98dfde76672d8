"""What the SNR refers to, the two channel blocks in each other's place, and their seeds."""

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import arrays, kernels
from gnuradio.pmod3d.channel_model import channel_model

from tools.trials.flowgraphs import Run, command, source

SENT = arrays.transmit([bytes(range(250)) * 4] * 8)
SYMBOLS = pmod3d.constellation(4, 8).points().astype(np.complex64)[np.arange(5000) % 32]


def received_snr_db(samples):
    return np.mean([frame.snr_db for frame in arrays.receive(samples)])


@pytest.mark.parametrize("gain", [0.01, 1, 30])
def test_the_snr_is_right_at_any_level_that_is_given_or_measured(gain):
    samples = gain * np.vstack([np.zeros((30_001, 2), np.complex64), SENT])
    for power in ((0.43 * gain) ** 2, "measured"):
        got = arrays.channel(samples, snr_db=14, signal_power=power, seed=1)
        assert received_snr_db(got) == pytest.approx(14, abs=0.15)


def test_a_measured_level_does_not_depend_on_how_the_stream_is_cut():
    settings = {"snr_db": 9, "signal_power": "measured", "delay": 3.3, "seed": 1}
    cut = Run(pmod3d.radio_channel(**settings), *(5 * SENT).T.copy(), chunk=77).data
    assert np.allclose(np.column_stack(cut), arrays.channel(5 * SENT, **settings), atol=1e-5)
    with pytest.raises(ValueError, match="cannot be measured"):
        arrays.channel(0 * SENT, **settings)


@pytest.mark.parametrize("setting", [{"snr_db": 10}, {"dc_db": -10}, {"amplifier": "rapp"}])
def test_input_far_above_the_level_is_refused_where_that_matters(setting):
    with pytest.raises(ValueError, match="over 6 dB above.*signal_power"):
        arrays.channel(np.vstack([SENT, 2.1 * SENT]), **setting)
    pulsed = 1.9 * SENT
    pulsed[[1000, 9000]] = [[1e4, 0], [np.nan, np.inf]]
    assert arrays.channel(pulsed, **setting).shape == SENT.shape
    assert np.allclose(arrays.channel(100 * SENT, mixing="swap"), 100 * SENT[:, ::-1])


def test_symbols_have_unit_energy_unless_signal_power_gives_another():
    with pytest.raises(ValueError, match="signal_power"):
        kernels.apply_channel(*(3 * SYMBOLS).T, 10)
    scaled = kernels.apply_channel(*(3 * SYMBOLS).T, 10, seed=1, signal_power=9)
    assert np.allclose(
        scaled, 3 * np.array(kernels.apply_channel(*SYMBOLS.T, 10, seed=1)), atol=1e-5
    )


def test_the_command_prints_the_snr_that_results_and_its_seed(tmp_path):
    arrays.write(tmp_path / "in.npy", SENT / 2)
    run = ["channel", tmp_path / "in.npy", "--snr", 20, "--output"]
    said = command(*run, tmp_path / "a.npy").stderr
    assert float(said.split("Es/N0 ")[1].split()[0]) == pytest.approx(14, abs=0.11)
    command(*run, tmp_path / "b.npy")
    command(*run, tmp_path / "c.npy", "--seed", said.split("seed ")[1].strip())
    a, b, c = (np.load(tmp_path / f"{name}.npy") for name in "abc")
    assert np.array_equal(a, c) and not np.allclose(a, b)


def samples_through(*chain):
    top, sink = gr.top_block(), blocks.vector_sink_c()
    for port, end in enumerate([sink, blocks.null_sink(8)]):
        first = [] if isinstance(chain[0], pmod3d.pattern_source) else [source(SYMBOLS[:, port])]
        top.connect(*first, *((block, port) for block in chain), end)
    top.run()
    return len(sink.data())


@pytest.mark.parametrize(
    ("make_chain", "cause"),
    [
        (lambda: [pmod3d.radio_channel(snr_db=14)], "use the Dual-Pol Channel"),
        (lambda: [pmod3d.framer(), pmod3d.dual_pol_channel(14)], "Use the Radio Channel"),
        (
            lambda: [pmod3d.pattern_source(), pmod3d.radio_channel(), pmod3d.dual_pol_channel(14)],
            "Use the Radio Channel",
        ),
        (lambda: [pmod3d.framer(), pmod3d.radio_channel(250e3, snr_db=14)], "its sender's are"),
        (lambda: [pmod3d.framer(), pmod3d.radio_channel(1e6, 2e6, cfo_hz=9)], "its sender's are"),
    ],
)
def test_a_block_in_the_wrong_place_says_so_and_ends_its_stream(capfd, make_chain, cause):
    assert samples_through(*make_chain()) == 0
    assert cause in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    "make_channel",
    [
        lambda: pmod3d.dual_pol_channel(xpd_db=10),
        lambda: pmod3d.dual_pol_channel(14, signal_power=2 * 0.43**2),
        lambda: pmod3d.radio_channel(1, 2, snr_db=14),
    ],
)
def test_behind_a_framer_what_gives_right_numbers_still_runs(make_channel):
    assert samples_through(pmod3d.framer(), make_channel()) > 2 * len(SYMBOLS)


def test_without_a_seed_no_two_add_the_same_noise():
    zeros = np.zeros(20_000, np.complex64)
    makers = [
        lambda: kernels.apply_channel(zeros, zeros, 10)[0],
        lambda: arrays.channel(np.c_[zeros, zeros], snr_db=10)[:, 0],
        lambda: Run(pmod3d.dual_pol_channel(10), zeros, zeros).data[0],
        lambda: Run(pmod3d.radio_channel(snr_db=10), zeros, zeros).data[0],
    ]
    correlations = np.corrcoef([make() for make in 2 * makers])
    # Independent noise passes 0.05 with a probability of e^-50.
    assert np.abs(correlations - np.eye(8)).max() < 0.05


def test_a_setter_keeps_the_channel_that_was_drawn():
    block = pmod3d.radio_channel(mixing="random")
    before = Run(block, *SENT.T.copy()).data
    block.set_gain_db(20)
    assert np.allclose(Run(block, *SENT.T.copy()).data, 10 * np.array(before), atol=1e-4)


def test_both_models_rotate_first_and_mix_last():
    angle, mixing = 0.6, np.array([[1, 0.5j], [0.2, -1]])
    rotation = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    antennas = np.array([[1, 0.1], [0.1, 1]]) @ np.diag([1, 10**-0.3])
    settings = {"xpd_db": 20, "pdl_db": 6, "rotation": angle}
    basis = np.eye(2, dtype=complex)
    assert np.allclose(kernels.apply_channel(*basis, **settings), antennas @ rotation, atol=1e-6)
    fading = {"rician_k_db": 0, "scatter_xpd_db": 6, "seed": 3}
    faded = arrays.channel(basis, **fading).T
    whole = arrays.channel(basis, **settings, **fading, mixing=mixing).T
    assert np.allclose(whole, mixing @ faded @ antennas @ rotation, atol=1e-6)


def test_slow_fading_does_not_freeze_at_a_high_sample_rate():
    """The same seed gives the same fading in time, whatever the sample rate."""

    def gains(sample_rate):
        model = channel_model(sample_rate / 2, sample_rate, rician_k_db=0, doppler_hz=0.5, seed=1)
        ones = np.ones(round(sample_rate / 20), np.complex64)
        return np.array([model.process(ones, ones)[0][-1] for _ in range(60)])

    slow, fast = gains(200e3), gains(20e6)
    assert np.allclose(fast, slow, atol=1e-3) and np.ptp(np.abs(fast[40:])) > 0.05
