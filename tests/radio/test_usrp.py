"""The USRP blocks, through gr-uhd and UHD, on the software device."""

import re
import time
import warnings

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d, uhd
from gnuradio.pmod3d.radio import frontend

from support.radio import MIXING
from tools.trials.flowgraphs import post, source, started, tag, wait_until
from tools.trials.messages import pdu

FREQ = 2.45e9
TAIL = 32
BOTH = pytest.mark.parametrize(("block", "xx"), [("usrp_source", "rx"), ("usrp_sink", "tx")])


def unit_samples(rng, count):
    return np.exp(2j * np.pi * rng.random((2, count))).astype(np.complex64) / 2


def burst_tags(*edges):
    starts = [tag(start, "tx_sob", True) for start in edges[:-1]]
    return starts + [tag(end - 1, "tx_eob", True) for end in edges[1:]]


def transmit(args, sent, tags=(), **settings):
    top, sink = gr.top_block(), pmod3d.usrp_sink(args, FREQ, **settings)
    for port in (0, 1):
        top.connect(source(sent[port], tags), (sink, port))
    top.run()
    return sink


def receive(args, count):
    top, usrp = gr.top_block(), pmod3d.usrp_source(args, FREQ)
    sinks = [blocks.vector_sink_c() for _ in "HV"]
    for port, sink in enumerate(sinks):
        top.connect((usrp, port), sink)
    with started(top):
        wait_until(lambda: min(len(sink.data()) for sink in sinks) >= count)
        usrp.set_freq(FREQ + 1e6)
        wait_until(lambda: any(str(t.value) == "2.451e+09" for t in sinks[0].tags()))
    return usrp, np.array([sink.data()[:count] for sink in sinks])


def without_silence(samples):
    return samples[:, np.abs(samples).sum(axis=0) > 0]


@BOTH
def test_both_channels_are_tuned_under_one_command_time(radio, block, xx):
    usrp = getattr(pmod3d, block)(radio.args(), FREQ, lo_offset=2e6)
    usrp.set_freq(915e6)
    tunings = radio.calls("/freq")
    paths = [f"dboards/A/{xx}_frontends/A", f"{xx}_dsps/0"]
    paths += [f"dboards/A/{xx}_frontends/B", f"{xx}_dsps/1"]
    for calls, freq in [(tunings[:4], FREQ), (tunings[4:], 915e6)]:
        assert [call.name for call in calls] == [f"{path}/freq" for path in paths]
        (command_time,) = {call.command_time for call in calls}
        assert command_time > calls[-1].now
        assert [abs(float(call.value)) for call in calls] == [freq + 2e6, 2e6] * 2
    assert all(call.command_time == 0 for call in radio.calls() if call not in tunings)


@BOTH
def test_the_set_up_keeps_its_order_and_waits_for_locks(radio, block, xx):
    references = {"clock_source": "external", "time_source": "external"}
    usrp = getattr(pmod3d, block)(radio.args(model="X310"), FREQ, 3.333333e6, **references)
    assert usrp.sample_rate() == 200e6 / 60
    names = [call.name for call in radio.calls()]
    steps = ["clock_source", "time_source", "ref_locked", "spec", "rate", "time/pps", "freq"]
    places = [[n for n, name in enumerate(names) if name.endswith(step)] for step in steps]
    places.append([n for n, name in enumerate(names) if name.endswith("lo_locked")])
    assert sum(places, []) == sorted(sum(places, [])) and all(places)
    assert radio.values("ref_locked") == ["0", "1"]
    assert radio.values("lo_locked") == ["0", "1", "0", "1"]


