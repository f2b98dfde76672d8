"""Runs a compiled Qt flowgraph until each expression has held in turn, and prints their values.

Arguments: PROGRAM SETUP AWAITED... -- OPTIONS. The expressions may use `top`. SETUP comes before
the start.
"""

import importlib.util
import json
import sys

from gnuradio import blocks
from PyQt5.QtCore import QTimer
from PyQt5.QtWidgets import QLabel

split = sys.argv.index("--")
program, setup, *awaited = sys.argv[1:split]
sys.argv = [program, *sys.argv[split + 1 :]]
spec = importlib.util.spec_from_file_location("flowgraph", program)
module = importlib.util.module_from_spec(spec)
spec.loader.exec_module(module)
values, taps = [], []


def shown(sink):
    names, texts = [label.text() for label in sink.qwidget().findChildren(QLabel)][-2:]
    return dict(zip(names.splitlines(), texts.splitlines(), strict=True))


class Driven(module.main.__defaults__[0]):
    def __init__(self, **parameters):
        super().__init__(**parameters)
        eval(setup, {"top": self})

    def tap(self, *sources):
        for source in sources:
            taps.append(blocks.vector_sink_f())
            self.connect(source, taps[-1])

    def tapped(self, count):
        data = [tap.data()[:count] for tap in taps]
        return min(map(len, data)) == count and data

    def show(self):
        super().show()
        QTimer(self, timeout=self.look).start(50)

    def look(self):
        if awaited and (value := eval(awaited[0], {"top": self, "shown": shown})):
            values.append(value)
            awaited.pop(0)
        if not awaited:
            self.close()


module.main(top_block_cls=Driven)
print(json.dumps(values))
