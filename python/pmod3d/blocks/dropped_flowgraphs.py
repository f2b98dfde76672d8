"""Stops a flowgraph that still runs when Python lets go of it, or exits.

GNU Radio does that too, but waits for the blocks' threads with Python's lock held. A block that
calls Python then waits for that lock for good, and at exit it is killed within C++, which aborts.
A block cannot see its flowgraph, so this is added to `gr.top_block.start`.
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
        # Python may collect it in one of its own threads, which cannot wait for itself.
        threading.Thread(target=_stop_and_wait, args=[flowgraph]).start()


def leave_to_caller(top: gr.top_block) -> None:
    """For a caller that stops the flowgraph itself, and may have to leave a stuck block behind."""
    vars(top)[_FINALIZER] = None


def watch_flowgraphs() -> None:
    usual_start = gr.top_block.start

    @functools.wraps(usual_start)
    def start(top: gr.top_block, *args: Any, **kwargs: Any) -> None:
        usual_start(top, *args, **kwargs)
        if _FINALIZER not in vars(top):
            vars(top)[_FINALIZER] = weakref.finalize(top, _end, top._impl)

    gr.top_block.start = start
