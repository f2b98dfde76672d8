"""The sphere sink, drawn off screen."""

import gc

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pdu, pmod3d
from gnuradio.pmod3d.display.polarimeter import Polarization
from gnuradio.pmod3d.display.scene import Scene
from PyQt5 import sip
from PyQt5.QtCore import QEvent, QPoint, Qt
from PyQt5.QtGui import QImage, QMouseEvent
from PyQt5.QtWidgets import QApplication, QLabel

import stages
from tools.trials.flowgraphs import source, wait_until


@pytest.fixture(scope="module")
def qt():
    yield QApplication(["test", "-platform", "offscreen"])


def refreshed(sink):
    panel = sink.qwidget()
    panel.show()
    panel.refresh()
    return panel


def texts(panel):
    return "\n".join(label.text() for label in panel.findChildren(QLabel)).split("\n")


def cloud_position(plot):
    """The middle of the strongly coloured pixels, in radii from the middle of the plot."""
    image = plot.grab().toImage().convertToFormat(QImage.Format_RGB32)
    pixels = np.frombuffer(image.bits().asstring(image.byteCount()), np.uint8)
    colours = pixels.reshape(image.height(), image.width(), 4)[..., :3]
    y, x = np.nonzero(np.ptp(colours, axis=2) > 110)
    middle = plot.pixel(0)
    return complex(x.mean() - middle.x(), middle.y() - y.mean()) / plot.radius()


def drag(plot, x, y):
    for kind, at in [(QEvent.MouseButtonPress, QPoint()), (QEvent.MouseMove, QPoint(x, y))]:
        QApplication.sendEvent(
            plot, QMouseEvent(kind, at, Qt.LeftButton, Qt.LeftButton, Qt.NoModifier)
        )


def stream(sink, symbols):
    top = gr.top_block()
    for port in (0, 1):
        top.connect(source(symbols[:, port].astype(np.complex64)), (sink, port))
    top.run()


def publish(sink, messages, port="symbols"):
    top, relay = gr.top_block(), pdu.pdu_set(pmt.PMT_NIL, pmt.PMT_NIL)
    top.msg_connect(relay, "pdus", sink, port)
    top.start()
    for message in messages:
        relay.to_basic_block().message_port_pub(pmt.intern("pdus"), message)
    return top


def frame(symbols, **figures):
    values = np.asarray(symbols, np.complex64).ravel()
    return pmt.cons(pmt.to_pmt(figures), pmt.init_c32vector(len(values), values))


def test_symbols_split_into_state_and_phase():
    c = pmod3d.constellation(8, 4)
    broken = [[0, 0], [np.nan, 1], [np.inf, 0], [3e38, 3e38]]
    scene = Scene.of(c, np.vstack([broken, 2 * c.points()]).astype(np.complex64))
    h, v = c.points().T
    cross = 2 * h.conj() * v
    stokes = np.column_stack([abs(h) ** 2 - abs(v) ** 2, cross.real, cross.imag])
    np.testing.assert_allclose(scene.directions, stokes, atol=1e-6)
    np.testing.assert_array_equal(scene.nearest_states, np.repeat(range(8), 4))
    np.testing.assert_allclose(scene.phasors, np.tile([2, 2j, -2j, -2], 8), atol=1e-6)


def test_a_state_is_drawn_where_it_lies_and_turns_with_the_mouse(qt):
    sink = pmod3d.sphere_sink(pmod3d.constellation(2, 2), points=100)
    # (S1, S2, S3) = (0.8, 0, 0.6), with S1 up, first seen from 52° round and 20° up.
    stream(sink, np.tile([3, 1j], (1000, 1)))
    across, towards = 0.6 * np.cos(np.radians(52)), 0.6 * np.sin(np.radians(52))
    up = 0.8 * np.cos(np.radians(20)) - towards * np.sin(np.radians(20))
    sphere = refreshed(sink).sphere
    assert cloud_position(sphere) == pytest.approx(across + 1j * up, abs=0.03)
    drag(sphere, 0, 1000)
    assert cloud_position(sphere) == pytest.approx(across - 1j * towards, abs=0.03)


def test_a_plot_in_use_is_not_collected_with_its_panel(qt):
    plot = refreshed(pmod3d.sphere_sink()).sphere
    gc.collect()
    assert not sip.isdeleted(plot)


def test_the_stream_ends_though_nothing_is_drawn():
    top, sink = gr.top_block(), pmod3d.sphere_sink(pmod3d.constellation(4, 8))
    heads = [blocks.head(8, 5_000_000) for _ in "HV"]
    for port, head in enumerate(heads):
        top.connect(blocks.null_source(8), head, (sink, port))
    top.run()
    assert sink._snapshot().arrived == 5_000_000


def test_frames_bring_their_mode_and_figures(qt):
    sink, c = pmod3d.sphere_sink(points=50, title="<b>as typed"), pmod3d.constellation(8, 2)
    assert refreshed(sink).sphere.scene is None
    figures = {"packing": "paper", "snr_db": 17.26, "evm": 0.125, "xpd_db": np.inf}
    older = frame(np.ones((500, 2)), mode="4x8", crc_ok=False, **figures)
    newer = frame(c.points(), mode="8x2", crc_ok=True, **figures)
    top = publish(sink, [older, pmt.intern("junk"), newer, newer])
    wait_until(lambda: "2" in texts(refreshed(sink)))
    top.stop()
    top.wait()
    panel = refreshed(sink)
    assert {"<b>as typed", "8x2", "17.3 dB", "12.5%", "∞", "1"} <= set(texts(panel))
    assert all(label.textFormat() == Qt.PlainText for label in panel.findChildren(QLabel))
    np.testing.assert_allclose(panel.phase.scene.phasors, [1, -1] * 16, atol=1e-6)


