"""A flowgraph that still runs when a notebook's cell is run again, or when Python exits."""

import subprocess
import sys

import pytest

from support.radio import TYPE

CELL = """
import time
from gnuradio import blocks, gr, pmod3d
pmod3d.arrays.write("a.sigmf-meta", pmod3d.arrays.transmit([b"a"] * 9))
top, source, sink = gr.top_block(), pmod3d.{}, blocks.null_sink(8)
for port in (0, 1):
    top.connect((source, port), (sink, port))
    if source.input_signature().max_streams():
        top.connect(blocks.null_source(8), (source, port))
top.start()
while not sink.nitems_read(0):
    time.sleep(0.01)
"""
AGAIN = """
top = gr.top_block()
count = sink.nitems_read(0)
# In the time that this takes, a flowgraph that still ran would move on.
top.connect(blocks.null_source(8), blocks.head(8, 30_000_000), blocks.null_sink(8))
top.run()
assert sink.nitems_read(0) == count
"""


@pytest.mark.parametrize("end", [AGAIN, ""], ids=["again", "exit"])
@pytest.mark.parametrize(
    "source", ["sigmf_source('a.sigmf-meta', True)", f"usrp_source('{TYPE}', 1e9)", "transceiver()"]
)
def test_it_stops_and_python_goes_on(uhd_plugin, tmp_path, source, end):
    program = CELL.format(source) + end
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
