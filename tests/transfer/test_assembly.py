import zlib

from gnuradio.pmod3d.transfer.assembler import FileAssembler
from gnuradio.pmod3d.transfer.packets import Piece, decode_piece, encode_piece
from hypothesis import given
from hypothesis import strategies as st


def test_a_piece_is_laid_out_as_specified():
    packet = bytes.fromhex("f1 01020304 e58e26 8001") + b"data"
    assert encode_piece(Piece(0x01020304, 624485, 128, b"data")) == packet
    assert decode_piece(packet) == (0x01020304, 624485, 128, b"data")


@given(st.binary(max_size=30))
def test_any_packet_is_refused_or_fits_its_file(tail):
    piece = decode_piece(b"\xf1" + tail)
    assert piece is None or piece.offset + len(piece.data) <= piece.total < 2**63


@given(
    st.lists(st.tuples(st.integers(0, 39), st.integers(1, 15)), min_size=1, max_size=12),
    st.integers(1, 12),
)
def test_missing_ranges_are_exact(spans, at_once):
    data, file = bytes(range(40)), FileAssembler(None)
    pieces = [
        Piece(zlib.crc32(data), 40, start, data[start : start + size]) for start, size in spans
    ]
    for first in range(0, len(pieces), at_once):
        file.add(*map(encode_piece, pieces[first : first + at_once]))
    arrived = {byte for piece in pieces for byte in piece.data}
    file.close()
    assert [n for gap in file.missing() for n in range(*gap)] == sorted(set(data) - arrived)
    assert (file.received, file.complete) == (len(arrived), len(arrived) == 40)
