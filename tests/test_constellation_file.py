from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.cli import main
from gnuradio.pmod3d.constellation_file import file_names
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from support.patterns import rows_of

CLEAN = "h_re,h_im,v_re,v_im\n1.5,0,0,0.5\n-1.5,0,0,0\n0,0.5,2,0\n0,0,-1,-0.5\n"
POINTS = np.array([[1.5, 0.5j], [-1.5, 0], [0.5j, 2], [0, -1 - 0.5j]])
ANGLES = "theta,phi\n0,0\n1.9106,0\n1.9106,2.0944\n1.9106,4.1888\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content, **options):
        (tmp_path / "own.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return pmod3d.read_constellation("own.csv", **options)

    return read


@pytest.mark.filterwarnings("ignore:.*'note' is ignored")
@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r") + "\x1a",
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", '","').replace("\n", '"\n"').replace(".", ",").join('""'),
        "Größe 4;;;\n\n".encode("cp1252") + CLEAN.replace("\n", ",,\n").encode() + b",,,,,\n\n",
        "# " + CLEAN.replace(",", "  ").replace("-", "−").replace("0.5", "5E-01"),
        CLEAN.replace("h_re,h_im,v_re,v_im", " H re , H_IM,V-re,v_im ").replace(",0,", ", 0 ,"),
        "0,1,2,3\n" + CLEAN.partition("\n")[2],
        ",0,1,2,3\n0,1.5,0,0,0.5\n1,-1.5,0,0,0\n2,0,0.5,2,0\n3,0,0,-1,-0.5\n",
        ",h,v\n0,(1.5+0j),0.5j\n1,(-1.5+0j),0j\n2,0.5j,(2+0j)\n3,0j,(-1-0.5j)\n",
        "note,v_im,v_re,h_im,h_re,label\nx,0,2,0.5,0,10\n,0.5,0,0,1.5,0\n,-0.5,-1,0,0,11\n,0,0,0,-1.5,1",
    ],
)
def test_points_read_as_spreadsheets_save_them(read, content):
    assert np.allclose(read(content).points(), POINTS / np.sqrt(2.5625))


@pytest.mark.parametrize("labels", [("1.000e+00", "0.000e+00"), ("2", "1"), ("0b1", "0b0")])
def test_a_column_of_labels_puts_the_rows_in_order(read, labels):
    c = read("label,theta,phi\n{},2,0\n{},1,0\n".format(*labels))
    assert c.angles()[0] == pytest.approx([1, 2])


