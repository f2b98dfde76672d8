"""Files that other programs write. Each is made here by that program, or by another library."""

import contextlib
import gzip
import json
import os
import struct
import tarfile
import threading
import warnings
import wave
import zipfile

import numpy as np
import pmt
import pytest
import sigmf
import soundfile
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.recordings.reader import open_recording
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tools.trials.flowgraphs import source, tag
from tools.trials.reference import complex_normal

COUNT = 75_000


@pytest.fixture
def x(rng, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return (0.1 * complex_normal(rng, 2, COUNT)).astype(np.complex64)


def read(*paths, raw_format=None):
    with open_recording(paths, raw_format) as recording:
        return np.hstack([np.zeros((2, 0), np.complex64), *recording])


def rate_of(*paths):
    with open_recording(paths) as recording:
        return recording.rates.sample_rate


def columns(x):
    return np.ascontiguousarray(np.atleast_2d(x).T).view(np.float32)


def content(path):
    with open(path, "rb") as file:
        return file.read()


def save(path, data):
    with open(path, "wb") as file:
        file.write(data)
    return path


def patch(path, at, layout, value):
    data = bytearray(content(path))
    struct.pack_into(layout, data, at, value)
    save(path, data)


def write_meta(path, samples, detached=False, tags=(), segment=15_000):
    top = gr.top_block()
    sink = blocks.file_meta_sink(
        8, path, 2e6, 1, blocks.GR_FILE_FLOAT, True, segment, pmt.make_dict(), detached
    )
    top.connect(blocks.vector_source_c(samples, tags=list(tags)), sink)
    top.run()
    sink.close()
    return path


def write_sigmf(name, data, captures=(), **fields):
    save(f"{name}.sigmf-data", data)
    fields = {"datatype": "cf32_le", "version": "1.2.0", **fields}
    document = {"global": {f"core:{k}": v for k, v in fields.items()}, "captures": list(captures)}
    return save(f"{name}.sigmf-meta", json.dumps(document).encode())


def write_zip(path, x, method=zipfile.ZIP_DEFLATED):
    write_sigmf("r", x.T.tobytes(), num_channels=2)
    with zipfile.ZipFile(path, "w", method) as archive:
        for name in ("r.sigmf-meta", "r.sigmf-data"):
            archive.write(name, f"r/{name}")
    return path


@pytest.mark.parametrize("container", ["WAV", "WAVEX", "RF64"])
@pytest.mark.parametrize(
    ("subtype", "bits"),
    [("PCM_U8", 8), ("PCM_16", 16), ("PCM_24", 24), ("PCM_32", 25), ("FLOAT", 99), ("DOUBLE", 99)],
)
def test_wav_in_every_depth_as_one_file_or_two(x, container, subtype, bits):
    for name, part in [("h.dat", x[0]), ("v.cf32", x[1]), ("both", x)]:
        soundfile.write(name, columns(part), 250_000, subtype, format=container)
    for paths in (["h.dat", "v.cf32"], ["both"]):
        assert abs(columns(read(*paths)) - columns(x)).max() <= 2.0 ** (2 - bits)
        assert rate_of(*paths) == 250_000


def python_wav(path, x):
    with wave.open(path, "wb") as file:
        file.setparams((2 * len(x), 2, 1_000_000, 0, "NONE", ""))
        file.writeframes(np.round(columns(x) * 2**15).astype("<i2").tobytes())
    return path


def test_chunks_before_and_after_the_samples_are_not_samples(x):
    data = content(python_wav("x.wav", x))
    extra = b"auxi" + struct.pack("<I", 164) + bytes(range(164))
    save("x.wav", data[:36] + extra + data[36:] + b"LIST\4\0\0\0INFO")
    assert np.allclose(read("x.wav"), x, atol=2**-15)


@pytest.mark.parametrize("claimed", [0, 800, 2**31 - 1, 2**32 - 1])
def test_a_wav_whose_size_was_never_put_right_is_read_whole(x, claimed):
    patch(python_wav("x.wav", x), 40, "<I", claimed)
    with pytest.warns(UserWarning, match="reading what is there"):
        assert np.allclose(read("x.wav"), x, atol=2**-15)


def test_format_does_not_override_a_header(x):
    with pytest.warns(UserWarning, match="`format` is ignored"):
        assert np.allclose(read(python_wav("x.wav", x), raw_format="cf32"), x, atol=2**-15)


def test_wav_and_inline_headers_come_through_pipes(x):
    files = [content(python_wav("h.wav", x[:1])), content(write_meta("v.dat", x[1]))]
    patched = files[1].replace(struct.pack(">d", 2e6), struct.pack(">d", 1e6))
    for name, data in zip("hv", [files[0], patched], strict=True):
        os.mkfifo(name)
        threading.Thread(target=save, args=(name, data), daemon=True).start()
    assert np.allclose(read("h", "v"), x, atol=2**-15)


def test_one_raw_file_holds_both_channels(x):
    with pytest.warns(UserWarning, match="H and V interleaved"):
        assert np.array_equal(read(save("both.fc32", x.T.tobytes())), x)


@pytest.mark.parametrize("detached", [False, True])
def test_file_meta_sink_with_tags_that_start_segments(x, detached):
    tags = [tag(0, "rx_freq", 5), tag(100, "note"), tag(100, "other"), tag(39_999, "note")]
    paths = [write_meta("h.dat", x[0], detached, tags), write_meta("v.dat", x[1], detached)]
    assert np.array_equal(read(*paths), x)
    assert rate_of(*paths) == 2e6
    if detached:
        assert np.array_equal(read("h.dat", "h.dat.hdr", "v.dat.hdr"), x)


def test_a_file_meta_sink_that_was_killed_loses_nothing(x):
    for name, samples in zip("hv", x, strict=True):
        at = content(write_meta(name, samples)).rindex(b"\x05bytes\x0b") + 7
        patch(name, at, ">Q", 0)
    assert np.array_equal(read("h", "v"), x)


@pytest.mark.parametrize("offset", [0, 500])
def test_a_header_before_each_capture(x, offset):
    starts, sizes = [0, 7, 66_000], [16, 3, 70_000]
    parts = np.split(x.T, starts[1:])
    data = b"".join(
        b"\xff" * size + part.tobytes() for size, part in zip(sizes, parts, strict=True)
    )
    captures = [
        {"core:sample_start": start + offset, "core:header_bytes": size}
        for start, size in zip(starts, sizes, strict=True)
    ]
    path = write_sigmf(
        "r", data + b"end", captures, num_channels=2, offset=offset, trailing_bytes=3
    )
    assert np.array_equal(read(path), x)


def test_offsets_align_two_recordings(x):
    h = write_sigmf("h", x[0, 70_000:].tobytes(), offset=1_070_000)
    v = write_sigmf("v", x[1].tobytes(), offset=1_000_000)
    assert np.array_equal(read(h, v), x * [np.arange(COUNT) >= 70_000, np.ones(COUNT)])


def test_offsets_of_unrelated_counters_are_ignored(x):
    paths = [write_sigmf("h", x[0].tobytes()), write_sigmf("v", x[1].tobytes(), offset=2**60)]
    with pytest.warns(UserWarning, match="never overlap"):
        assert np.array_equal(read(*paths), x)


def test_metadata_only_counts_only_without_a_dataset(x):
    path = write_sigmf("r", x.T.tobytes(), num_channels=2, metadata_only=True)
    assert np.array_equal(read(path), x)
    os.remove("r.sigmf-data")
    with pytest.raises(ValueError, match="metadata_only"):
        read(path)


@pytest.mark.parametrize("name", ["r.sigmf.zip", "download"])
@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_zip_by_any_name(x, name, method):
    assert np.array_equal(read(write_zip(name, x, method)), x)


def test_a_tar_by_any_name(x):
    write_sigmf("r", x.T.tobytes(), num_channels=2)
    with tarfile.open("capture.tgz", "w:gz") as archive:
        archive.add("r.sigmf-meta")
        archive.add("r.sigmf-data")
    assert np.array_equal(read("capture.tgz"), x)


def zip_that_claims(x, size):
    write_zip("r.sigmf.zip", np.zeros((2, 1_000_000), np.complex64))
    patch("r.sigmf.zip", content("r.sigmf.zip").rindex(b"PK\1\2") + 24, "<I", size)
    return "r.sigmf.zip"


def patched(make, marker, shift, layout, value):
    def made(x):
        path = make(x)
        patch(path, content(path).index(marker) + shift, layout, value)
        return path

    return made


def rf64(x):
    soundfile.write("x.rf64", columns(x), 48_000, "PCM_16", format="RF64")
    return "x.rf64"


def audio(x, *settings):
    soundfile.write("x.wav", x, 48_000, *settings)
    return "x.wav"


def plain_wav(x):
    return python_wav("x.wav", x)


def inline(x):
    return write_meta("x.dat", x[0])


def huge_header(x):
    return write_sigmf("r", b"", [{"core:header_bytes": 2**55}], num_channels=2)


REFUSED = {
    "more than the 1600 bytes it says": lambda x: zip_that_claims(x, 1600),
    "more than the 1601 bytes it says": lambda x: zip_that_claims(x, 1601),
    "r.sigmf-data claims an absurd size": lambda x: zip_that_claims(x, 2**32 - 2),
    "not packed by deflate": lambda x: write_zip("r.sigmf.zip", x, zipfile.ZIP_BZIP2),
    "zip file that is cut short": lambda x: save("r.zip", content(write_zip("z", x))[:5000]),
    "WAV header claims an absurd size": patched(rf64, b"ds64", 16, "<Q", 2**62),
    "Too many channels": patched(plain_wav, b"fmt ", 10, "<H", 65535),
    "says 6 channels": lambda x: audio(np.zeros((9, 6))),
    "says 1 channel,": lambda x: audio(np.zeros(9)),
    "compressed or big-endian": lambda x: audio(np.zeros((9, 2)), "ULAW"),
    "file_meta_sink header claims an absurd size": patched(inline, b"bytes", 6, ">Q", 2**63),
    "header claims an absurd": patched(inline, b"strt", 5, ">Q", 2**40),
    "found 134217728 channels": patched(inline, b"size", 5, ">I", 2**30),
    "not complex I/Q": patched(inline, b"size", 5, ">I", 4),
    "unknown type": patched(inline, b"type", 5, ">I", 77),
    "found 1000000000000 channels": lambda x: write_sigmf("r", b"", num_channels=10**12),
    "core:header_bytes claims an absurd size": huge_header,
    "it is compressed": lambda x: save("h.cf32.gz", gzip.compress(x.tobytes())),
    "must end in .sigmf-meta": lambda x: save("r.json", content(write_sigmf("r", b""))),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_true_or_read_is_refused_by_name(x, cause):
    path = REFUSED[cause](x)
    with pytest.raises(ValueError, match=cause) as error:
        read(path)
    assert path in str(error.value)


EXTREMES = [b"\0", b"\xff", b"\0" * 4, b"\xff" * 4, b"\xff\xff\xff\x7f", b"\xff" * 8, b"\x7f" * 8]
EDITS = st.lists(
    st.tuples(st.integers(-220, 420), st.sampled_from(EXTREMES) | st.binary(max_size=8)), max_size=4
)
SEEDS = {
    "wav": plain_wav,
    "rf64": rf64,
    "float": lambda x: audio(columns(x), "FLOAT", None, "WAVEX"),
    "inline": lambda x: write_meta("x.dat", x[0], segment=4),
    "zip": lambda x: write_zip("x.zip", x),
}


@pytest.mark.parametrize("kind", SEEDS)
def test_fuzzed_files_are_read_or_refused_and_never_grow(x, kind, capfd):
    seed = content(SEEDS[kind](x[:, :20]))

    @settings(
        max_examples=int(os.environ.get("PMOD3D_FUZZ_EXAMPLES", 200)),
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(EDITS, st.none() | st.integers(0, len(seed)))
    def check(edits, cut):
        data = bytearray(seed)
        for at, value in edits:
            data[at % len(seed) : at % len(seed) + len(value)] = value
        paths = [save("fuzzed", data[:cut])] * (2 if kind == "inline" else 1)
        with warnings.catch_warnings(), contextlib.suppress(ValueError, FileNotFoundError):
            warnings.simplefilter("ignore", UserWarning)
            assert read(*paths).shape[1] <= len(data)

    check()
    assert capfd.readouterr().err == ""


def test_a_recording_starts_a_capture_at_each_jump_in_the_radios_time(x):
    def time_tag(offset, index):
        made = tag(offset, "rx_time")
        made.value = pmt.make_tuple(pmt.from_uint64(1_800_000_000), pmt.from_double(index / 2e7))
        return made

    tags = [time_tag(0, 50), time_tag(900, 950), time_tag(1000, 1051), time_tag(30_000, 99_050)]
    top, sink = gr.top_block(), pmod3d.sigmf_sink("r", 2e7, 1e9)
    for port in (0, 1):
        top.connect(source(x[port], tags), (sink, port))
    top.run()
    recording = sigmf.sigmffile.fromfile("r.sigmf-meta")
    recording.validate()
    captures = recording.get_captures()
    assert [(c["core:sample_start"], c.get("core:global_index")) for c in captures] == [
        (0, None),
        (1000, 1001),
        (30_000, 99_000),
    ]
    assert {capture["core:frequency"] for capture in captures} == {1e9}
    with_silence = np.insert(x, [1000] + [30_000] * 68_999, 0, axis=1)
    assert np.array_equal(read("r.sigmf-meta"), with_silence)
