import functools
import traceback

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.simulation.own_detector import fingerprint_of

from tools.trials import reference

COUNTS = ["groups", "group_errors", "bit_errors", "sphere_bit_errors", "symbol_errors"]
BRIEF = {"min_errors": 10**6, "max_bits": 100_000}


def brute_force(points, y, channel, n0, exact=False):
    return reference.llrs(points, channel, y.T, -10 * np.log10(n0), exact)


def zero_forcing(points, y, channel, n0):
    return brute_force(points, y @ np.linalg.inv(channel).T, np.eye(2), n0)


@pytest.mark.parametrize(
    "settings",
    [
        {"pdl_db": 5, "xpd_db": 12},
        {"pdl_db": 2, "channel": "unknown", "mode": "8x4", "packing": "coded"},
        {"rician_k_db": 4, "scatter_xpd_db": 5},
        {"amplifier": "saleh", "backoff_db": 5},
    ],
    ids=str,
)
def test_brute_force_makes_the_very_errors_of_the_joint_receiver(settings):
    ours, own = pmod3d.ber(snr_db=12, receiver=["joint", brute_force], **settings, **BRIEF)
    assert ours["bit_errors"] > 500 and own["receiver"] == "brute_force"
    # Rounding may change a rare decision.
    assert [own[name] for name in COUNTS] == pytest.approx([ours[n] for n in COUNTS], abs=3)
    assert own["union_bound"] is None


@pytest.mark.parametrize("link", [False, True])
def test_with_our_code_it_loses_the_packets_that_ours_does(link):
    receivers = ["joint", functools.partial(brute_force, exact=True), zero_forcing]
    settings = {"code_rate": "1/2", "packet_size": 100, "pdl_db": 8, "link": link}
    rows = pmod3d.ber("4x4", 9.3 + link / 2, receiver=receivers, **settings, **BRIEF)
    ours, own, worse = (row["packet_loss"] for row in rows)
    assert 0.1 < ours < 0.7 and own == pytest.approx(ours, abs=0.1) and worse > ours + 0.2


def test_the_counts_do_not_depend_on_the_workers():
    one, three = (pmod3d.ber("2x4", [6, 9], receiver=zero_forcing, workers=n) for n in (1, 3))
    assert [row["bit_errors"] for row in one] == [row["bit_errors"] for row in three]


class Scaled:
    calls = 0

    def __init__(self, factor):
        self.factor = factor

    def __call__(self, *given):
        pmod3d.calls.append(1)
        return self.factor * brute_force(*given)


def test_it_resumes_unless_the_detector_has_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(pmod3d, "calls", [], raising=False)
    sweep = functools.partial(pmod3d.ber, "2x4", 6, output=tmp_path / "ber.csv")
    first = sweep(receiver=Scaled(1))
    pmod3d.calls.clear()
    assert sweep(receiver=Scaled(1)) == first and not pmod3d.calls
    assert sweep(receiver=Scaled(-1))[0]["ber"] == pytest.approx(1 - first[0]["ber"])
    both = pmod3d.read_results(tmp_path / "ber.csv")
    assert len(both.plot().get_legend().get_texts()) == 2 and len(list(tmp_path.iterdir())) == 1


def test_the_fingerprint_follows_code_helpers_and_values():
    def made(source, **values):
        names = {"__name__": "notebook", "np": np, "W": np.eye(2), "options": {"a": 1}, **values}
        exec(source, names)
        return fingerprint_of(names["f"])

    source = "import functools\n@functools.cache\ndef g(x): return x * 2\n"
    source += "def f(p, k=3): return [g(W @ x) * options['a'] for x in p]"
    edits = [("* 2", "* 3"), ("k=3", "k=4"), ("W @ x", "x @ W")]
    others = [made(source.replace(*edit)) for edit in edits]
    others += [made(source, W=2 * np.eye(2)), made(source, options={"a": 2})]
    assert made(source) == made("# A note.\n" + source, unused=5)
    assert len({made(source), *others}) == 6


def test_its_exception_comes_with_its_traceback_and_the_finished_points(tmp_path):
    def fragile(points, y, channel, n0):
        if n0 < 0.1:
            raise ValueError("too little noise")
        return brute_force(points, y, channel, n0)

    with pytest.raises(ValueError, match="too little noise") as caught:
        pmod3d.ber("2x4", [4, 6, 12], receiver=fragile, workers=1, output=tmp_path / "ber.csv")
    assert traceback.extract_tb(caught.tb)[-1].name == "fragile"
    assert [row["snr_db"] for row in caught.value.rows] == [4, 6]
    assert pmod3d.read_results(tmp_path / "ber.csv") == caught.value.rows


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (np.ravel, r"shape \(4096, 3\).*not float64 and \(12288,\)"),
        (lambda llrs: llrs > 0, "not bool"),
        (lambda llrs: None, "not None"),
        (lambda llrs: llrs * np.nan, "NaN at an Es/N0 of 5 dB"),
    ],
)
def test_what_is_no_llrs_is_refused(spoil, cause):
    with pytest.raises(ValueError, match=cause):
        pmod3d.ber("2x4", 5, receiver=lambda *given: spoil(brute_force(*given)))


def test_bits_are_refused_where_a_decoder_needs_llrs_and_so_is_a_class():
    with pytest.raises(ValueError, match="returned bits"):
        pmod3d.ber(
            "2x4", 5, code_rate="1/2", receiver=lambda *given: 1.0 * (brute_force(*given) > 0)
        )
    with pytest.raises(TypeError, match="give an object"):
        pmod3d.ber(receiver=Scaled)