def test_angles_take_their_phases_from_outside(read):
    c = read("theta,phi,offset\n0,0,\n3.1416,1,0.25\n", N=4)
    wanted = pmod3d.constellation.from_angles([0, np.pi], [0, 1], 4, [0, 0.25])
    assert np.allclose(c.points(), wanted.points())
    assert read(ANGLES).mode() == "4x8"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "1,1,1,1\n", "line 6: the table ends after 5 rows"),
        (CLEAN.replace("\n", "\nV,V,V,V\n", 1), "line 2: 'V' is not a number, under h_re"),
        (CLEAN + "Saved on Monday\n", "line 6: 'Saved on Monday' is not a number"),
        ("h_re,h_im,v_re,v_im\n", "line 1: the table ends after 0 rows"),
        (CLEAN.replace("0,0,-1,-0.5", "-1.5,0,0,0"), "line 5: it repeats the point of line 3"),
        (CLEAN.replace("2", "NaN"), "line 4: v_re must be a finite number, not 'NaN'"),
        (CLEAN.replace("2", "1e999"), "line 4: v_re must be a finite number"),
        (CLEAN.replace("-1.5", "#NUM!"), "line 3: '#NUM!' is not a number, under h_re"),
        (CLEAN.replace(",2,0", ",2"), "line 4: a number is missing, under v_im"),
        (CLEAN.replace(".", ","), "line 2: it has more cells than the header"),
        (CLEAN.replace(",2,", ',"2,000",'), "line 4: '2,000' is ambiguous"),
        (CLEAN.replace("v_im", "v_im,h_re"), "line 1: two columns are called h_re"),
        ("label,theta,phi\n0,0,0\n1,1,0\n20,2,0\n3,3,0", "line 4: label 20 is not one of the 4"),
        ("label,theta,phi\n0,0,0\n,1,0", "line 3: label must be a whole number"),
        ("a,b,c,d\n" + CLEAN.partition("\n")[2], "line 1: its header is none of h_re"),
        ("0,0,0\n1.9,0,0.5\n1.9,2.1,0\n1.9,4.2,0\n", "line 1: its vector has the length 0,"),
        ("0,1,0,0\n1,-1,0,0\n2,0,1,0\n3,0,-1,0\n", "its column 1 counts the rows"),
        ("", "no header was found"),
        (b"PK\3\4\0\0", "Save its sheet as CSV"),
        ("theta,phi\n0,0\n109.47,0\n", "line 3: theta must be 0 to pi radians, not 109.47"),
        ("theta,phi\n0,0\n1.9,120\n", "line 3: phi is 120, which looks like degrees"),
        ("theta,phi,radius\n0,0,1\n3,0,1.5\n", "radius differs between the states"),
        ("h,v,probability\n1,0,0.3\n0,1,0.7\n", "all symbols are equally likely"),
        ("h,v,map\n1,0,1\n0,1,0\n", "map could be the labels"),
        (",h,v\n1,1,0\n0,0,1\n", "the column without a name could be the labels"),
        ("h,v,label,gray\n1,0,1,0\n0,1,0,1\n", "label and gray give different labels"),
        ("theta,phi,offsets\n0,0,0\n1,0,1\n", "line 1: the column offsets must be called offset"),
        ("theta,phi,offset\n1,0,0\n1,0,0.78539816\n", "line 3: it repeats the point of line 2"),
    ],
)
def test_a_fault_is_named_with_its_line(read, content, cause):
    with pytest.raises(ValueError, match="^own.csv, line") as caught:
        read(content)
    assert cause in str(caught.value)


@given(st.text('019.,;-e"\n\t #\0é', max_size=60), st.sampled_from([CLEAN, ANGLES]))
def test_no_text_gives_anything_but_points_or_a_named_fault(tmp_path_factory, text, start):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(start[:30] + text)
    try:
        assert np.isfinite(pmod3d.read_constellation(path).points()).all()
    except ValueError as error:
        assert ", line " in str(error)


@pytest.mark.parametrize(("content", "mode"), [(CLEAN, []), (ANGLES, ["--mode", "4x4"])])
@pytest.mark.parametrize("code_rate", ["none", "1/2"])
def test_a_file_crosses_on_them(read, sent, tmp_path, capfd, content, mode, code_rate):
    read(content)
    own = ["--constellation", "own.csv"]
    words = ["tx", "sent", *own, *mode, "--code-rate", code_rate, "--output", "a.sigmf-meta"]
    assert main(words) == 0
    name = capfd.readouterr().err.split("own.csv is ")[1].split(",")[0]
    assert main(["rx", "a.sigmf-meta", "--output", "got"]) == 1
    assert f"own constellation {name} (" in capfd.readouterr().err
    assert main(["rx", "a.sigmf-meta", *own, "--output", "got"]) == 0
    assert (tmp_path / "got").read_bytes() == sent
    for ideal in ([], ["--ideal"]):
        assert main(["loopback", *own, *mode, "--size", "2k", *ideal]) == 0


@pytest.mark.parametrize("words", [["tx", "own.csv", "--output", "a.sigmf-meta"], ["ber"]])
def test_rows_that_do_not_fit_the_mode_are_refused(read, capfd, words):
    read(ANGLES)
    assert main([*words, "--constellation", "own.csv", "--mode", "2x8"]) == 2
    assert "line 4: mode 2x8 needs 2 rows of states, and the file has 4" in capfd.readouterr().err


