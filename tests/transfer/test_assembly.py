import zlib

from gnuradio.pmod3d.transfer.assembler import FileAssembler
from gnuradio.pmod3d.transfer.packets import Chunk, decode_chunk, encode_chunk
from hypothesis import given
from hypothesis import strategies as st


def test_a_piece_is_laid_out_as_specified():
    packet = bytes.fromhex("f1 01020304 e58e26 8001") + b"data"
    assert encode_chunk(Chunk(0x01020304, 624485, 128, b"data")) == packet
    assert decode_chunk(packet) == (0x01020304, 624485, 128, b"data")


@given(st.binary(max_size=30))
def test_any_packet_is_refused_or_fits_its_file(tail):
    chunk = decode_chunk(b"\xf1" + tail)
    assert chunk is None or chunk.offset + len(chunk.data) <= chunk.total < 2**63


@given(
    st.lists(st.tuples(st.integers(0, 39), st.integers(1, 15)), min_size=1, max_size=12),
    st.integers(1, 12),
)
def test_missing_ranges_are_exact(spans, at_once):
    data, file = bytes(range(40)), FileAssembler(None)
    chunks = [
        Chunk(zlib.crc32(data), 40, start, data[start : start + size]) for start, size in spans
    ]
    for first in range(0, len(chunks), at_once):
        file.add(*map(encode_chunk, chunks[first : first + at_once]))
    arrived = {byte for chunk in chunks for byte in chunk.data}
    file.close()
    assert [n for gap in file.missing() for n in range(*gap)] == sorted(set(data) - arrived)
    assert (file.received, file.complete) == (len(arrived), len(arrived) == 40)
