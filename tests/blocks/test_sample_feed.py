"""The source that the commands feed from their main thread."""

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio.pmod3d.blocks.streams import DEEP_BUFFER_ITEMS, DUAL
from gnuradio.pmod3d.flowgraphs.running import FedSource

from tools.trials.reference import complex_normal

LAYOUTS = {
    "in rows": np.ascontiguousarray,
    "H and V in turn": np.asfortranarray,
    "with gaps": lambda x: np.repeat(x, 3, axis=1)[:, ::3],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_pieces_of_any_size_come_out_whole_and_in_order(rng, layout):
    small = 20_000
    x = complex_normal(rng, 2, small + DEEP_BUFFER_ITEMS + 1).astype(np.complex64)
    # Many pieces fit in one call of work(), and the last does not fit in the buffer.
    cuts = np.sort(rng.integers(small, size=1000))
    top, source = gr.top_block(), FedSource(DUAL)
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    for port, sink in enumerate(sinks):
        top.connect((source, port), sink)
    source.run(top, np.split(LAYOUTS[layout](x), cuts, axis=1))
    assert np.array_equal([sink.data() for sink in sinks], x)