def test_ber_simulates_them_and_keeps_their_rows_when_it_lacks_the_file(read):
    c, run = read(CLEAN), ["ber", "--snr", "9", "--min-errors", "3000", "--output", "out.csv"]
    assert main([*run, "--constellation", "own.csv"]) == 0
    (row,) = rows_of("out.csv")
    assert float(row["union_bound"]) == pytest.approx(pmod3d.analysis.union_bound(c, 9), rel=1e-5)
    assert float(row["ber"]) == pytest.approx(float(row["union_bound"]), rel=0.15)
    assert main([*run, "--mode", "2x4"]) == 0
    assert rows_of("out.csv")[0] == row
    assert (row["scheme"], row["version"]) == ("custom", "3")


def test_results_keep_the_name_of_the_file_as_text(read, monkeypatch):
    read(CLEAN)
    Path("own.csv").rename("=Own.csv")
    run = ["ber", "--snr", "9", "--output", "out.csv"]
    assert main([*run, "--constellation", "=Own.csv"]) == 0
    monkeypatch.setattr(file_names, "_file_names", {})  # as in another process
    assert main([*run, "--mode", "2x4"]) == 0
    assert [row["constellation_file"] for row in rows_of("out.csv")] == ["_Own.csv", ""]
    assert not Path("out.csv.orig").exists()


SIXTEEN = pmod3d.constellation(4, 4).points().astype(complex)


@pytest.mark.parametrize("name", ["label", "Labels", "bits", "index", "Bit Label", "Gray code"])
def test_a_column_of_labels_counts_under_each_of_its_names(tmp_path, rng, name):
    label = "{:04b}".format if name == "bits" else str
    rows = [
        f"{label(k)},{','.join(map(str, SIXTEEN.view(float)[k]))},x" for k in rng.permutation(16)
    ]
    (tmp_path / "c.csv").write_text("\n".join([f"{name},h_re,h_im,v_re,v_im,Colour", *rows]))
    with pytest.warns(UserWarning, match="the column 'colour' is ignored"):
        assert np.allclose(
            pmod3d.read_constellation(tmp_path / "c.csv").points(), SIXTEEN, atol=1e-6
        )


@pytest.mark.parametrize("table", [SIXTEEN, SIXTEEN.T, SIXTEEN.view(float), SIXTEEN.view(float).T])
@pytest.mark.parametrize("suffix", ["npy", "mat", "txt"])
def test_a_table_needs_no_header(tmp_path, table, suffix):
    savers = {"npy": np.save, "txt": np.savetxt, "mat": lambda p, t: savemat(p, {"X": t})}
    savers[suffix](tmp_path / f"c.{suffix}", table)
    assert np.allclose(
        pmod3d.read_constellation(tmp_path / f"c.{suffix}").points(), SIXTEEN, atol=1e-6
    )


@pytest.mark.parametrize(
    ("first", "header"), [(1, "S1,S2,S3"), (0, "S0,S1,S2,S3"), (1, ""), (0, "")]
)
def test_stokes_vectors_give_the_states(tmp_path, first, header):
    stokes = pmod3d.constellation(8, 4).stokes()
    np.savetxt(tmp_path / "c.csv", 2 * stokes[:, first:], delimiter=",", header=header, comments="")
    assert np.allclose(pmod3d.read_constellation(tmp_path / "c.csv", 4).stokes(), stokes, atol=1e-6)


@pytest.mark.parametrize("decimals", [1, 2, 3])
def test_rounded_stokes_vectors_are_still_states(tmp_path, decimals):
    stokes = pmod3d.constellation(8, 4).stokes()
    np.savetxt(tmp_path / "c.csv", stokes.round(decimals), delimiter=",")
    got = pmod3d.read_constellation(tmp_path / "c.csv", 4)
    assert got.mode() == "8x4"
    assert np.allclose(got.stokes(), stokes, atol=10.0**-decimals)


def test_a_first_column_that_may_be_s0_needs_a_header(read):
    partly_polarized = "1,0.5,0,0\n1,-0.5,0,0\n1,0,0.5,0\n1,0,-0.5,0\n"
    with pytest.raises(ValueError, match="line 1: its first column could be S0"):
        read(partly_polarized)
    assert read("s0,s1,s2,s3\n" + partly_polarized, N=2).mode() == "4x2"
    assert read("h_re,h_im,v_re,v_im\n" + partly_polarized).mode() == "4x1"


TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / 3**0.5


@pytest.mark.parametrize("inner", [0.33, 0.93])
@pytest.mark.parametrize(
    ("first", "header"), [(1, "S1,S2,S3"), (0, "S0,S1,S2,S3"), (1, ""), (0, "")]
)
def test_amplitude_rings_are_never_flattened(tmp_path, first, header, inner):
    rings = np.vstack([inner * TETRAHEDRON, -TETRAHEDRON])
    table = np.c_[np.linalg.norm(rings, axis=1), rings][:, first:]
    np.savetxt(tmp_path / "c.csv", table, delimiter=",", header=header, comments="")
    for source in (tmp_path / "c.csv", table):
        with pytest.raises(ValueError, match="has the length"):
            pmod3d.read_constellation(source, N=4)


def test_matlab_may_have_a_variable_for_each_column(tmp_path):
    savemat(tmp_path / "c.mat", {"V": SIXTEEN[:, 1], "H": SIXTEEN[:, 0]})
    assert np.allclose(pmod3d.read_constellation(tmp_path / "c.mat").points(), SIXTEEN, atol=1e-6)
    stokes = pmod3d.constellation(4, 4).stokes()
    savemat(tmp_path / "c.mat", {f"s{k}": stokes[:, k] for k in (1, 2, 3)})
    assert np.allclose(pmod3d.read_constellation(tmp_path / "c.mat", 4).stokes(), stokes, atol=1e-6)


def bare_tables(c):
    """Each way to write a constellation down with no header, and whether it holds states."""
    stokes, angles = c.stokes(), np.column_stack(c.angles())
    gray = np.arange(c.L()) ^ (np.arange(c.L()) >> 1)
    states = [
        *(stokes, stokes[:, 1:], angles, np.degrees(angles), np.c_[angles, 0 * gray]),
        *(np.c_[gray, stokes[:, 1:]], np.c_[stokes[:, 1:], gray], np.c_[gray, angles]),
        np.c_[stokes[:, 1:], 0.3 * gray],
    ]
    if c.L() > 2:  # Two opposite states with no offset are written exactly as BPSK is.
        states.append(np.c_[stokes[:, 1:], 0 * gray])
    points = c.points().astype(complex)
    return [(table, True) for table in states] + [(points, False), (points.view(float), False)]


@pytest.mark.parametrize("mode", ["2x4", "4x1", "4x8", "8x8", "16x4"])
@pytest.mark.parametrize("transposed", [False, True])
def test_a_bare_table_is_read_rightly_or_refused_from_any_source(tmp_path, mode, transposed):
    c = pmod3d.constellation(mode)
    for table, has_states in bare_tables(c):
        table = table.T if transposed else table
        np.savetxt(tmp_path / "c.csv", table, delimiter=",")
        np.save(tmp_path / "c.npy", table)
        outcomes = set()
        for source in (table, tmp_path / "c.csv", tmp_path / "c.npy"):
            try:
                got = pmod3d.read_constellation(source)
            except ValueError as error:
                assert "h_re,h_im" in str(error)
                outcomes.add("refused")
                continue
            outcomes.add("read")
            assert got.has_states() == has_states, table
            if has_states:
                assert np.allclose(got.stokes(), c.stokes(), atol=1e-5), table
            # Nothing shows that a square of points is transposed, if its rows have one energy too.
            elif not (transposed and table.shape == (4, 4)):
                assert np.allclose(got.points(), c.points(), atol=1e-5), table
        assert len(outcomes) == 1


@pytest.mark.parametrize("scheme", pmod3d.analysis.SCHEMES)
@pytest.mark.parametrize("mode", [(2, 2), (2, 4), (4, 4), (8, 8)])
def test_the_points_of_every_scheme_load_without_a_header(scheme, mode):
    points = pmod3d.analysis.scheme_points(scheme, *mode)
    for table in (points, points.view(float)):
        assert np.allclose(pmod3d.read_constellation(table).points(), points, atol=1e-6)


