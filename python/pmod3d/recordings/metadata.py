"""SigMF metadata: checked as it is read, and written."""

import json
import sys
from dataclasses import dataclass
from typing import Any, BinaryIO

from .formats import SampleFormat

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"
EXTENSION = "pmod3d"
_MAX_BYTES = 1 << 25


@dataclass(frozen=True)
class Rates:
    """In hertz, or None where the recording does not say."""

    sample_rate: float | None = None
    symbol_rate: float | None = None
    frequency: float | None = None


@dataclass(frozen=True)
class LinkRates:
    """In hertz, and both known."""

    symbol_rate: float
    sample_rate: float


@dataclass(frozen=True)
class Metadata:
    format: SampleFormat
    channels: int
    rates: Rates
    dataset: str | None
    collection: str | None
    header_bytes: int
    trailing_bytes: int


def _load(file: BinaryIO, section: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The document, and its required section."""
    data = file.read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise ValueError(f"it is over {_MAX_BYTES >> 20} MB, too large for metadata")
    # Only free text is ever outside ASCII, so a legacy code page does no harm.
    text = data.decode(json.detect_encoding(data), errors="surrogateescape")
    try:
        document = json.loads(text.rstrip("\x1a\0"))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not valid JSON: {error}") from None
    if not isinstance(document, dict) or not isinstance(document.get(section), dict):
        raise ValueError(f'it has no "{section}" object')
    return document, document[section]


def _number(fields: dict[str, Any], key: str, above: float = 0) -> float | None:
    value = fields.get(key)
    if value is not None and (type(value) not in (int, float) or not above < value < 1e300):
        raise ValueError(f"{key} must be a number{' above 0' * (above == 0)}, not {value!r}")
    return None if value is None else float(value)


def _count(fields: dict[str, Any], key: str, default: int) -> int:
    value = fields.get(key, default)
    if type(value) not in (int, float) or not 0 <= value < sys.maxsize or value != int(value):
        raise ValueError(f"{key} must be a whole number, not {value!r}")
    return int(value)


def _file_name(value: object, key: str) -> str:
    if not isinstance(value, str) or not value or "/" in value or "\0" in value:
        raise ValueError(f"{key} must name a file in the same folder, not {value!r}")
    return value


def _objects(fields: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = fields.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise ValueError(f"{key} must be a list of objects")
    return items


def read_metadata(file: BinaryIO) -> Metadata:
    document, fields = _load(file, "global")
    if not isinstance(fields.get("core:datatype"), str):
        raise ValueError("it has no core:datatype")
    if fields.get("core:metadata_only") is True:
        raise ValueError("it is marked core:metadata_only, so there are no samples")
    # Before SigMF 1.0, extensions were an object with no "optional" flags.
    if not isinstance(fields.get("core:extensions"), dict):
        for extension in _objects(fields, "core:extensions"):
            if extension.get("optional") is False and extension.get("name") != EXTENSION:
                raise ValueError(f"it needs the extension {extension.get('name')!r}, unknown here")
    first, *later = _objects(document, "captures") or [{}]
    at_start = first.get("core:sample_start", 0) in (0, fields.get("core:offset"))
    if any(capture.get("core:header_bytes") for capture in later + [first] * (not at_start)):
        raise ValueError("core:header_bytes is only supported before the first sample")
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
            _number(first, "core:frequency", above=-1e300),
        ),
        dataset,
        collection,
        _count(first, "core:header_bytes", 0),
        _count(fields, "core:trailing_bytes", 0),
    )


def read_collection(file: BinaryIO) -> list[str]:
    """The names of the recordings' metadata files, in order."""
    streams = _load(file, "collection")[1].get("core:streams")
    if not isinstance(streams, list):
        raise ValueError("it has no core:streams list")
    names = []
    for stream in streams:
        # An object with a name, or the older [name, hash].
        name = stream.get("name") if isinstance(stream, dict) else stream
        name = name[0] if isinstance(name, list) and name else name
        names.append(_file_name(name, "each of core:streams").removesuffix(META) + META)
    return names


def encode_metadata(rates: Rates) -> bytes:
    """For two interleaved channels of cf32_le."""
    fields = {
        "core:version": "1.2.0",
        "core:datatype": "cf32_le",
        "core:num_channels": 2,
        "core:sample_rate": rates.sample_rate,
        "core:description": "H and V, interleaved",
        "core:recorder": "gr-pmod3d",
        "core:extensions": [{"name": EXTENSION, "version": "1.0.0", "optional": True}],
        f"{EXTENSION}:symbol_rate": rates.symbol_rate,
    }
    capture = {"core:sample_start": 0, "core:frequency": rates.frequency}
    known = [{k: v for k, v in part.items() if v is not None} for part in (fields, capture)]
    document = {"global": known[0], "captures": [known[1]], "annotations": []}
    return json.dumps(document, indent=2, allow_nan=False).encode() + b"\n"
