"""The examples in the docstrings, the stubs, the reference and the tutorial."""

import doctest
import inspect
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d

from support.interface import _arguments

ROOT = Path(__file__).parents[1]
WRITER = runpy.run_path(str(ROOT / "scripts/write_reference.py"))
THINGS = dict(WRITER["public_things"]())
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


@pytest.mark.parametrize("name", [name for name in WRITER["STUBBED"] if name[0] != "_"])
def test_a_stub_has_the_arguments_and_methods_of_its_binding(name):
    full = f"pmod3d.{name}"
    thing, (made, *methods) = THINGS[full], WRITER["calls"](full, THINGS[full])
    bound = thing if inspect.isclass(thing) else inspect.unwrap(thing)
    arguments = [line.split()[3].partition("=")[0] for line in _arguments(name, bound)]
    assert re.findall(r"[(,] ?(\w+)(?=[=,)])", made) == arguments
    stubbed = {found[1] for line in methods if (found := re.match(r" +\.(\w+)", line))}
    assert stubbed == {each for each in vars(thing) if each[0] != "_" and inspect.isclass(thing)}


def test_the_reference_is_up_to_date():
    assert (ROOT / "docs/reference.md").read_text() == WRITER["reference"]() + "\n"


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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)
