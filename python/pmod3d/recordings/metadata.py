"""Reads, checks and writes SigMF metadata, and defines the rates that any recording can state."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from .._native import link
from ..errors import InputError
from .formats import SampleFormat

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"
EXTENSION = "pmod3d"
_MAX_BYTES = 1 << 25
_LONGEST_HEADER = 1 << 32

# A file's read method.
_Read = Callable[[int], bytes]


@dataclass(frozen=True)
class Rates:
    """A recording's rates and frequency in Hz, and its roll-off. Each is None if not stated."""

    sample_rate: float | None = None
    symbol_rate: float | None = None
    frequency: float | None = None
    roll_off: float | None = None


@dataclass(frozen=True)
class LinkRates:
    """The settings that both ends of a link must share, named as the blocks' arguments."""

    symbol_rate: float
    sample_rate: float
    roll_off: float = link.default_roll_off

    def for_recording(self) -> Rates:
        return Rates(self.sample_rate, self.symbol_rate, roll_off=self.roll_off)


class CaptureHeader(NamedTuple):
    # The index of the sample that follows this header, counted from the start of the dataset.
    sample: int
    size: int


class Resumption(NamedTuple):
    """The sample at which a recording resumes after samples were lost."""

    sample: int
    # The index of the same sample in the radio's stream, which counts the lost samples too.
    global_index: int


@dataclass(frozen=True)
class Metadata:
    format: SampleFormat
    channels: int
    rates: Rates
    dataset: str | None
    collection: str | None
    # The index of the dataset's first sample in the radio's stream.
    first_index: int
    resumptions: list[Resumption]
    headers: list[CaptureHeader]
    trailing_bytes: int
    is_metadata_only: bool