@pytest.mark.parametrize(
    ("port", "message"),
    [
        ("symbols", frame([1, 0], mode="3x99999999999999999999", snr_db="high")),
        ("symbols", frame([1, 0, np.nan], mode="4x8", snr_db="high")),
        ("symbols", frame([], mode="4x8", snr_db="high")),
        ("figures", pmt.to_pmt({"ber": "low"})),
    ],
)
def test_a_wrong_message_does_no_harm(qt, port, message):
    sink = pmod3d.sphere_sink()
    top = publish(sink, [message], port)
    wait_until(lambda: "?" in texts(refreshed(sink)))
    top.stop()
    top.wait()
    assert not refreshed(sink).grab().isNull()


@pytest.mark.parametrize("arguments", [{"c": "4x8"}, {"points": 0}, {"points": 1.5}])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(ValueError, match=f"^{next(iter(arguments))} must"):
        pmod3d.sphere_sink(**arguments)


@pytest.mark.parametrize(("c", "unit"), [(None, "sample"), (pmod3d.constellation(2, 2), "symbol")])
def test_a_stream_that_stops_is_named_after_two_seconds(qt, c, unit):
    sink, notices = pmod3d.sphere_sink(c), []
    for seconds, is_fed in [(0, True), (1.9, False), (1.2, False), (6, True)]:
        stages.advance_clock(seconds)
        if is_fed:
            stream(sink, np.ones((10, 2)))
        notices.append(refreshed(sink).sphere.notice)
    assert notices == ["", "", f"No {unit} for 3 s", ""]


def test_each_meter_has_its_ber_and_the_synchronizers_problem_comes_first(qt):
    sink = pmod3d.sphere_sink()
    reports = [
        {"name": "a", "ber": 0.00123, "problem": "an effect"},
        {"name": "b", "ber": np.nan},
        {"level_h_dbfs": -12.34, "problem": "the cause"},
    ]
    top = publish(sink, map(pmt.to_pmt, reports), "figures")
    wanted = {"BER a", "1.23e-03", "BER b", "–", "-12.3 dBFS", "The cause"}
    wait_until(lambda: wanted <= set(texts(refreshed(sink))))
    top.stop()
    top.wait()


def ellipse_of(h, v):
    """Tilt and ellipticity in degrees, from the real field over one period of the carrier.

    H is along x, V along y, and the wave travels along z. By the IEEE's definition it is
    right-handed if the field turns about its direction of travel as the fingers of a right hand do.
    """
    carrier = np.exp(2j * np.pi * np.arange(36_000) / 36_000)
    field = np.column_stack([(h * carrier).real, (v * carrier).real, 0 * carrier.real])
    sizes = np.linalg.norm(field, axis=1)
    is_right_handed = np.cross(field[0], field[1]) @ [0, 0, 1] > 0
    x, y, _ = field[sizes.argmax()]
    ellipticity = np.degrees(np.arctan(sizes.min() / sizes.max()))
    return np.degrees(np.arctan2(y, x)), -ellipticity if is_right_handed else ellipticity


STATES = [(1, 0), (0, 1), (1, 1), (1, -1), (1, 1j), (1, -1j), (0.4 + 0.1j, -0.3 + 0.7j)]


@pytest.mark.parametrize(("h", "v"), STATES)
def test_the_polarimeter_reads_what_the_field_does(rng, h, v):
    sink, state = pmod3d.sphere_sink(), np.array([h, v]) / np.linalg.norm([h, v])
    noise = rng.normal(0, 0.05, (5000, 4)).view(complex)
    stream(sink, np.outer(np.exp(0.1j * np.arange(5000)), state) + noise)
    figures, (tilt, ellipticity) = sink.figures(), ellipse_of(h, v)
    assert figures["ellipticity_deg"] == pytest.approx(ellipticity, abs=0.3)
    assert abs(ellipticity) > 44 or abs((figures["tilt_deg"] - tilt + 90) % 180 - 90) < 0.3
    assert figures["degree_of_polarization"] == pytest.approx(1 / 1.01, abs=0.002)


@pytest.mark.parametrize(("v", "label"), [(1j, "LHCP"), (-1j, "RHCP")])
def test_the_poles_and_the_ellipse_have_the_fields_handedness(qt, v, label):
    from gnuradio.pmod3d.display.plots import _POLES

    assert (ellipse_of(1, v)[1] > 0) == (label == "LHCP")
    seen = Polarization.of(np.array([[1, v]], np.complex64))
    assert _POLES[2][int(seen.mean[3] < 0)].startswith(label)
    # Coming towards the viewer, a right-handed field turns anticlockwise.
    first, then = seen.field(np.array([0, 0.1]))
    assert (np.angle(then / first) > 0) == (label == "RHCP")
