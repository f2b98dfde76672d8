"""Stops a running flowgraph when Python garbage-collects it, or when Python exits.

GNU Radio does that too, but it holds the GIL while it waits for the blocks' threads. A block that
calls Python then waits for the GIL for ever. At exit, such a block's thread is killed inside C++
code, which aborts the process. A block cannot see its flowgraph, so this module wraps
`gr.top_block.start` to register a finalizer.
"""

import functools
import threading
import weakref
from typing import Any

from gnuradio import gr

_FINALIZER = "_pmod3d_finalizer"


def _stop_and_wait(flowgraph: Any) -> None:
    gr.top_block_stop_unlocked(flowgraph)
    gr.top_block_wait_unlocked(flowgraph)


def _end(flowgraph: Any) -> None:
    if threading.current_thread() is threading.main_thread():
        _stop_and_wait(flowgraph)
    else:
        # The garbage collector may run in one of the flowgraph's own threads, and a thread cannot
        # wait for itself.
        threading.Thread(target=_stop_and_wait, args=[flowgraph]).start()


def leave_to_caller(top: gr.top_block) -> None:
    """Disables the finalizer, for a caller that stops `top` and may abandon a stuck block."""
    vars(top)[_FINALIZER] = None


def watch_flowgraphs() -> None:
    usual_start = gr.top_block.start

    @functools.wraps(usual_start)
    def start(top: gr.top_block, *args: Any, **kwargs: Any) -> None:
        usual_start(top, *args, **kwargs)
        if _FINALIZER not in vars(top):
            vars(top)[_FINALIZER] = weakref.finalize(top, _end, top._impl)

    gr.top_block.start = start
