import io
import json
import tarfile

import numpy as np
import pytest
import sigmf
from gnuradio.pmod3d.recordings.metadata import Rates, read_collection, read_metadata
from gnuradio.pmod3d.recordings.reader import open_recording
from gnuradio.pmod3d.recordings.writer import create_recording
from hypothesis import given
from hypothesis import strategies as st

from tools.trials.reference import complex_normal

COUNT = 75_000
FIELDS = {"core:datatype": "cf32_le", "core:num_channels": 2, "core:sample_rate": 2e6}


@pytest.fixture
def x(rng):
    return (0.1 * complex_normal(rng, 2, COUNT)).astype(np.complex64)


def read(*paths, raw_format=None):
    with open_recording([str(path) for path in paths], raw_format) as recording:
        return np.hstack(list(recording))


def by_library(base, data, **changes):
    """Writes a recording with the sigmf package."""
    data.tofile(base.with_suffix(".sigmf-data"))
    fields = FIELDS | {f"core:{key}": value for key, value in changes.items()}
    made = sigmf.SigMFFile(data_file=base.with_suffix(".sigmf-data"), global_info=fields)
    made.add_capture(0)
    made.tofile(base.with_suffix(".sigmf-meta"))
    return made


def test_the_library_reads_what_is_written(tmp_path, x):
    with create_recording([str(tmp_path / "a.sigmf-meta")], Rates(1e6, 5e5, 2.45e9)) as write:
        write(*x[:, :100])
        write(*x[:, 100:])
    theirs = sigmf.fromfile(str(tmp_path / "a.sigmf-meta"))
    theirs.validate()
    assert np.array_equal(theirs.read_samples().reshape(-1, 2).T, x)
    assert theirs.get_captures()[0]["core:frequency"] == 2.45e9


@pytest.mark.parametrize(
    ("datatype", "dtype", "scale", "zero"),
    [
        ("cf32_le", "<f4", 1, 0),
        ("cf64_be", ">f8", 1, 0),
        ("ci16_le", "<i2", 32768, 0),
        ("ci8", "i1", 128, 0),
        ("cu8", "u1", 128, 128),
    ],
)
def test_each_datatype_is_scaled(tmp_path, x, datatype, dtype, scale, zero):
    stored = (x.T.copy().view(np.float32) * scale + zero).astype(dtype)
    wanted = ((stored.astype(float) - zero) / scale).view(complex).T
    by_library(tmp_path / "a", stored, datatype=datatype)
    for name in ("a.sigmf-meta", "a.sigmf-data", "a"):
        assert np.array_equal(read(tmp_path / name), wanted)
    assert np.array_equal(read(*tmp_path.glob("a.sigmf-*")), wanted)
    if datatype != "cf64_be":
        raw = datatype.removesuffix("_le")
        for suffix, given_format in [(raw, None), ("dat", raw)]:
            paths = [tmp_path / f"{name}.{suffix}" for name in "hv"]
            for path, columns in zip(paths, np.split(stored, 2, axis=1), strict=True):
                columns.tofile(path)
            assert np.array_equal(read(*paths, raw_format=given_format), wanted)


def test_archives_and_collections(tmp_path, x):
    by_library(tmp_path / "both", x.T).archive(str(tmp_path / "packed.sigmf"))
    assert np.array_equal(read(tmp_path / "packed.sigmf"), x)

    # The collection's order counts, not the alphabet's.
    for name, branch in zip("za", x, strict=True):
        by_library(tmp_path / name, branch, num_channels=1, collection="pair")
    names = ["z.sigmf-meta", "a.sigmf-meta"]
    sigmf.SigMFCollection(names, base_path=tmp_path).tofile(tmp_path / "pair")
    with tarfile.open(tmp_path / "pair.sigmf.gz", "w:gz") as archive:
        for path in [*tmp_path.glob("?.sigmf-*"), tmp_path / "pair.sigmf-collection"]:
            archive.add(path, f"{path.stem}/{path.name}")
    for given_names in (["pair.sigmf-collection"], ["a.sigmf-data"], names, ["pair.sigmf.gz"]):
        assert np.array_equal(read(*(tmp_path / name for name in given_names)), x)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_metadata_as_editors_save_it(tmp_path, x, encoding):
    x.T.tofile(tmp_path / "a.sigmf-data")
    text = json.dumps({"global": FIELDS | {"core:author": "Zoë"}}, indent=1, ensure_ascii=False)
    (tmp_path / "a.sigmf-meta").write_text(text, encoding, newline="\r\n")
    assert np.array_equal(read(tmp_path / "a.sigmf-meta"), x)


