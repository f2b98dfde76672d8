"""Running blocks and commands."""

import contextlib
import subprocess
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr

_SUFFIX = {np.uint8: "b", np.complex64: "c", np.float32: "f"}
_BY_SIZE = {1: (np.uint8, 1), 4: (np.float32, 1), 8: (np.complex64, 1), 16: (np.float32, 4)}


def tag(offset, key, value=1):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value)})


def source(data, tags=(), repeat=False):
    width = data.shape[1] if data.ndim == 2 else 1
    make = getattr(blocks, f"vector_source_{_SUFFIX[data.dtype.type]}")
    return make(data.ravel().tolist(), repeat, width, list(tags))


class Run:
    """Streams arrays through a block; `data` and `tags` then hold each output's."""

    def __init__(self, block, *inputs, tags=(), chunk=None):
        top = gr.top_block()
        for port, data in enumerate(inputs):
            top.connect(source(data, tags[port] if port < len(tags) else ()), (block, port))
        signature = block.output_signature()
        kinds = [_BY_SIZE[signature.sizeof_stream_item(p)] for p in range(signature.max_streams())]
        sinks = [getattr(blocks, f"vector_sink_{_SUFFIX[dtype]}")(width) for dtype, width in kinds]
        for port, sink in enumerate(sinks):
            top.connect((block, port), sink)
        top.run(chunk or 100_000_000)
        self.data = [
            np.array(sink.data(), dtype).reshape((-1, width) if width > 1 else -1)
            for sink, (dtype, width) in zip(sinks, kinds, strict=True)
        ]
        self.whole_tags = [sink.tags() for sink in sinks]
        self.tags = [[(t.offset, str(t.key)) for t in sink.tags()] for sink in sinks]


@contextlib.contextmanager
def started(top):
    top.start()
    try:
        yield top
    finally:
        top.stop()
        top.wait()


def wait_until(condition):
    """There is no deadline, as a slow machine is no fault. pytest-timeout ends a hang."""
    while not condition():
        time.sleep(0.005)


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


PMOD3D = [sys.executable, "-m", "gnuradio.pmod3d"]


def command(*args, status=0, **options):
    """Runs pmod3d and checks its exit status. `stderr` of the result is text."""
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run([*PMOD3D, *map(str, args)], stderr=subprocess.PIPE, **options)
    done.stderr = done.stderr.decode()
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done
