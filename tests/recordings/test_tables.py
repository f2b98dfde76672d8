"""Arrays and tables as NumPy, MATLAB and spreadsheets save them, and the forms that are written."""

import json
import os
import pickle
import struct
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
import soundfile
from gnuradio import pmod3d
from gnuradio.pmod3d import arrays
from gnuradio.pmod3d.cli import main
from gnuradio.pmod3d.recordings.metadata import Rates
from gnuradio.pmod3d.recordings.writer import create_recording
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import loadmat, savemat

from tools.trials.flowgraphs import command
from tools.trials.reference import complex_normal

pytestmark = pytest.mark.filterwarnings("ignore:reading")


@pytest.fixture
def x(rng, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return (0.1 * complex_normal(rng, 300, 2)).astype(np.complex64)


def save_mat73(path, **variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            parts = np.dtype([("real", float), ("imag", float)])
            is_complex = np.iscomplexobj(values)
            file[name] = (
                np.ascontiguousarray(values.T, complex).view(parts) if is_complex else values
            )
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


SAVERS = {
    "npy": np.save,
    "mat": lambda path, values: savemat(path, {"rx": values}, do_compression=True),
    "v4.mat": lambda path, values: savemat(path, {"rx": values}, format="4"),
    "v73.mat": lambda path, values: save_mat73(path, rx=values),
    "csv": lambda path, values: np.savetxt(path, values, delimiter=","),
}


@pytest.mark.parametrize("suffix", SAVERS)
def test_either_orientation_complex_or_real_in_one_file_or_two(x, suffix):
    h, v = (np.ascontiguousarray(channel)[:, None] for channel in x.T)
    for parts in ([x], [x.view(np.float32).T], [h.T, v.view(np.float32)]):
        paths = [f"{k}.{suffix}" for k in range(len(parts))]
        for path, part in zip(paths, parts, strict=True):
            SAVERS[suffix](path, part)
        assert np.array_equal(arrays.read(paths), x)


def test_a_container_is_known_under_any_name_and_through_a_pipe(x):
    sent = arrays.transmit([b"hello"])
    for suffix in ("npy", "mat", "csv"):
        SAVERS[suffix](f"x.{suffix}", sent)
        os.replace(f"x.{suffix}", "x.cf32")
        assert np.array_equal(arrays.read("x.cf32"), sent)
        assert "1 good" in command("rx", "-", input=Path("x.cf32").read_bytes(), status=1).stderr


def test_matlab_variables_are_chosen_by_name(x):
    savemat(
        "x.mat", {"rx_v": x[:, 1], "rx_h": x[:, 0], "t": np.arange(300), "Fs": 2e6, "note": "hi"}
    )
    assert np.array_equal(arrays.read("x.mat"), x) and arrays.rates("x.mat") == {"sample_rate": 2e6}
    savemat("x.mat", {"a": x, "b": x})
    with pytest.raises(ValueError, match=r"`variable`.* It has: a \(300, 2\), b"):
        arrays.read("x.mat")


def test_a_capture_is_found_among_other_variables(x):
    h, v = x.T
    beside = {"position": [1.0, 2.0, 0.5], "H": np.eye(2) * 1j, "t": np.arange(300), "fs": 1e6}
    cells = np.empty(2, object)
    cells[:] = h, v
    savemat("struct.mat", {"capture": {"iq": x, "Fs": 2e6, "place": {"name": "roof"}}, **beside})
    savemat("numbered.mat", {"ant10": v, "ant9": h, **beside})
    savemat("cells.mat", {"rx": cells, **beside})
    save_mat73("struct73.mat", **{"capture/iq": x, "capture/fs": 2e6})
    np.savez_compressed("pair.npz", v=v, h=h, settings={"gain": 3}, **beside)
    np.savez("unnamed.npz", h, v)
    for name in os.listdir():
        assert np.array_equal(arrays.read(name), x), name
    assert arrays.rates("struct.mat") == arrays.rates("struct73.mat") == {"sample_rate": 2e6}


def test_variable_chooses_where_there_is_doubt(x):
    sent = arrays.transmit([b"hello"])
    savemat("x.mat", {"run": {"iq": sent}, "noise": x, "left": x[:, 0], "right": x[:, 1]})
    assert np.array_equal(arrays.read("x.mat", variable=["right", "left"]), x[:, ::-1])
    assert "say with --variable" in command("rx", "x.mat", status=2).stderr
    assert "1 good" in command("rx", "x.mat", "--variable", "run.iq", status=1).stderr
    with pytest.raises(ValueError, match="no variable 'iq'. It has: run.iq"):
        arrays.read("x.mat", variable="iq")


@pytest.mark.parametrize("suffix", ["npy", "mat", "csv"])
def test_large_counts_get_one_scale_for_h_and_v(x, suffix):
    x[:, 1] /= 1000
    counts = (x.view(np.float32) * 2.0**31).round().astype(float)
    SAVERS[suffix](f"h.{suffix}", counts[:, :2])
    SAVERS[suffix](f"v.{suffix}", counts[:, 2:])
    assert np.allclose(arrays.read([f"h.{suffix}", f"v.{suffix}"]), x, atol=1e-9)


def test_large_counts_are_received_from_an_array():
    assert arrays.receive(arrays.transmit([b"hello"]) * 2.0**31)[0].data == b"hello"


@pytest.mark.parametrize("level", [0.01, 1])
@pytest.mark.parametrize("name", ["cf64", "ci16", "ci8", "cu8"])
def test_raw_samples_in_another_format_get_the_right_advice(x, name, level):
    air = arrays.channel(arrays.transmit([bytes(500)] * 2), snr_db=20, seed=1)
    arrays.write([f"h.{name}", f"v.{name}"], air * (level if name in ("cf64", "ci16") else 1))
    for channel in "hv":
        os.rename(f"{channel}.{name}", f"{channel}.dat")
    with pytest.raises(ValueError, match=f"look like {name}"):
        arrays.read(["h.dat", "v.dat"])
    if level == 1:
        told = command("rx", "h.dat", "v.dat", status=1).stderr
        assert f"give --format {name}" in told and "silent" not in told


@pytest.mark.parametrize("name", ["photo.jpg", "notes", "data.npy"])
@pytest.mark.parametrize("words", ["tx -o {} other", "channel in.npy -o {}", "pattern -o {}"])
def test_no_command_takes_another_file_for_its_second_output(x, rng, name, words):
    arrays.write("in.npy", x)
    np.save("data.npy", rng.random((50, 7)))
    content = Path("data.npy").read_bytes() if name == "data.npy" else rng.bytes(20000)
    for each in (name, "other", "first"):
        Path(each).write_bytes(content)
    for first in ("sent.npy", "first"):
        assert main(words.format(f"{first} {name}").split()) == 2
        assert Path(name).read_bytes() == content and not os.path.exists("sent.npy")


@pytest.mark.parametrize("suffix", ["npy", "wav", "mat", "ci16", "dat"])
def test_an_earlier_pair_is_replaced(x, suffix):
    for samples in (x, x[:100] / 2):
        arrays.write([f"h.{suffix}", f"v.{suffix}"], samples)
    assert np.allclose(arrays.read([f"h.{suffix}", f"v.{suffix}"]), samples, atol=1e-4)


@pytest.mark.parametrize(("frames", "form"), [(2**28 - 7, "WAV"), (2**28 + 5, "RF64")])
def test_a_wav_file_over_4_gb_is_rf64(x, frames, form):
    """The middle of the file is a hole, which takes no room on the disk."""
    files = []

    def open_file(name):
        files.append(open(name, "wb"))  # noqa: SIM115
        return files[-1]

    with create_recording(["x.wav"], Rates(16e6), open_file) as write:
        files[0].seek((frames - len(x)) * 16, os.SEEK_CUR)
        write(*x.T)
    info = soundfile.info("x.wav")
    assert (info.format, info.frames, info.samplerate) == (form, frames, 16_000_000)
    assert np.array_equal(soundfile.read("x.wav", start=-len(x), dtype="f4")[0].view("c8"), x)
    assert arrays.rates("x.wav") == {"sample_rate": 16e6}


ROWS = [[1.5, -2.25, 3, 4], [0.5, 6, -7, 8.125]] * 3
TEXTS = {
    "semicolons": "\ufeffMy capture\r\n\r\n" + "1,5;-2,25;3;4;\r\n0,5;6;−7;8,125;\r\n;;;;\r\n" * 3,
    "quoted": '"1,5","-2,25","3","4"\n"0,5","6","-7","8,125"\n' * 3,
    "spaces": "# by savetxt\n" + "  1.5  -2.25 3 4\n 0.5 6 -7   8.125\n" * 3,
    "matlab": "1.5 - 2.25i,3+4i\r0.5+6i,-7+8.125i\r" * 3,
    "pandas": ",0,1,2,3\n" + "".join(f"{k},{str(row)[1:-1]}\n" for k, row in enumerate(ROWS)),
    "pandas without its index": "0,1\n" + "(1.5-2.25j),(3+4j)\n(0.5+6j),(-7+8.125j)\n" * 3,
    "named": "time (s)\tV re\tH re\tV im\tH im\n"
    + "0\t3\t1.5\t4\t-2.25\n1\t-7\t0.5\t8.125\t6\n" * 3,
}


@pytest.mark.filterwarnings("ignore:the column")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", TEXTS)
def test_text_as_it_is_really_saved(x, name, encoding):
    Path("x.dat").write_bytes(
        TEXTS[name].removeprefix("\ufeff" * (encoding != "utf-8")).encode(encoding)
    )
    assert arrays.read("x.dat").view(np.float32).tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('"1,024",12,13,14\n' * 5, "line 1: '1,024' is ambiguous"),
        ("1.024;12;13;14\n" * 5, "is ambiguous"),
        ("1,2,3,4\n" * 5 + "1,2,#N/A,4\n", "line 6: '#N/A' is not a number"),
        ("1,(2.5),3,4\n" * 5, r"line 1: '\(2.5\)' is not a number"),
        ("1,2,3,4,note\n" * 5, "line 1: 'note' is not a number"),
        ("1,2,3,4\n" * 5 + "1,2,3\n", "line 6: it has 3 cells"),
        ("1,2,3,4,5\n" * 9, r"the shape \(9, 5\)"),
        ("h_mag,h_phase,v_mag,v_phase\n" + "1,2,3,4\n" * 5, "the column 'h_mag' is polar"),
        ("Dear reader,\nthis is a letter.\n", "holds no table of numbers"),
    ],
)
def test_text_that_could_be_misread_is_refused(x, text, cause):
    Path("x.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        arrays.read("x.csv")


def test_whole_numbers_that_count_up_are_samples(x):
    Path("x.csv").write_text("0,1,2,3\n" * 6)
    assert arrays.read("x.csv").tolist() == [[1j, 2 + 3j]] * 6


class Trap:
    def __reduce__(self):
        return os.mkdir, ("sprung",)


def test_no_pickle_is_loaded(x):
    np.save("a.npy", np.array([Trap()] * 4, object))
    for name in ("b.npy", "c.dat"):
        Path(name).write_bytes(pickle.dumps(Trap()))
    for read in (arrays.read, pmod3d.read_constellation):
        for name in ("a.npy", "b.npy", "c.dat"):
            with pytest.raises(ValueError, match=name):
                read(name)
    assert not os.path.exists("sprung")


def test_a_size_that_is_only_claimed_is_refused(x):
    np.save("x.npy", x)
    Path("x.npy").write_bytes(
        Path("x.npy").read_bytes().replace(b"(300, 2), }        ", b"(30000000000, 2), }")
    )
    with h5py.File("x.mat", "w") as file:
        file.create_dataset("rx", (10**11, 4), float, chunks=True)
    for name, cause in [("x.npy", "cut short"), ("x.mat", "too many to load")]:
        with pytest.raises(ValueError, match=cause):
            arrays.read(name)


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["npy", "mat"]), st.lists(st.tuples(st.integers(6, 200), st.integers(0, 255)))
)
def test_a_damaged_file_is_read_or_refused(x, suffix, changes):
    (np.save if suffix == "npy" else lambda p, v: savemat(p, {"rx": v}))(f"x.{suffix}", x)
    content = bytearray(Path(f"x.{suffix}").read_bytes())
    for place, value in changes:
        content[place] = value
    Path(f"x.{suffix}").write_bytes(content)
    try:
        assert arrays.read(f"x.{suffix}").shape[1] == 2
    except ValueError as error:
        assert f"x.{suffix}" in str(error)