@pytest.mark.parametrize(
    ("model", "subdev", "chosen"),
    [
        ("B210", "", ["A:A A:B"]),
        ("X310", "", ["A:0 B:0"]),
        ("N310", "", ["A:0 A:1"]),
        ("N310", "B:0 B:1", ["B:0 B:1"]),
        ("other", "", []),
    ],
)
@pytest.mark.filterwarnings("ignore:.*droops")
def test_each_model_gets_its_subdev(radio, model, subdev, chosen):
    pmod3d.usrp_source(radio.args(model=model), FREQ, subdev=subdev)
    assert radio.values("rx_subdev_spec") == chosen


def test_gain_and_antenna_reach_each_channel(radio):
    usrp = pmod3d.usrp_source(radio.args(), FREQ, antenna=("TX/RX", "RX2"))
    assert radio.values("antenna") == ["TX/RX", "RX2"]
    usrp.set_gain([10, 20])
    with pytest.raises(ValueError, match="0 to 76 dB, not 77"):
        usrp.set_gain([30, 77])
    pmod3d.usrp_sink(radio.args(), FREQ).set_gain(5)
    assert radio.numbers("PGA") == [38, 38, 10, 20, 0, 0, 5, 5]


@pytest.mark.parametrize(
    ("device", "settings", "cause"),
    [
        ({"broken": "usb"}, {}, "no USRP answers to 'type=pmod3d_test"),
        ({"cfo": "3k"}, {}, "cfo takes plain numbers, not 3k"),
        ({"nosie": 2}, {}, "has no setting nosie"),
        ({"drop": 5}, {}, "drop takes 2 number"),
        ({"model": "B200"}, {}, "two channels, but the B200 offers one"),
        ({}, {"subdev": "A:B"}, "two channels"),
        ({}, {"subdev": "A:0 B:0"}, "refuses the subdev 'A:0 B:0'"),
        ({"model": "X310"}, {"sample_rate": 3e6}, "use 3125000 samples/s"),
        ({}, {"sample_rate": 40e6}, "at most 30.72 MHz, not 40"),
        ({"master_clock_rate": 200e6}, {}, "at most 30.72 MHz, not 200"),
        ({}, {"freq": 2450}, "tunes from .* not 0.00245 MHz"),
        ({}, {"freq": 0}, "freq must be set"),
        ({}, {"freq": float("nan")}, "freq must be set"),
        ({}, {"lo_offset": 30e6}, "reached 2482 MHz, not 2450 MHz"),
        ({}, {"gain": "101%"}, "from 0% to 100%"),
        ({}, {"gain": "high"}, "from 0% to 100%"),
        ({}, {"antenna": "RX1"}, "no antenna 'RX1': choose from"),
        ({}, {"gain": [1, 2, 3]}, "one for H and one for V"),
        ({}, {"clock_source": "gpsdo"}, "choose from internal, external"),
        ({"broken": "ref_locked"}, {"clock_source": "external"}, "10 MHz reference"),
        ({"broken": "pps"}, {"time_source": "external"}, "No PPS detected"),
        ({"broken": "lo_locked"}, {}, "LO of channel 0 does not lock"),
    ],
)
def test_what_the_radio_cannot_do_is_named(radio, monkeypatch, device, settings, cause):
    monkeypatch.setattr(frontend, "_LOCK_SECONDS", 0.05)
    monkeypatch.setattr(frontend, "_REFERENCE_LOCK_SECONDS", 0.05)
    with pytest.raises((ValueError, OSError), match=cause):
        pmod3d.usrp_source(radio.args(**device), **{"freq": FREQ, **settings})


def test_a_stream_crosses_the_channel_after_timed_starts(radio, rng):
    sent = unit_samples(rng, 50_000)
    sink = transmit(radio.args(), sent)
    usrp, got = receive(radio.args(matrix=MIXING), 53_000)
    np.testing.assert_allclose(without_silence(got), MIXING @ sent, atol=1e-6)
    for name in ("burst/start", "stream/at"):
        (start,) = radio.calls(name)
        assert float(start.value) > start.now
    assert (usrp.overflows(), sink.underflows(), sink.late_packets()) == (0, 0, 0)


