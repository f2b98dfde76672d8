"""Finds the samples, and their rates, among the variables of a .mat or .npz file."""

import itertools
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .metadata import Rates

Arrays = Mapping[str, NDArray[Any]]

_RATE_NAMES = ("fs", "sample_rate", "samp_rate", "samplerate")
# No frame is this short. If there are longer arrays, a shorter one is taken for other data, such as
# a position or a matrix.
_FEWEST_SAMPLES = 100


def by_rows(values: NDArray[Any]) -> NDArray[Any]:
    """Returns the array with one sample in each row, taking the longer axis for time."""
    table = values.reshape(-1, 1) if values.ndim == 1 else values
    is_wide = table.ndim == 2 and table.shape[0] < table.shape[1] and table.shape[1] > 4
    return table.T if is_wide else table


def channels_in(values: NDArray[Any]) -> int:
    """Returns how many channels the array holds: 1 or 2, or 0 if its shape fits neither.

    A channel takes one complex column, or two real ones.
    """
    table = by_rows(values)
    widths = (1, 2) if np.iscomplexobj(table) else (2, 4)
    return widths.index(table.shape[1]) + 1 if table.ndim == 2 and table.shape[1] in widths else 0


def _named_h_and_v(names: Sequence[str]) -> list[list[str]]:
    h, v = ([n for n in names if re.search(f"(^|[_.]){c}($|_)", n, re.I)] for c in "hv")
    return [h + v] if len(h) == len(v) == 1 else []


def _numbered_pairs(names: Sequence[str]) -> list[list[str]]:
    """Returns the pairs of names that differ only in a number, such as ant1 and ant2."""
    pairs = itertools.combinations(sorted(names, key=lambda name: (len(name), name)), 2)
    return [[h, v] for h, v in pairs if re.sub(r"\d+", "0", h) == re.sub(r"\d+", "0", v)]


def _find(arrays: Arrays) -> list[str] | None:
    """Returns the names of the arrays that hold the samples, or None if that is ambiguous."""
    longer = [name for name, values in arrays.items() if values.size > 1]
    if len(longer) == 1:
        return longer
    lengths = {name: len(by_rows(arrays[name])) for name in longer if channels_in(arrays[name])}
    names = [name for name in lengths if lengths[name] >= _FEWEST_SAMPLES] or list(lengths)
    singles = [name for name in names if channels_in(arrays[name]) == 1]

    def equally_long(pairs: list[list[str]]) -> list[list[str]]:
        return [[h, v] for h, v in pairs if lengths[h] == lengths[v]]

    with_both = [[name] for name in names if name not in singles]
    choices = (
        equally_long(_named_h_and_v(singles))
        or with_both + equally_long(_numbered_pairs(singles))
        or [[name] for name in singles]
    )
    return choices[0] if len(choices) == 1 else None


def choose_variables(arrays: Arrays, asked: Sequence[str]) -> list[str]:
    """The name of the one array that holds the file's samples, or those of H and of V."""
    longer = ", ".join(f"{name} {each.shape}" for name, each in arrays.items() if each.size > 1)
    found = f"It has: {longer[:400] or 'no array of numbers'}"
    for name in asked:
        if name not in arrays:
            raise InputError(f"it has no variable {name!r}. {found}")
    chosen = list(asked) or _find(arrays)
    if chosen is None:
        raise InputError(f"say with `variable` which array holds the samples, or two. {found}")
    if len({len(by_rows(arrays[name])) for name in chosen}) > 1:
        raise InputError(f"{' and '.join(chosen)} differ in length. {found}")
    return chosen


def stated_rates(arrays: Arrays, chosen: str) -> Rates:
    """Reads the rates from scalar variables, preferring those in the same struct as `chosen`."""

    def nearness(name: str) -> tuple[int, int]:
        shared = os.path.commonprefix([name.split(".")[:-1], chosen.split(".")])
        return len(shared), -name.count(".")

    scalars = sorted((name for name in arrays if arrays[name].size == 1), key=nearness)
    sizes = ((name.rpartition(".")[2].lower(), abs(arrays[name].item())) for name in scalars)
    stated = {name: float(size) for name, size in sizes if 0 < size < np.inf}
    sample_rate = next((stated[name] for name in _RATE_NAMES if name in stated), None)
    return Rates(sample_rate, stated.get("symbol_rate"), roll_off=stated.get("roll_off"))