@pytest.mark.parametrize(("bits", "kind"), [(16, "<i2"), (24, "<i4")])
def test_sdrangel(x, bits, kind):
    for name, channel in zip("hv", x.T, strict=True):
        header = struct.pack("<IQQII", 2_000_000, 435_000_000, 1_700_000_000, bits, 0)
        counts = np.round(channel.copy().view(np.float32) * 2 ** (bits - 1)).astype(kind)
        Path(name).write_bytes(header + struct.pack("<I", zlib.crc32(header)) + counts.tobytes())
    assert np.allclose(arrays.read(["h", "v"]), x, atol=2.0 ** (1 - bits))
    assert arrays.rates(["h", "v"]) == {"sample_rate": 2e6}


@pytest.mark.parametrize("mark", [b"RF64", b"BW64"])
@pytest.mark.parametrize("padding", [b"", b"\0"])
def test_a_long_wav_with_an_odd_chunk(x, mark, padding):
    soundfile.write("x.wav", x.view(np.float32), 1_000_000, "FLOAT", format="RF64")
    before, data, after = Path("x.wav").read_bytes().partition(b"data")
    Path("x.wav").write_bytes(mark + before[4:] + b"auxi\3\0\0\0abc" + padding + data + after)
    assert np.array_equal(arrays.read("x.wav"), x)


