import json
import subprocess

import numpy as np
import pytest
from gnuradio.pmod3d.transfer.packets import Chunk, encode_chunk

from tools.trials import reference
from tools.trials.air import Air, transmit, with_everything
from tools.trials.flowgraphs import PMOD3D, command


def receive_samples(tmp_path, y, *flags, status):
    for name, branch in zip("hv", y, strict=True):
        branch.astype(np.complex64).tofile(tmp_path / f"{name}.cf32")
    done = command(
        "rx", "h.cf32", "v.cf32", "--output=got", "--report=-", *flags, status=status, cwd=tmp_path
    )
    return json.loads(done.stdout), done.stderr


def sent_samples(tmp_path, data, *flags):
    command("tx", "-", "--output", "th.cf32", "tv.cf32", *flags, input=data, cwd=tmp_path)
    return np.array([np.fromfile(tmp_path / f"t{name}.cf32", np.complex64) for name in "hv"])


@pytest.mark.parametrize("size", [0, 1, 20_001])
def test_a_file_survives_everything(tmp_path, rng, size):
    data, air = rng.bytes(size), with_everything(rng, 19)
    y = air(sent_samples(tmp_path, data, "--sample-rate=1.7M"), rng, 3.4)
    report, _ = receive_samples(tmp_path, y, "--sample-rate=1.7M", status=0)
    assert (tmp_path / "got").read_bytes() == data
    assert (report["complete"], report["frames_ok"], report["frames_failed"]) == (
        True,
        size // 1000 + 1,
        0,
    )
    assert report["cfo_hz"] == pytest.approx(air.cfo * 500e3, rel=0.02)


def test_what_arrived_is_kept_at_its_offsets(tmp_path, rng):
    data = rng.bytes(5000)
    y = sent_samples(tmp_path, data)
    y[:, 6000:9000] = 0
    report, told = receive_samples(tmp_path, y[:, :-3000], status=1)
    assert report["missing"] == [[1000, 2000], [4000, 5000]]
    assert "1000-1999, 4000-4999" in told
    assert (tmp_path / "got").read_bytes() == data[:1000] + bytes(1000) + data[2000:4000] + bytes(
        1000
    )


@pytest.mark.parametrize(
    ("packets", "cause"),
    [
        ([encode_chunk(Chunk(0, 2**60, 2**59, b"x"))], "refused"),
        ([encode_chunk(Chunk(0, 10, 2**40, b"x")), b"other"], "2 packets arrived, but are no"),
        ([encode_chunk(Chunk(0, 1, 0, b"x"))], "checksum is wrong"),
        ([b"other", encode_chunk(Chunk(0, 1, 0, b"x"))], "1 packets of other data were ignored"),
    ],
)
def test_packets_from_the_air_are_not_trusted(tmp_path, packets, cause):
    _, told = receive_samples(tmp_path, transmit(packets), status=1)
    assert cause in told
    assert sum(path.stat().st_size for path in tmp_path.glob("got")) <= 1


def undecodable(kind, rng):
    x, noise = transmit([rng.bytes(500)] * 4, "16x8", "5/6"), reference.complex_normal(rng, 2, 9000)
    return {
        "no samples": x[:, :0],
        "both channels are silent": 0 * x,
        "no preamble": noise,
        "NaN": np.nan * x,
        "channel V is dead": Air(30, pdl_db=200)(x, rng) * [[1], [0.1]],
        "clipping": np.sign(x.real) + 1j * np.sign(x.imag),
        "preambles but no headers": np.hstack([x[:, :210], 0.01 * noise]),
        "4 headers were read but no payload": Air(5)(x, rng),
    }[kind]


@pytest.mark.parametrize(
    "seen",
    [
        "no samples",
        "both channels are silent",
        "no preamble",
        "NaN",
        "channel V is dead",
        "clipping",
        "preambles but no headers",
        "4 headers were read but no payload",
    ],
)
def test_when_nothing_decodes_it_says_what_was_seen(tmp_path, rng, seen):
    (tmp_path / "got").write_text("earlier")
    report, told = receive_samples(tmp_path, undecodable(seen, rng), status=1)
    assert seen in told
    assert (report["frames_ok"], (tmp_path / "got").read_text()) == (0, "earlier")


