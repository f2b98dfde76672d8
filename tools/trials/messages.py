"""PDUs, and what a message_debug block has stored."""

import pmt


def pdu(packet, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(packet), list(packet)))


def stored(sink):
    return [pmt.to_python(sink.get_message(i)) for i in range(sink.num_messages())]