def _load(read: _Read, section: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Parses the JSON, and returns the whole document and its required `section`."""
    data = read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise InputError(f"it is over {_MAX_BYTES >> 20} MB, too large for metadata")
    # Only free text is ever outside ASCII, so a legacy code page does no harm.
    text = data.decode(json.detect_encoding(data), errors="surrogateescape")
    try:
        document = json.loads(text.rstrip("\x1a\0"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None
    if not isinstance(document, dict) or not isinstance(document.get(section), dict):
        raise InputError(f'it has no "{section}" object')
    return document, document[section]


def _number(fields: dict[str, Any], key: str, above: float = 0) -> float | None:
    value = fields.get(key)
    if value is not None and (type(value) not in (int, float) or not above < value < 1e300):
        raise InputError(f"{key} must be a number{' above 0' * (above == 0)}, not {value!r}")
    return None if value is None else float(value)


def _count(fields: dict[str, Any], key: str, default: int) -> int:
    value = fields.get(key, default)
    if type(value) not in (int, float) or not 0 <= value < sys.maxsize or value != int(value):
        raise InputError(f"{key} must be a whole number, not {value!r}")
    return int(value)


def _file_name(value: object, key: str) -> str:
    if not isinstance(value, str) or not value or "/" in value or "\0" in value:
        raise InputError(f"{key} must name a file in the same folder, not {value!r}")
    return value


def _objects(fields: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = fields.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{key} must be a list of objects")
    return items


def _headers(captures: list[dict[str, Any]], offset: int) -> list[CaptureHeader]:
    if not any(capture.get("core:header_bytes") for capture in captures):
        return []
    starts = [_count(capture, "core:sample_start", 0) for capture in captures]
    if starts != sorted(starts):
        raise InputError("its captures are not in the order of core:sample_start")
    sizes = [_count(capture, "core:header_bytes", 0) for capture in captures]
    if max(sizes) > _LONGEST_HEADER:
        raise InputError(f"core:header_bytes claims an absurd size, {max(sizes)} bytes")
    # SigMF sample indices should include core:offset, but many writers count from the file's start.
    origin = offset if starts[0] >= offset else 0
    return [CaptureHeader(start - origin, size) for start, size in zip(starts, sizes, strict=True)]


def _resumptions(captures: list[dict[str, Any]], offset: int) -> list[Resumption]:
    """Returns a Resumption for the first capture, and each later one with a core:global_index."""
    key = "core:global_index"
    if not any(key in capture for capture in captures):
        return [Resumption(0, offset)]
    marked = [captures[0], *(capture for capture in captures[1:] if key in capture)]
    starts = [_count(capture, "core:sample_start", 0) for capture in marked]
    if starts != sorted(starts):
        raise InputError("its captures are not in the order of core:sample_start")
    origin = offset if starts[0] >= offset else 0
    pairs = zip(marked, starts, strict=True)
    return [Resumption(start - origin, _count(capture, key, start)) for capture, start in pairs]


def read_metadata(read: _Read) -> Metadata:
    document, fields = _load(read, "global")
    if not isinstance(fields.get("core:datatype"), str):
        raise InputError("it has no core:datatype")
    # Before SigMF 1.0, extensions were an object with no "optional" flags.
    if not isinstance(fields.get("core:extensions"), dict):
        for extension in _objects(fields, "core:extensions"):
            if extension.get("optional") is False and extension.get("name") != EXTENSION:
                raise InputError(f"it needs the extension {extension.get('name')!r}, unknown here")
    captures = _objects(document, "captures") or [{}]
    offset = _count(fields, "core:offset", 0)
    resumptions = _resumptions(captures, offset)
    dataset, collection = (
        _file_name(fields[key], key) if key in fields else None
        for key in ("core:dataset", "core:collection")
    )
    return Metadata(
        SampleFormat.named(fields["core:datatype"]),
        _count(fields, "core:num_channels", 1),
        Rates(
            _number(fields, "core:sample_rate"),
            _number(fields, f"{EXTENSION}:symbol_rate"),
            _number(captures[0], "core:frequency", above=-1e300),
            _number(fields, f"{EXTENSION}:roll_off"),
        ),
        dataset,
        collection,
        resumptions[0].global_index - resumptions[0].sample,
        resumptions,
        _headers(captures, offset),
        _count(fields, "core:trailing_bytes", 0),
        fields.get("core:metadata_only") is True,
    )


def _path_below(value: object) -> str:
    """Returns a relative path. One that leaves the collection's folder is cut to its file name."""
    if not isinstance(value, str) or "\0" in value or not value.strip("/\\"):
        raise InputError(f"each of core:streams must name a file, not {value!r}")
    path = PurePosixPath(value.replace("\\", "/"))
    return path.name if path.is_absolute() or ".." in path.parts else str(path)


def read_collection(read: _Read) -> list[str]:
    """The names of the recordings' metadata files, in order."""
    streams = _load(read, "collection")[1].get("core:streams")
    if not isinstance(streams, list):
        raise InputError("it has no core:streams list")
    names = []
    for stream in streams:
        # An entry is an object with a name, or the older form [name, hash].
        name = stream.get("name") if isinstance(stream, dict) else stream
        name = name[0] if isinstance(name, list) and name else name
        names.append(_path_below(name).removesuffix(META).removesuffix(DATA) + META)
    return names


def _known(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def encode_metadata(rates: Rates, resumptions: Sequence[Resumption] = ()) -> bytes:
    """Returns the .sigmf-meta content for two interleaved channels of cf32_le."""
    fields = {
        "core:version": "1.2.0",
        "core:datatype": "cf32_le",
        "core:num_channels": 2,
        "core:sample_rate": rates.sample_rate,
        "core:description": "H and V, interleaved",
        "core:recorder": "gr-pmod3d",
        "core:extensions": [{"name": EXTENSION, "version": "1.1.0", "optional": True}],
        f"{EXTENSION}:symbol_rate": rates.symbol_rate,
        f"{EXTENSION}:roll_off": rates.roll_off,
    }
    captures = [
        {"core:sample_start": sample, "core:global_index": index, "core:frequency": rates.frequency}
        for sample, index in [(0, None), *resumptions]
    ]
    document = {
        "global": _known(fields),
        "captures": [_known(capture) for capture in captures],
        "annotations": [],
    }
    return json.dumps(document, indent=2, allow_nan=False).encode() + b"\n"
