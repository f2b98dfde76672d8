from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import constellation_file
from gnuradio.pmod3d.cli import main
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
        (CLEAN.replace("\n", "\nV,V,V,V\n", 1), "line 2: h_re must be a finite number, not 'V'"),
        (CLEAN + "Saved on Monday\n", "line 6: h_re must be a finite number, not 'Saved on"),
        ("h_re,h_im,v_re,v_im\n", "line 1: the table ends after 0 rows"),
        (CLEAN.replace("0,0,-1,-0.5", "-1.5,0,0,0"), "line 5: it repeats the point of line 3"),
        (CLEAN.replace("2", "NaN"), "line 4: v_re must be a finite number, not 'NaN'"),
        (CLEAN.replace("2", "1e999"), "line 4: v_re must be a finite number"),
        (CLEAN.replace("-1.5", "#NUM!"), "line 3: h_re must be a finite number, not '#NUM!'"),
        (CLEAN.replace(",2,0", ",2"), "line 4: v_im is missing"),
        (CLEAN.replace(".", ","), "line 2: it has more cells than the header"),
        (CLEAN.replace(",2,", ',"2,000",'), "line 4: v_re is '2,000', while other numbers"),
        (CLEAN.replace("v_im", "v_im,h_re"), "line 1: two columns are called h_re"),
        ("label,theta,phi\n0,0,0\n1,1,0\n20,2,0\n3,3,0", "line 4: label 20 is not one of the 4"),
        ("label,theta,phi\n0,0,0\n,1,0", "line 3: label must be a whole number"),
        ("a,b,c,d\n" + CLEAN.partition("\n")[2], "line 1: its header is none of h_re"),
        ("0,0,0\n1.9,0,0.5\n1.9,2.1,0\n1.9,4.2,0\n", "line 1: its vector has the length 0,"),
        ("0,1,0,0\n1,-1,0,0\n2,0,1,0\n3,0,-1,0\n", "its first column counts the rows"),
        ("", "no header was found"),
        (b"PK\3\4\0\0", "Save its sheet as CSV"),
        ("theta,phi\n0,0\n109.47,0\n", "line 3: theta must be 0 to pi radians, not 109.47"),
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
    assert (row["scheme"], row["version"]) == ("custom", "1")


def test_results_keep_the_name_of_the_file_as_text(read, monkeypatch):
    read(CLEAN)
    Path("own.csv").rename("=Own.csv")
    run = ["ber", "--snr", "9", "--output", "out.csv"]
    assert main([*run, "--constellation", "=Own.csv"]) == 0
    monkeypatch.setattr(constellation_file, "_file_names", {})  # as in another process
    assert main([*run, "--mode", "2x4"]) == 0
    assert [row["constellation_file"] for row in rows_of("out.csv")] == ["_Own.csv", ""]
    assert not Path("out.csv.orig").exists()


SIXTEEN = pmod3d.constellation(4, 4).points().astype(complex)


@pytest.mark.parametrize("name", ["label", "Labels", "bits", "index"])
def test_a_column_of_labels_counts_under_each_of_its_names(tmp_path, rng, name):
    label = "{:04b}".format if name == "bits" else str
    rows = [
        f"{label(k)},{','.join(map(str, SIXTEEN.view(float)[k]))},x" for k in rng.permutation(16)
    ]
    (tmp_path / "c.csv").write_text("\n".join([f"{name},h_re,h_im,v_re,v_im,Colour", *rows]))
    with pytest.warns(UserWarning, match="the column 'Colour' is ignored"):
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
    with pytest.raises(ValueError, match="line 1: its first column is constant"):
        read(partly_polarized)
    assert read("s0,s1,s2,s3\n" + partly_polarized, N=2).mode() == "4x2"
    assert read("h_re,h_im,v_re,v_im\n" + partly_polarized).mode() == "4x1"


def test_a_stokes_vector_of_another_length_is_warned_of(read):
    with pytest.warns(UserWarning, match="line 3: its vector has the length 10, and most 1"):
        read("s1,s2,s3\n1,0,0\n-10,0,0\n0,1,0\n0,-1,0\n", N=2)


def test_matlab_may_have_a_variable_for_each_column(tmp_path):
    savemat(tmp_path / "c.mat", {"V": SIXTEEN[:, 1], "H": SIXTEEN[:, 0]})
    assert np.allclose(pmod3d.read_constellation(tmp_path / "c.mat").points(), SIXTEEN, atol=1e-6)
    stokes = pmod3d.constellation(4, 4).stokes()
    savemat(tmp_path / "c.mat", {f"s{k}": stokes[:, k] for k in (1, 2, 3)})
    assert np.allclose(pmod3d.read_constellation(tmp_path / "c.mat", 4).stokes(), stokes, atol=1e-6)