def test_a_collection_with_paths_whose_channels_lost_different_samples(x):
    os.mkdir("parts")
    for name, channel, (first, end) in zip("hv", x.T, [(100, 130), (50, 60)], strict=True):
        np.delete(channel, slice(first, end)).tofile(f"parts/{name}.sigmf-data")
        captures = [
            {"core:sample_start": a, "core:global_index": b}
            for a, b in [(0, 1000), (first, 1000 + end)]
        ]
        meta = {"global": {"core:datatype": "cf32_le"}, "captures": captures}
        Path(f"parts/{name}.sigmf-meta").write_text(json.dumps(meta))
        channel[first:end] = 0
    streams = [{"name": "parts/h"}, {"name": "./parts/v"}]
    Path("x.sigmf-collection").write_text(json.dumps({"collection": {"core:streams": streams}}))
    assert np.array_equal(arrays.read("x.sigmf-collection"), x)


def raw(kind, scale, zero=0):
    return lambda path: ((np.fromfile(path, kind).astype(float) - zero) / scale).view(complex)


LOADERS = {
    "npy": (np.load, 0),
    "mat": (lambda path: loadmat(path)["samples"], 0),
    "wav": (lambda path: soundfile.read(path)[0].view(complex), 0),
    "cf64": (raw("<f8", 1), 0),
    "ci16": (raw("<i2", 32768), 2**-15),
    "sc16q11": (raw("<i2", 2048), 2**-11),
    "cu8": (raw("u1", 128, 128), 2**-7),
}