@pytest.mark.parametrize(
    ("settings", "lead_in"), [({}, 400), ({"lead_in": 0}, 0), ({"lead_in": 1e-3}, 1000)]
)
def test_every_burst_is_timed_and_ended_behind_its_lead_in(radio, rng, settings, lead_in):
    edges = [0, 300, 301, 9000, 40_000, 40_500]
    sent = unit_samples(rng, edges[-1])
    assert transmit(radio.args(), sent, burst_tags(*edges), **settings).sample_count() == edges[-1]
    starts, ends = (np.array(radio.numbers(f"burst/{edge}")) for edge in ("start", "end"))
    assert not radio.calls("untimed")
    np.testing.assert_allclose((ends - starts) * 1e6, np.diff(edges) + lead_in + TAIL, atol=1e-3)
    assert all(starts[1:] - ends[:-1] > 99e-6)
    heard = receive(radio.args(), 57_000)[1]
    np.testing.assert_array_equal(without_silence(heard), sent)
    pauses = np.diff(np.flatnonzero(heard[0])) - 1
    assert list(pauses[pauses > 0]) == [TAIL + 100 + lead_in] * 4


@pytest.mark.parametrize(
    ("seconds", "lead_in"), [(0.25, 400e-6), (0.101132, 100e-6), (0.101032, 0)]
)
def test_a_signal_keeps_a_time_of_its_own_and_its_lead_in_fits_before(radio, rng, seconds, lead_in):
    own = tag(500, "tx_time")
    own.value = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double(seconds))
    transmit(radio.args(), unit_samples(rng, 1500), [*burst_tags(0, 500, 1000, 1500), own])
    assert radio.numbers("burst/start")[:2] == pytest.approx([0.1, seconds - lead_in], abs=1.1e-6)
    assert radio.numbers("burst/end")[1] == pytest.approx(seconds + (500 + TAIL) * 1e-6)
    assert radio.numbers("burst/start")[2] > seconds + 500e-6


def test_other_tags_keep_to_their_samples_and_a_bursts_first_go_before_its_lead_in(radio, rng):
    top, sink = gr.top_block(), blocks.vector_sink_c()
    timer = pmod3d._native.radio.burst_timer(1e6, lambda: 0, lambda is_streaming: None, 50e-6)
    tags = [*burst_tags(0, 100, 200), tag(100, "first"), tag(130, "later")]
    for port, samples in enumerate(unit_samples(rng, 200)):
        top.connect(source(samples, tags), (timer, port))
    top.connect(timer, sink)
    top.connect((timer, 1), blocks.null_sink(8))
    top.run(7)
    found = [(t.offset, str(t.key)) for t in sink.tags() if str(t.key) != "tx_time"]
    assert sorted(found) == [
        *[(0, "tx_sob"), (181, "tx_eob")],
        *[(182, "first"), (182, "tx_sob"), (262, "later"), (363, "tx_eob")],
    ]


@pytest.mark.parametrize("lead_in", [-1e-6, 400, np.nan, "1ms"])
def test_a_bad_lead_in_is_named(radio, lead_in):
    with pytest.raises(ValueError, match="lead-in must be 0 to 0.05 seconds"):
        pmod3d.usrp_sink(radio.args(), FREQ, lead_in=lead_in)


def test_the_software_device_offsets_the_carrier(radio):
    transmit(radio.args(), np.ones((2, 20_000), np.complex64) / 2)
    heard = without_silence(receive(radio.args(cfo=-3000), 23_000)[1])
    assert np.angle(heard[:, 1:] / heard[:, :-1]) == pytest.approx(-2 * np.pi * 3e-3, abs=1e-5)


def test_an_overflow_is_counted_and_a_retune_is_not(radio, rng):
    sent = unit_samples(rng, 30_000)
    transmit(radio.args(), sent)
    usrp, got = receive(radio.args(drop="12000:4500"), 33_000)
    assert usrp.overflows() == 1
    assert without_silence(got).shape == (2, 25_500)


