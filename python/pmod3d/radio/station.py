"""Runs a station of the two-way link on a USRP."""

from ..blocks.streams import connect_dual
from ..flowgraphs.running import NO_LIMIT
from ..flowgraphs.station import LiveStation
from .listener import RadioListener
from .usrp import usrp_sink, usrp_source


def run_on_radio(station: LiveStation, source: usrp_source, sink: usrp_sink) -> list[str]:
    """Runs the station until it is done, and returns a sentence for each problem of the radio."""
    connect_dual(station.top, station.block, sink)
    listener = RadioListener(station.top, source, station.block, None, NO_LIMIT)
    listener.run(
        station.is_done, station.on_tick, [station.block, sink], before_stop=station.linger
    )
    late = ["this computer fell behind the radio: try a longer --lead, or a lower rate"]
    return listener.problems() + late * bool(sink.underflows() or sink.late_packets())