def test_a_dataset_with_a_header_and_a_trailer(tmp_path, x):
    (tmp_path / "capture.bin").write_bytes(b"head!" + x.T.tobytes() + bytes(48))
    fields = FIELDS | {"core:dataset": "capture.bin", "core:trailing_bytes": 48}
    document = {"global": fields, "captures": [{"core:header_bytes": 5}]}
    (tmp_path / "a.sigmf-meta").write_text(json.dumps(document))
    assert np.array_equal(read(tmp_path / "a.sigmf-meta"), x)


def test_cut_recordings_are_read_as_far_as_they_go(tmp_path, x):
    (tmp_path / "h.cf32").write_bytes(x[0].tobytes())
    (tmp_path / "v.cf32").write_bytes(x[1].tobytes()[:-13])
    with pytest.warns(UserWarning, match="middle of a sample|differ in length"):
        h, v = read(tmp_path / "h.cf32", tmp_path / "v.cf32")
    assert np.array_equal(h, x[0])
    assert np.array_equal(v, [*x[1, :-2], 0, 0])

    by_library(tmp_path / "a", x.T)
    with tarfile.open(tmp_path / "a.sigmf", "w") as archive:
        for name in ("a.sigmf-meta", "a.sigmf-data"):
            archive.add(tmp_path / name, name)
    (tmp_path / "a.sigmf").write_bytes((tmp_path / "a.sigmf").read_bytes()[:300_000])
    with pytest.warns(UserWarning, match="cut short|middle of a sample"):
        got = read(tmp_path / "a.sigmf")
    assert got.shape[1] > 18_300 and np.array_equal(got, x[:, : got.shape[1]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"core:num_channels": 1}, "one channel"),
        ({"core:num_channels": 4}, "4 channels"),
        ({"core:num_channels": "two"}, "core:num_channels"),
        ({"core:datatype": "rf32_le"}, "real"),
        ({"core:datatype": "ci12"}, "unknown sample format 'ci12'"),
        ({"core:datatype": None}, "no core:datatype"),
        ({"core:sample_rate": float("nan")}, "core:sample_rate"),
        ({"core:dataset": "../secret"}, "same folder"),
        ({"core:extensions": [{"name": "packed", "optional": False}]}, "extension 'packed'"),
        ("{'global': 1", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "global"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_broken_metadata_is_named(tmp_path, change, cause):
    text = change if isinstance(change, str) else json.dumps({"global": FIELDS | change})
    (tmp_path / "a.sigmf-meta").write_text(text)
    (tmp_path / "a.sigmf-data").touch()
    with pytest.raises(ValueError, match=f"a.sigmf-meta.*{cause}"):
        read(tmp_path / "a.sigmf-meta")


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2)
    | st.dictionaries(st.sampled_from(["name", "optional"]), inner),
    max_leaves=4,
)
KEYS = [
    "num_channels",
    "sample_rate",
    "dataset",
    "collection",
    "trailing_bytes",
    "extensions",
    "streams",
]


@given(st.sampled_from(KEYS), ANY_JSON, ANY_JSON)
def test_any_metadata_is_read_or_refused(key, value, captures):
    fields = FIELDS | {f"core:{key}": value}
    text = json.dumps({"global": fields, "collection": fields, "captures": captures}).encode()
    for parse in (read_metadata, read_collection):
        try:
            assert parse(io.BytesIO(text).read) is not None
        except ValueError as error:
            assert "core:" in str(error) or "captures" in str(error) or "extension" in str(error)