def test_the_stream_comes_back_after_an_underflow(radio, rng):
    sent = unit_samples(rng, 600_000)
    top, sink = gr.top_block(), pmod3d.usrp_sink(radio.args(stall=10_000), FREQ)
    for port in (0, 1):
        top.connect(source(sent[port], repeat=True), (sink, port))
    with started(top):
        wait_until(lambda: len(radio.calls("burst/start")) == 2)
    again = radio.calls("burst/start")[1]
    assert float(again.value) > again.now > 60
    assert sink.underflows() == 1 and sink.late_packets() > 0


def running_flowgraph(usrp):
    top = gr.top_block()
    for port in (0, 1):
        if isinstance(usrp, pmod3d.usrp_sink):
            top.connect(blocks.null_source(8), (usrp, port))
        else:
            top.connect((usrp, port), blocks.null_sink(8))
    return started(top)


@BOTH
@pytest.mark.parametrize(("rate", "lo_offset"), [(8e6, 5e6), (1e6, 9e6), (1e6, -15e6)])
def test_an_offset_that_a_b210_would_wrap_is_refused(radio, block, xx, rate, lo_offset):
    """Each fits the clock that UHD picks for one channel, but not the one for two."""
    with pytest.raises(ValueError, match="under half of the master clock"):
        getattr(pmod3d, block)(radio.args(), FREQ, rate, lo_offset=lo_offset)


@BOTH
@pytest.mark.parametrize(("rate", "lo_offset"), [(8e6, 3e6), (1e6, -7e6), (30.72e6, 10e6)])
def test_a_b210_is_on_its_frequency_once_it_streams(radio, block, xx, rate, lo_offset):
    usrp = getattr(pmod3d, block)(radio.args(), FREQ, rate, lo_offset=lo_offset, symbol_rate=5e5)
    with running_flowgraph(usrp):
        assert radio.numbers(f"{xx}_on_air") == [FREQ]


@BOTH
@pytest.mark.filterwarnings("error")
def test_the_whole_signal_must_fit_beside_the_lo_offset(radio, block, xx):
    def open_at(lo_offset, **settings):
        getattr(pmod3d, block)(radio.args(), FREQ, 8e6, lo_offset=lo_offset, **settings)

    open_at(1.29e6)
    with pytest.raises(ValueError, match="keep it within 1.3 MHz"):
        open_at(-1.31e6, symbol_rate=4e6)
    with pytest.warns(
        UserWarning, match="keep it within 1.3 MHz, or give the block its symbol_rate"
    ):
        open_at(1.31e6)


def test_the_software_b210_wraps_a_shift_as_the_real_one_does(radio):
    stock = uhd.usrp_sink(radio.args(), uhd.stream_args(cpu_format="fc32", channels=[0, 1]))
    stock.set_samp_rate(8e6)
    stock.set_center_freq(uhd.tune_request(FREQ, 5e6), 0)
    assert stock.get_center_freq(0) == FREQ
    stock.start()
    assert radio.numbers("tx_on_air") == [FREQ + 8e6]


def test_a_second_block_leaves_a_running_one_its_time_and_clock(radio):
    references = {"clock_source": "external", "time_source": "external"}
    with running_flowgraph(pmod3d.usrp_sink(radio.args(), FREQ, **references)):
        before = len(radio.calls())
        assert pmod3d.usrp_source(radio.args(), FREQ, 2e6, **references).sample_rate() == 2e6
        with pytest.raises(ValueError, match="another block holds its master clock at 16 MHz"):
            pmod3d.usrp_source(radio.args(), FREQ, 2.5e6)
        names = {call.name for call in radio.calls()[before:]}
    assert not names & {"time/now", "time/pps", "master_clock", "clock_source", "time_source"}