@pytest.mark.parametrize("suffix", LOADERS)
def test_an_output_is_what_its_suffix_says(x, suffix):
    load, step = LOADERS[suffix]
    arrays.write(f"x.{suffix}", x)
    arrays.write([f"h.{suffix}", f"v.{suffix}"], x)
    assert np.abs(load(f"x.{suffix}").reshape(-1, 2) - x).max() <= step
    assert np.abs(load(f"v.{suffix}").ravel() - x[:, 1]).max() <= step
    assert np.abs(arrays.read([f"h.{suffix}", f"v.{suffix}"]) - x).max() <= step


@pytest.mark.parametrize("suffix", ["csv", "sdriq", "npz", "flac", "sigmf"])
def test_or_is_refused(x, suffix):
    with pytest.raises(ValueError, match="would not be what its name says"):
        arrays.write([f"h.{suffix}", f"v.{suffix}"], x)
    assert not os.listdir()


def test_rx_looks_at_a_recording_logs_its_frames_and_agrees_with_tx(sent):
    Path("sent").write_bytes(sent + b"a short last packet")
    told = command("tx", "sent", "--for-snr", 10, "--output", "air.npy").stderr
    said = command("rx", "air.npy", "--log", "log.csv").stderr
    assert told.partition(", for 10 dB")[0] in said and "for the short last packet" in told
    assert "saved   nothing" in said
    assert Path("log.csv").read_text().count("pmod3d-frames") == 21
