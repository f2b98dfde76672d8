"""Reads and writes WAV, RF64 and BW64 headers. The samples are streamed like raw ones."""

import io
import struct
import warnings
from dataclasses import replace
from typing import Any

from ..errors import InputError
from .formats import SampleFormat
from .metadata import Rates
from .streams import ABSURD_BYTES, Peekable, Segment, Stream

_LONGEST_HEADER = 1 << 18
# Up to this many bytes after the declared samples are taken for tags. More than this is taken for
# samples that were written after the header's last update.
_LONGEST_TRAILER = 1 << 16
_FLOAT_HEADER = struct.Struct("<4sI4s 4sIQQQI 4sIHHIIHHH 4sII 4sI")
_IEEE_FLOAT = 3
# In RF64 this stands in each 32-bit size, whose true value is in the ds64 chunk.
_SEE_DS64 = 0xFFFFFFFF
_FORMATS = {
    "PCM_U8": SampleFormat.named("cu8"),
    "PCM_16": SampleFormat.named("ci16_le"),
    "PCM_24": replace(SampleFormat.named("ci32_le"), missing_bytes=1),
    "PCM_32": SampleFormat.named("ci32_le"),
    "FLOAT": SampleFormat.named("cf32_le"),
    "DOUBLE": SampleFormat.named("cf64_le"),
}


def is_wav(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RF64", b"BW64", b"RIFX") and head[8:12] == b"WAVE"


class _Head(io.BytesIO):
    """The start of a file, posing as a huge file so that libsndfile reports the declared size."""

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origin = {io.SEEK_SET: 0, io.SEEK_CUR: self.tell(), io.SEEK_END: 4 * ABSURD_BYTES}[whence]
        return super().seek(min(max(origin + offset, 0), 4 * ABSURD_BYTES))


def _read_header(head: _Head) -> Any:
    try:
        import soundfile  # slow to load, and only WAV needs it
    except ImportError:
        raise InputError("reading WAV needs the library soundfile: see pmod3d doctor") from None
    try:
        with soundfile.SoundFile(head) as header:
            return header
    except RuntimeError as error:
        cause = getattr(error, "error_string", error)
        raise InputError(f"its WAV header cannot be used: {cause}") from None


def _without_other_chunks(head: bytes) -> tuple[bytes, int]:
    """Reduces an RF64 or BW64 header to plain RF64. Also returns how many bytes it removed.

    libsndfile does not know BW64, and fails on odd chunks in RF64.
    """
    if head[:4] not in (b"RF64", b"BW64"):
        return head, 0
    kept, at = b"RF64" + head[4:12], 12
    while at + 8 <= len(head) and head[at : at + 4] != b"data":
        end = at + 8 + int.from_bytes(head[at + 4 : at + 8], "little")
        kept += head[at:end] if head[at : at + 4] in (b"ds64", b"fmt ") else b""
        # A chunk of odd length should be padded with a zero byte, but not every writer does that.
        at = end + ((end - at) % 2 and head[end : end + 1] == b"\0")
    return kept + head[at:], at - len(kept)


def _sample_bytes(claimed: int, present: int | None) -> int | None:
    """Returns how many bytes of samples to read, or None to read to the end of the file."""
    if claimed > ABSURD_BYTES:
        raise InputError(f"its WAV header claims an absurd size, over {ABSURD_BYTES >> 40} TB")
    # A program that writes to a pipe cannot know the size in advance, so the header's is ignored.
    if present is None:
        return None
    if claimed and 0 <= present - claimed <= _LONGEST_TRAILER:
        return claimed
    if present != claimed:
        stale = f"the WAV header says {claimed} bytes and {present} follow"
        warnings.warn(f"{stale}; reading what is there", stacklevel=1)
    return None


def open_wav(file: Peekable, size: int | None) -> tuple[Stream, Rates]:
    """Opens a WAV stream. `size` is the length of the whole file in bytes, or None if unknown."""
    plain, left_out = _without_other_chunks(file.peek(_LONGEST_HEADER))
    head = _Head(plain)
    header = _read_header(head)
    start = head.tell() + left_out
    if header.subtype not in _FORMATS or head.getvalue().startswith(b"RIFX"):
        raise InputError("its samples are compressed or big-endian; plain PCM or float is needed")
    if header.channels not in (2, 4):
        raise InputError(
            f"its WAV header says {header.channels} channel{'s' * (header.channels > 1)}, but I "
            "and Q take two, and H and V four"
        )
    format = _FORMATS[header.subtype]
    channels = header.channels // 2
    claimed = header.frames * format.size * channels
    segment = Segment(start, _sample_bytes(claimed, None if size is None else size - start))
    return Stream(file, format, channels, [segment]), Rates(float(header.samplerate))


def float_header(frames: int, channels: int, rate: int) -> bytes:
    """Returns the header for `frames` WAV frames of 32-bit floats. Its length is always the same.

    A file that outgrows the 32-bit sizes of WAV becomes RF64 (EBU Tech 3306). In a smaller file, a
    JUNK chunk reserves the space for RF64's sizes. python-soundfile is not used here, because it
    needs the choice between WAV and RF64 in advance.
    """
    frame_bytes = 4 * channels
    data_bytes = frames * frame_bytes
    riff_bytes = data_bytes + _FLOAT_HEADER.size - 8
    is_long = riff_bytes >= _SEE_DS64
    wide_sizes = (riff_bytes, data_bytes, frames) if is_long else (0, 0, 0)
    if is_long:
        riff_bytes = data_bytes = frames = _SEE_DS64
    bytes_per_second = min(rate * frame_bytes, _SEE_DS64)
    return _FLOAT_HEADER.pack(
        *(b"RF64" if is_long else b"RIFF", riff_bytes, b"WAVE"),
        *(b"ds64" if is_long else b"JUNK", 28, *wide_sizes, 0),
        *(b"fmt ", 18, _IEEE_FLOAT, channels, rate, bytes_per_second, frame_bytes, 32, 0),
        *(b"fact", 4, frames),
        *(b"data", data_bytes),
    )