def test_two_rates_share_a_b210_if_both_are_set_before_the_start(radio):
    sink = pmod3d.usrp_sink(radio.args(), FREQ, 1e6, lo_offset=7e6)
    source = pmod3d.usrp_source(radio.args(), FREQ, 2.5e6)
    with running_flowgraph(sink):
        assert (sink.sample_rate(), source.sample_rate()) == (1e6, 2.5e6)
        assert radio.numbers("tx_on_air") == [FREQ]


def test_a_pdu_leaves_at_its_own_time(radio):
    top, tx, usrp = gr.top_block(), pmod3d.transmitter(), pmod3d.usrp_sink(radio.args(), FREQ)
    for port in (0, 1):
        top.connect((tx, port), (usrp, port))
    with started(top):
        post(tx, "pdus", pdu(b"timed", tx_time=(7, 0.25)))
        wait_until(lambda: radio.calls("burst/end"))
    assert radio.numbers("burst/start") == pytest.approx([7.25 - 400e-6], abs=1e-9)


@pytest.mark.parametrize(
    ("model", "rate", "better"),
    [
        ("N310", 1e6, "1250000"),
        ("N310", 1.25e6, None),
        ("X310", 8e6, "10000000"),
        ("B210", 1e6, None),
    ],
)
def test_an_odd_ratio_to_the_master_clock_is_warned_of(radio, model, rate, better):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pmod3d.usrp_source(radio.args(model=model), FREQ, rate)
    advice = [str(w.message).split()[-2] for w in caught if "droops" in str(w.message)]
    assert advice == ([better] if better else [])


@pytest.mark.parametrize(("model", "highest"), [("B210", 89.75), ("X310", 31.5)])
def test_a_gain_may_be_a_share_of_the_range(radio, model, highest):
    pmod3d.usrp_sink(radio.args(model=model), FREQ, gain="100%").set_gain(["60 %", 3])
    assert radio.numbers("PGA") == pytest.approx([highest, highest, 0.6 * highest, 3], abs=0.25)


def test_an_x310_receives_with_the_gain_of_its_converter_too(radio):
    pmod3d.usrp_source(radio.args(model="X310"), FREQ, gain="100%")
    assert radio.numbers("PGA") == [37.5, 37.5]


def test_a_gain_that_looks_like_a_share_is_asked_about(radio):
    with pytest.warns(
        UserWarning, match=r"0.6 is in dB, .* now at 0.5 dB. Did you mean 60%\?"
    ) as got:
        usrp = pmod3d.usrp_sink(radio.args(), FREQ, gain=0.6)
        for plain in (0, 1, "0.5%"):
            usrp.set_gain(plain)
    assert len(got) == 1


def test_bursts_stay_timed_and_in_order_through_a_lock(radio):
    top, tx, usrp = gr.top_block(), pmod3d.transmitter(), pmod3d.usrp_sink(radio.args(), FREQ)
    top.connect(pmod3d.file_packet_source(__file__, repeat=True), tx)
    for port in (0, 1):
        top.connect((tx, port), (usrp, port))
    with started(top):
        wait_until(lambda: len(radio.calls("burst/end")) > 20)
        top.lock()
        top.unlock()
        wait_until(lambda: len(radio.calls("burst/end")) > 150)
    starts = radio.calls("burst/start")[-40:]
    assert all(float(call.value) > call.now for call in starts)
    assert not radio.calls("untimed")


def test_a_source_keeps_its_wide_buffers_over_a_restart(radio, capfd):
    top, usrp = gr.top_block(), pmod3d.usrp_source(radio.args(), FREQ)
    for port in (0, 1):
        top.connect((usrp, port), blocks.null_sink(gr.sizeof_gr_complex))
    for _ in range(2):
        with started(top):
            wait_until(lambda: usrp.sample_count() > 0)
    assert "instead of requested" not in "".join(capfd.readouterr())


