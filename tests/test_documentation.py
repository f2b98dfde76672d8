"""The examples in the docstrings, the stubs, the reference and the tutorial."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import blocks, gr, pmod3d

from support.interface import _arguments
from tools import write_reference

ROOT = Path(__file__).parents[1]
THINGS = dict(write_reference.public_things())

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize("name", THINGS)
def test_every_public_name_has_an_example_that_runs(name, uhd_plugin):
    text = inspect.getdoc(THINGS[name])
    assert re.findall(r">>> .*usrp_\w+\((.*?),", text) in ([], ['"type=pmod3d_test"'])
    names = {"np": np, "Path": Path, "blocks": blocks, "gr": gr, "pmod3d": pmod3d}
    example = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_dir_shows_the_names_that_are_loaded_late():
    assert {"analysis", "ber", "arrays", "usrp_sink", "sphere_sink"} <= set(dir(pmod3d))
    assert all(hasattr(pmod3d, name) for name in dir(pmod3d))


@pytest.mark.parametrize("name", [name for name in write_reference.STUBBED if name[0] != "_"])
def test_a_stub_has_the_arguments_and_methods_of_its_binding(name):
    full = f"pmod3d.{name}"
    thing = THINGS[full]
    bound = thing if inspect.isclass(thing) else inspect.unwrap(thing)
    arguments = [line.split()[3].partition("=")[0] for line in _arguments(name, bound)]
    assert list(next(write_reference.constructors(full, thing))[1]) == arguments
    stubbed = {call.partition("(")[0] for call, _ in write_reference.methods(full, thing)}
    assert stubbed == {each for each in vars(thing) if each[0] != "_" and inspect.isclass(thing)}


@pytest.mark.parametrize("name", THINGS)
def test_a_docstring_describes_every_argument_and_a_blocks_ports(name):
    thing = THINGS[name]
    sections = dict(write_reference.SECTION.findall(inspect.getdoc(thing)))
    described = set(write_reference.entries(sections.get("Args", "")))
    forms = [defaults for _, defaults in write_reference.constructors(name, thing)]
    if thing is pmod3d.arrays.Frame:
        forms = map(vars, pmod3d.arrays.receive(pmod3d.arrays.transmit([b"x"]), keep_symbols=True))
    assert described == set().union(*forms)
    is_block = (
        hasattr(thing, "to_basic_block")
        or inspect.isclass(thing)
        and issubclass(thing, gr.hier_block2)
    )
    assert bool({"Inputs", "Outputs"} & set(sections)) == is_block


def test_the_reference_is_up_to_date():
    assert (ROOT / "docs/reference.md").read_text() == write_reference.reference() + "\n"


def blocks_of(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_python_of_a_page_runs(page):
    subprocess.run([sys.executable, "-c", "\n".join(blocks_of(page, "python"))], check=True)
    assert Path("ber.png").stat().st_size > 10_000


def test_the_commands_of_the_tutorial_run(uhd_plugin):
    script = "\n".join(blocks_of("docs/tutorial.md", "sh")).replace("./run rehearse", "pmod3d")
    assert set(re.findall(r"type=(\w+)", script)) == {"pmod3d_test"}
    subprocess.run(
        [sys.executable, "-c", "\n".join(blocks_of("docs/tutorial.md", "python"))], check=True
    )
    subprocess.run(["bash", "-eo", "pipefail", "-c", script.replace("./run", "pmod3d")], check=True)
    assert "own.csv" in Path("results/index.html").read_text()


def run_how_to(index):
    """The numbers on each line that the program prints."""
    program = blocks_of("docs/algorithms.md", "python")[index]
    assert set(re.findall(r"type=(\w+)", program)) <= {"pmod3d_test"}
    done = subprocess.run([sys.executable, "-c", program], check=True, stdout=subprocess.PIPE)
    lines = done.stdout.decode().splitlines()
    return [[float(x) for x in re.findall(r"\d[\d.e-]*", line.partition(":")[2])] for line in lines]


def test_the_how_to_for_a_detector_shows_what_zero_forcing_loses():
    ((joint, own),) = run_how_to(0)
    assert own > 2 * joint > 0 and Path("ser.png").exists()


def test_the_how_to_for_iterative_demapping_saves_the_packets():
    losses = run_how_to(1)
    assert losses[0] == [1] and losses[-1] == [0]


def test_the_how_to_for_a_packing_gains_on_the_software_usrp(uhd_plugin):
    (shipped,), (own,) = run_how_to(2)
    lost = {"custom": 0, "3d-pmod": 0}
    for row in pmod3d.read_results("results"):
        lost[row["scheme"]] += row["group_errors"]
    assert own < shipped - 0.5 and lost["custom"] <= lost["3d-pmod"] - 20


def test_the_how_to_for_two_streams_delivers_both():
    gmis, *wrong = run_how_to(3)
    assert len(gmis) == 6 and wrong == [[0]] * 20


def test_the_citation_has_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == pmod3d.__version__


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    names = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
    # A heading that repeats an earlier one gets a number.
    return {*names, *(f"{name}-1" for name in names if names.count(name) > 1)}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)
