"""The command, the block and the function give the same samples, or the same refusal."""

import contextlib
import io

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import arrays
from gnuradio.pmod3d.cli import main
from gnuradio.pmod3d.cli.flags import with_flags
from gnuradio.pmod3d.transfer.packets import cut_file
from hypothesis import HealthCheck, event, given, settings
from hypothesis import strategies as st

from tools.trials.flowgraphs import Run, tag

OWN = pmod3d.constellation(4, 8).points()[:8]
SENT = arrays.transmit([bytes(range(250))] * 4)
drawn = settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])


def some_of(most, **choices):
    """A few of the arguments, each with one of its values."""
    names = st.lists(st.sampled_from(list(choices)), max_size=most, unique=True)
    return names.flatmap(
        lambda names: st.fixed_dictionaries({n: st.sampled_from(choices[n]) for n in names})
    )


def outcome(make):
    """The samples, or the refusal in the command's words."""
    try:
        return make()
    except ValueError as error:
        return with_flags(str(error))


def by_command(words, arguments):
    for name, value in arguments.items():
        text = ",".join(map(str, np.ravel(value)))
        words = [*words, f"{with_flags(f'`{name}`')}={text}"]
    with contextlib.redirect_stderr(io.StringIO()) as said:
        status = main([*words, "--output", "out.npy"])
    return np.load("out.npy") if status == 0 else said.getvalue().split("error: ")[1].strip()


def assert_same(*outcomes):
    event("refused" if isinstance(outcomes[0], str) else "samples")
    for other in outcomes[1:]:
        assert np.array_equal(other, outcomes[0])


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@drawn
@given(
    some_of(
        3,
        mode=["2x4", "4x8", "16x4", "3x3"],
        packing=["paper", "optimized", "coded"],
        code_rate=["none", "1/2", "3/4", "77/120"],
        pilots=["dense", "sparse"],
        for_snr=[-5, 6, 15],
        scheme=["3d-pmod", "dual-qam", "lam"],
        constellation=["own.npy"],
    ).filter(lambda chosen: not {"mode", "constellation"} <= chosen.keys())
)
def test_of_a_modcod(chosen):
    np.save("own.npy", OWN)
    np.arange(100, dtype=np.uint8).tofile("data")
    with open("data", "rb") as file, cut_file(file, 1000) as packets:
        (packet,) = packets
    arguments = dict(chosen)
    if arguments.pop("constellation", None):
        arguments["mode"] = pmod3d.read_constellation("own.npy")

    def by_block():
        tags = [[tag(0, "packet_len", len(packet))]]
        block = pmod3d.transmitter(**arguments)
        return np.column_stack(Run(block, np.frombuffer(packet, np.uint8), tags=tags).data)

    assert_same(
        outcome(lambda: arrays.transmit([packet], **arguments)),
        outcome(by_block),
        by_command(["tx", "data"], chosen),
    )


@drawn
@given(
    st.sampled_from([0.2, 1, 3]),
    st.fixed_dictionaries({"seed": st.integers(0, 99)}, optional={"snr_db": st.just(12)}),
    some_of(
        4,
        signal_power=["measured", 2],
        amplifier=["rapp", "saleh"],
        backoff_db=[3, 500],
        smoothness=[3],
        rotation=[0.6],
        faraday_rad_per_s=[2],
        xpd_db=[10, -1],
        pdl_db=[6],
        rician_k_db=[5],
        doppler_hz=[300],
        scatter_xpd_db=[10],
        shadowing_db=[2],
        mixing=["none", "random", [[1, 0.5j], [0, 1]]],
        delay=[2.5],
        echo_delay=[2],
        cfo_hz=[1e3, 9e9],
        dc_db=[-10],
        adc_bits=[6],
    ),
)
def test_of_a_channel(capfd, level, noise, impairments):
    samples, arguments = level * SENT, noise | impairments
    np.save("in.npy", samples)

    def by_block():
        capfd.readouterr()
        got = np.column_stack(Run(pmod3d.radio_channel(**arguments), *samples.T.copy()).data)
        logged = "".join(capfd.readouterr())
        if "The stream ends here" in logged:
            raise ValueError(logged.split(":error: ")[1].split(". The stream ends here")[0])
        return got

    assert_same(
        outcome(lambda: arrays.channel(samples, **arguments)),
        outcome(by_block),
        by_command(["channel", "in.npy"], arguments),
    )


def test_a_bug_is_not_reported_as_bad_usage(monkeypatch, capfd):
    monkeypatch.setattr("gnuradio.pmod3d.cli.modes.run", lambda args: int("no number"))
    assert main(["modes"]) == 70
    said = capfd.readouterr().err
    assert "Traceback" in said and "a bug in pmod3d" in said


def test_a_named_scheme_runs_in_every_mode_beside_ones_own_states():
    two_states = [[1, 0, 0], [-1, 0, 0]]
    rows = pmod3d.ber(["2x4", "4x4"], 10, constellation=two_states, scheme="lam", max_bits=1e3)
    assert sorted(row["scheme"] for row in rows) == ["custom", "lam", "lam"]
