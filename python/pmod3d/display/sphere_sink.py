"""The block that displays symbols on the Poincaré sphere.

The flowgraph's thread only stores the newest data. A Qt timer fetches and draws it, so drawing
never holds up the stream.
"""

import numbers
from typing import Any, NamedTuple

import numpy as np
import pmt

from .._native import constellation, link
from ..blocks.companion import set_or_log
from ..errors import InputError
from .feed import Frame, pool_frames
from .polarimeter import Polarization
from .readout import merge
from .scene import Scene

_MAX_POINTS = 50_000
# The kinds of report, in order of precedence. A synchronizer's status comes first, because its
# problem is the cause of any problem that an error meter reports.
_KINDS = ("status", "frame", "meter")


class Snapshot(NamedTuple):
    scene: Scene | Polarization | None
    metrics: dict[str, Any]
    # The kind of input ("symbol", "frame" or "sample"), and how many of those have arrived.
    unit: str
    arrived: int


def _as_dict(message: object) -> dict[str, Any]:
    try:
        return {str(key): value for key, value in dict(pmt.to_python(message) or {}).items()}
    except (TypeError, ValueError):
        return {}


def _read_frame(message: object) -> Frame:
    return {**_as_dict(pmt.car(message)), "symbols": pmt.c32vector_elements(pmt.cdr(message))}


class sphere_sink(link.display_probe):
    """Shows the newest symbols on the Poincaré sphere and the phase plane, in a Qt widget.

    The display has three uses:

    - With a constellation `c`, it shows the symbols on its stream inputs over the ideal points.
    - Without `c`, it shows a receiver's symbols from the message port `symbols`.
    - Without `c` and without such messages, it is a polarimeter for any signal on its stream
      inputs.

    The link's metrics appear beside the plots. If no input has arrived for two seconds, the display
    says so.

    Args:
        c: The constellation of the symbols on the stream inputs. Give None to show a receiver's
            messages, or for a polarimeter.
        points: The number of newest symbols or samples to show, from 1 to 50,000.
        title: The heading above the plots. An empty text shows none.

    Inputs:
        0, 1 (complex): Optional, but connect both or neither. H and V, at one sample per symbol if
            `c` is given.
        symbols (message): Optional. The output `symbols` of a `receiver`.
        figures (message): Optional. Metrics to show: the messages of error meters, and a
            synchronizer's `frames` and `status`.

    >>> top, sphere = gr.top_block(), pmod3d.sphere_sink(points=2000, title="Roof antenna")
    >>> top.connect(blocks.vector_source_c([1]), (sphere, 0))
    >>> top.connect(blocks.vector_source_c([1j]), (sphere, 1))
    >>> top.run()
    >>> sphere.figures()["ellipticity_deg"]
    45.0
    """

    _set_or_log = set_or_log

    def __init__(self, c: constellation | None = None, points: int = 2000, title: str = "") -> None:
        if not (isinstance(points, numbers.Integral) and 1 <= points <= _MAX_POINTS):
            raise InputError(f"points must be a whole number from 1 to {_MAX_POINTS}, not {points}")
        super().__init__(points)
        self.set_constellation(c)
        self._points: int = points
        self._title: str = title
        self._panel: Any = None

    def set_constellation(self, c: constellation | None) -> None:
        """Sets the constellation of the stream inputs. None makes the block a polarimeter."""
        if not (c is None or isinstance(c, constellation)):
            raise InputError(f"c must be a pmod3d.constellation or None, not {c!r}")
        self._c = c

    def figures(self) -> dict[str, Any]:
        """Returns a dictionary of the current metrics, which the display shows beside the plots.

        A polarimeter has `tilt_deg` and `ellipticity_deg` in degrees, `degree_of_polarization` from
        0 to 1, and `power_dbfs`.
        """
        return self._snapshot().metrics

    def qwidget(self) -> Any:
        """Returns the PyQt widget, and creates it on the first call. A QApplication must exist."""
        if self._panel is None:
            from .panel import Panel

            self._panel = Panel(self._title, self._snapshot)
        return self._panel

    def _snapshot(self) -> Snapshot:
        h_and_v, count, frames, good, bad, reports = self._state()
        scene: Scene | Polarization | None
        own: dict[str, Any]
        if self._c is not None:
            scene, unit = Scene.of(self._c, np.column_stack(h_and_v)), "symbol"
            own = {"mode": self._c.mode(), "packing": self._c.packing()}
        elif frames:
            scene, own = pool_frames(map(_read_frame, reversed(frames)), self._points)
            own |= {"frames_ok": good, "frames_failed": bad}
            unit, count = "frame", good + bad
        else:
            scene, unit = Polarization.of(np.column_stack(h_and_v)), "sample" if count else "frame"
            own = scene.figures() if scene else {}
        given = [
            _as_dict(reports[key]) for kind in _KINDS for key in reports if key.startswith(kind)
        ]
        return Snapshot(scene, merge([own, *given]), unit, count)