def test_real_h_and_v_are_points_and_take_no_phases(read):
    real = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]])
    np.save("own.npy", real)
    for c in (
        read("h,v\n1,0\n-1,0\n0,1\n0,-1\n"),
        *map(pmod3d.read_constellation, (real, "own.npy")),
    ):
        assert np.allclose(c.points(), real)
    with pytest.raises(ValueError, match="take no N"):
        pmod3d.read_constellation(real, N=4)


ORDER = np.random.default_rng(1).permutation(16)
SHUFFLED = SIXTEEN.view(float)[ORDER]
BITS = (ORDER[:, None] >> np.arange(4)[::-1]) & 1
TEXTS = [f"{label:04b}" for label in ORDER]


@pytest.mark.parametrize(
    "beside",
    [
        {"L": BITS},
        {"Lbin": BITS.T.astype(bool), "idx": np.arange(16), "M": 16},
        {"labels": ORDER + 1},
        {"L": np.array(TEXTS)},
        {"L": np.array(TEXTS, object)},
    ],
)
def test_labels_beside_the_points_in_one_file(tmp_path, beside):
    savemat(tmp_path / "c.mat", {"X": SHUFFLED, **beside})
    savemat(tmp_path / "struct.mat", {"format": {"X": SHUFFLED, **beside}})
    for name in ("c.mat", "struct.mat"):
        assert np.allclose(pmod3d.read_constellation(tmp_path / name).points(), SIXTEEN, atol=1e-6)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("b3,b2,b1,b0", [",".join(text) for text in TEXTS]),
        ("index,Bit Label", [f"{row},[{' '.join(text)}]" for row, text in enumerate(TEXTS)]),
        ("label", [hex(label) for label in ORDER]),
    ],
)
def test_labels_in_columns(read, header, cells):
    rows = [f"{a},{','.join(map(str, b))}" for a, b in zip(cells, SHUFFLED, strict=True)]
    c = read("\n".join([f"{header},h_re,h_im,v_re,v_im", *rows]))
    assert np.allclose(c.points(), SIXTEEN, atol=1e-6)


def test_labels_apart_from_the_points(read, capfd):
    np.savetxt("X.txt", SHUFFLED, delimiter="\t")
    savemat("L.mat", {"best": ORDER[:, None], "best_bits": BITS})
    np.savetxt("bits.csv", BITS, "%d", ",", header="b0,b1,b2,b3")
    np.savez("both.npz", X=SHUFFLED, L=BITS)
    Path("texts.txt").write_text("\n".join(["label", *TEXTS]))
    for labels in (ORDER, ORDER + 1, BITS, TEXTS, "L.mat", "bits.csv", "texts.txt", "both.npz"):
        c = pmod3d.read_constellation("X.txt", labels=labels)
        assert np.allclose(c.points(), SIXTEEN, atol=1e-6)
    np.savetxt("mixed.csv", BITS, "%d", ",", header="b0,b2,b1,b3")
    for labels in (ORDER[:8], ORDER // 2, BITS[:, :3], "mixed.csv"):
        with pytest.raises(ValueError, match="labels"):
            pmod3d.read_constellation("X.txt", labels=labels)

    run = ["ber", "--snr", "9", "--constellation", "X.txt", "--labels", "L.mat", "--output"]
    assert main([*run, "out.csv"]) == 0
    bound = pmod3d.analysis.union_bound(SIXTEEN, 9)
    assert float(rows_of("out.csv")[0]["union_bound"]) == pytest.approx(bound, rel=1e-4)
    assert main([*run, "L.mat"]) == 2
    assert "also an input" in capfd.readouterr().err


def test_analysis_scales_a_table_as_ber_does():
    qpsk = np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    table = np.array([[h, v] for h in qpsk for v in qpsk])
    # Each of the four bits is BPSK at a quarter of the energy, which needs 0.19 dB at rate 1/2.
    threshold_db = 0.187 + 10 * np.log10(2)
    assert pmod3d.analysis.gmi_threshold(table, 0.5) == pytest.approx(threshold_db, abs=0.02)
    (row,) = pmod3d.ber(snr_db=10, constellation=table, workers=1)
    assert pmod3d.analysis.union_bound(table, 10) == pytest.approx(row["union_bound"], rel=1e-5)
