"""Runs a user's own detector in a sweep, and gives it a name and a fingerprint for the results."""

import contextlib
import functools
import hashlib
import pickle
import re
import types
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import constellation
from ..analysis.geometry import Points
from ..errors import InputError
from .point import Point

Detector = Callable[..., Any]


def name_of(detector: Detector) -> str:
    """Returns the detector's name, reduced to the characters that a result file allows."""
    if isinstance(detector, functools.partial):
        return name_of(detector.func)
    name = getattr(detector, "__name__", type(detector).__name__).lower()
    return re.sub(r"[^a-z0-9_]", "", name).strip("_") or "own"


def _global_names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _global_names(inner)


def _parts_of_function(function: types.FunctionType, module: str) -> list[Any]:
    """Returns a function's code, defaults, closure and the global variables that it uses.

    Global variables are included only for functions in `module`, the detector's own.
    """
    parts = [function.__code__, function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # The variable has no value yet.
            parts.append(cell.cell_contents)
    if function.__module__ == module:
        used = _global_names(function.__code__)
        parts += [function.__globals__[name] for name in used if name in function.__globals__]
    return parts


def _parts(thing: Any, module: str) -> list[Any] | str:
    """Returns the objects on which `thing`'s behaviour depends, or a text that identifies it."""
    if isinstance(
        thing, types.NoneType | str | bytes | range | slice | np.generic | complex | float | int
    ):
        return repr(thing)
    if isinstance(thing, np.ndarray):
        return f"{thing.dtype}{thing.shape}{hashlib.sha256(thing.tobytes()).hexdigest()}"
    if isinstance(thing, constellation):
        return [thing.points()]
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, set | frozenset):
        return sorted(thing, key=repr)
    if isinstance(thing, Mapping):
        return [*thing.keys(), *thing.values()]
    if isinstance(thing, types.CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, types.FunctionType):
        return _parts_of_function(thing, module)
    if isinstance(thing, functools.partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, types.MethodType):
        return [thing.__func__, thing.__self__]
    if callable(thing) and (wrapped := getattr(thing, "__wrapped__", None)):  # Such as a cache.
        return [wrapped]
    if isinstance(thing, type) and thing.__module__ == module:
        return [thing.__bases__, vars(thing)]
    # Modules, classes of other modules, and compiled functions are identified by name alone.
    if name := getattr(thing, "__name__", None):
        return str(name)
    if type(thing).__module__ != module:
        # A library's object, such as a trained model, may keep its state outside its attributes.
        with contextlib.suppress(Exception):
            return hashlib.sha256(pickle.dumps(thing)).hexdigest()
    return [type(thing), getattr(thing, "__dict__", None)]


def fingerprint_of(detector: Detector) -> str:
    """Returns a hash of the detector's code and of the values that the code uses.

    An edited detector gets another fingerprint, so it does not resume from the old one's results.
    """
    inner = detector.func if isinstance(detector, functools.partial) else detector
    module = getattr(inner, "__module__", "")
    digest, waiting = hashlib.sha256(), [detector]
    # This holds the objects as well as their ids, because Python may reuse a freed object's id.
    seen: dict[int, Any] = {}
    while waiting:
        thing = waiting.pop()
        parts = _parts(thing, module)
        digest.update(f"{parts if isinstance(parts, str) else len(parts)};".encode())
        if isinstance(parts, list) and id(thing) not in seen:
            seen[id(thing)] = thing
            waiting += parts
    return f"f{digest.hexdigest()[:7]}"


def own_llrs(point: Point, y: NDArray[Any], channel: Points, n0: float) -> NDArray[Any]:
    """Calls the point's detector on the symbols `y`, (n, 2), and returns its checked LLRs."""
    assert point.detector is not None
    returned = point.detector(point.symbols().points(), y, channel.copy(), n0)
    llrs, shape = np.asarray(returned), (len(y), point.bits())
    if llrs.shape != shape or llrs.dtype.kind not in "if":
        found = "None" if returned is None else f"{llrs.dtype} and {llrs.shape}"
        raise InputError(
            f"the receiver {point.receiver} must return real LLRs with the shape {shape}, one row "
            f"for each symbol and positive for 1, not {found}"
        )
    if point.code_rate != "none" and np.isin(llrs, (0, 1)).all() and llrs.any():
        raise InputError(
            f"the receiver {point.receiver} returned bits, but the decoder needs LLRs, which are "
            "negative for 0"
        )
    if np.isnan(llrs).any():
        raise InputError(
            f"the receiver {point.receiver} returned NaN at an Es/N0 of {point.snr_db:g} dB"
        )
    return llrs


def own_patterns(
    point: Point, h: NDArray[Any], v: NDArray[Any], channel: Points, n0: float
) -> NDArray[np.uint8]:
    """Returns the detector's hard decisions, with each symbol's bits packed into one number."""
    ones = own_llrs(point, np.column_stack([h, v]), channel, n0) > 0
    return np.asarray(np.packbits(ones, axis=1)[:, 0] >> 8 - point.bits(), np.uint8)