def test_doubles_read_as_floats_are_not_blamed_on_the_gain(tmp_path, rng):
    data = transmit([rng.bytes(500)] * 20)
    data.T.astype(complex).tofile(tmp_path / "capture.bin")
    told = command("rx", tmp_path / "capture.bin", status=1).stderr
    assert "--format cf64" in told and "lower the gain" not in told
    assert "20 good" in command("rx", tmp_path / "capture.bin", "--format=cf64", status=1).stderr


def test_a_dead_channel_is_named_even_when_the_file_arrives(tmp_path, rng):
    y = Air(25, pdl_db=200)(sent_samples(tmp_path, b"data", "--mode=4x2", "--code-rate=1/2"), rng)
    assert "a channel is dead" in receive_samples(tmp_path, y, status=0)[1]


def test_through_pipes(tmp_path, rng):
    (tmp_path / "sent").write_bytes(rng.bytes(30_000))
    pipe = {"stdout": subprocess.PIPE, "cwd": tmp_path}
    flags = ["--snr", "18", "--cfo", "-20k", "--mixing", "random", "--skew", "-.5", "--echo", "-15"]
    with (
        subprocess.Popen([*PMOD3D, "tx", "sent", "--output", "-"], **pipe) as tx,
        subprocess.Popen(
            [*PMOD3D, "channel", "--seed=0", "-", "--output", "-", *flags], stdin=tx.stdout, **pipe
        ) as air,
    ):
        done = command("rx", "-", "--output", "-", stdin=air.stdout)
    assert done.stdout == (tmp_path / "sent").read_bytes()
    assert (tx.returncode, air.returncode) == (0, 0)


def test_a_recording_carries_its_rates(tmp_path):
    rates = ["--symbol-rate", "100k", "--sample-rate", "450k"]
    command("tx", "-", "--output", "a.sigmf-meta", *rates, input=b"hello", cwd=tmp_path)
    command(
        "channel", "--seed=0", "a.sigmf-data", "--output", "b.sigmf-meta", "--snr=20", cwd=tmp_path
    )
    assert command("rx", "b.sigmf-meta", "--output", "-", cwd=tmp_path).stdout == b"hello"


def test_loopback_uses_the_link(tmp_path, rng):
    (tmp_path / "sent").write_bytes(rng.bytes(50_000))
    flags = ["--snr=16", "--xpd=12", "--pdl=2", "--clock-ppm=80", "--receiver=cascade"]
    command("loopback", "--input", "sent", "--output", "got", *flags, cwd=tmp_path)
    assert (tmp_path / "got").read_bytes() == (tmp_path / "sent").read_bytes()
    uncoded = command(
        "loopback", "--snr=13", "--code-rate=none", "--size=100k", "--report=-", status=1
    )
    assert json.loads(uncoded.stdout)["ber"] == pytest.approx(6.2e-3, rel=0.1)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("tx absent --output kept.sigmf-meta", "absent: No such file"),
        ("tx data --output kept.sigmf-meta --mode 512x1", "impossible"),
        ("tx data --output kept.sigmf-meta --packet-size 20000", "packet size"),
        ("tx data --output kept.sigmf-meta --sample-rate 1G", "2000 samples per symbol"),
        ("tx data --output no/h kept.sigmf-data", "one file or two"),
        ("tx data --output data v.cf32", "also an input"),
        ("tx data --output /dev/full /dev/null", "/dev/full: No space left"),
        ("rx data data data --output kept.sigmf-data", "3 channels"),
        ("rx kept.sigmf-meta --output got", "not valid JSON"),
        ("channel data data --output kept.sigmf-meta --delay -1", "delay"),
        ("loopback --doppler 5", "--rician-k"),
        ("loopback --ideal --cfo 1k", "--cfo"),
    ],
)
def test_a_failed_start_names_the_cause_and_destroys_nothing(tmp_path, words, cause):
    names = ["data", "kept.sigmf-meta", "kept.sigmf-data"]
    for name in names:
        (tmp_path / name).write_text("earlier")
    assert cause in command(*words.split(), status=2, cwd=tmp_path).stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(
        names, "earlier"
    )


def test_a_closed_pipe_is_reported():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*PMOD3D, "tx", "-", "--output", "-"], **pipes) as tx:
        tx.stdout.close()
        _, told = tx.communicate(bytes(100_000))
    assert tx.returncode == 2
    assert told.decode().strip().endswith("the pipe was closed before all output was written")