@pytest.mark.parametrize("model", ["X310", "N310", "N320", "X410"])
@pytest.mark.parametrize("rate", [260e3, 1e6, 3e6, 7.7e6])
@pytest.mark.filterwarnings("error")
def test_the_rate_that_is_advised_is_accepted_and_holds_the_signal(radio, model, rate):
    try:
        pmod3d.usrp_source(radio.args(model=model), FREQ, rate)
        advised = rate
    except (ValueError, UserWarning) as refusal:
        advised = float(re.search(r"use (\S+) samples/s", str(refusal))[1])
    assert (
        rate <= pmod3d.usrp_source(radio.args(model=model), FREQ, advised).sample_rate() < 2 * rate
    )
    pmod3d.transmitter(symbol_rate=rate / 2, sample_rate=advised)


def test_a_stream_that_goes_idle_is_started_again(radio, rng, capfd, running_clock):
    sent = unit_samples(rng, 30_000)
    transmit(radio.args(), sent)
    usrp, got = receive(radio.args(drop="12000:0"), 36_000)
    np.testing.assert_array_equal(without_silence(got), sent)
    first, again = radio.calls("stream/at")
    assert float(again.value) > again.now
    assert "".join(capfd.readouterr()).count("is started again") == 1


def test_a_source_that_its_readers_hold_up_has_no_room(radio):
    top, usrp = gr.top_block(), pmod3d.usrp_source(radio.args(), FREQ, 8e6)
    block = pmod3d._native.scheduler
    for port in (0, 1):
        top.connect((usrp, port), blocks.throttle(8, 1000), blocks.null_sink(8))
    with started(top):
        wait_until(lambda: not block.has_room(usrp._frontend.block))


def test_samples_beyond_full_scale_are_reported_and_clipped(radio, rng, capfd):
    sent = 3 * unit_samples(rng, 5000)
    sink = transmit(radio.args(), sent)
    values = sent.view(np.float32)
    assert sink.clipped() == np.count_nonzero(abs(values) > 1)
    assert "".join(capfd.readouterr()).count("full scale") == 1
    heard = without_silence(receive(radio.args(), 9000)[1])
    np.testing.assert_array_equal(heard, np.clip(values, -1, 1).view(np.complex64))


def test_the_software_device_loses_a_bursts_tail_behind_the_stock_sink(radio, rng):
    top, sent = gr.top_block(), unit_samples(rng, 5000)
    stock = uhd.usrp_sink(radio.args(), uhd.stream_args(cpu_format="fc32", channels=[0, 1]))
    stock.set_samp_rate(1e6)
    for port in (0, 1):
        top.connect(source(sent[port]), (stock, port))
    top.run()
    np.testing.assert_array_equal(without_silence(receive(radio.args(), 9000)[1]), sent[:, :-20])


def test_the_clock_is_read_rarely_even_with_a_short_lead():
    reads, top, began = [], gr.top_block(), time.monotonic()

    def now():
        reads.append(time.monotonic() - began)
        return reads[-1] / 1000

    # A clock that all but stands makes nothing late, and the timer then waits for it throughout.
    timer = pmod3d._native.radio.burst_timer(1e6, now, lambda is_streaming: None, 0, 0.02)
    for port in (0, 1):
        top.connect(blocks.null_source(8), (timer, port), blocks.null_sink(8))
    with started(top):
        wait_until(lambda: len(reads) >= 4)
    assert reads[3] - reads[0] > 0.25


def test_a_sender_with_another_rate_is_named(radio, capfd):
    top, usrp = gr.top_block(), pmod3d.usrp_sink(radio.args(), FREQ, 1e6)
    transmitter = pmod3d.transmitter(sample_rate=2e6)
    for port in (0, 1):
        top.connect((transmitter, port), (usrp, port))
    with started(top):
        assert "on the air is 250000 and not 500000" in "".join(capfd.readouterr())
