"""The link's LDPC encoder and decoder, for NumPy arrays that hold batches of codewords."""

import numbers
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import link
from .errors import InputError

# The shortest packet has one byte, and its CRC has 32 bits.
_FEWEST_MESSAGE_BITS = 40
_MOST_ITERATIONS = 10_000


def _whole_number(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def _batch(name: str, given: ArrayLike, width: int) -> NDArray[Any]:
    try:
        batch = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} must have the shape (..., {width}), with equal rows") from None
    if batch.shape[-1:] != (width,) or batch.dtype.kind not in "biuf":
        raise InputError(
            f"{name} must be real numbers with the shape (..., {width}), not {batch.dtype} and "
            f"{batch.shape}"
        )
    return batch


class ldpc:
    """The LDPC code of frame version 2, with the decoder that the receiver uses.

    The code has no CRC, scrambler or interleaver of its own. About the first tenth of the message
    is punctured, so those bits do not appear in the codeword.

    Bits are 0 or 1, with one bit in each array element. LLRs are positive for 1. Arrays may have
    any number of leading axes. Several threads may share one object.

    The decoder uses layered belief propagation in 8-bit arithmetic. It rounds the LLRs to multiples
    of 1/6, limits them to ±8, and treats NaN as 0.

    By default, `decode` stops as the receiver does: when it finds a codeword, when it makes no more
    progress, or after 60 iterations. With `iterations` (1 to 10,000), it runs exactly that many.
    With `soft=True` and no `iterations`, it runs all 60.

    With `soft=True`, `decode` also returns extrinsic LLRs, which have the shape of `llrs` and are
    limited to ±13. An extrinsic LLR is the code's information about a bit, without that bit's own
    input LLR.

    Args:
        message_bits: The length of a message in bits, from 40 to 33792. A packet that `ber`
            simulates has 8032 message bits, of which 32 are its CRC.
        code_rate: The code rate, from 1/4 to 9/10 in steps of 1/120, as a text such as "1/2" or as
            a number. A message of 135 bits or fewer may get a lower rate.

    >>> code = pmod3d.ldpc(1000, "1/2")
    >>> message = np.random.default_rng(0).integers(2, size=(3, 1000))
    >>> llrs = 4.0 * code.encode(message) - 2
    >>> llrs.shape, bool((code.decode(llrs) == message).all())
    ((3, 2000), True)
    """

    def __init__(self, message_bits: int, code_rate: str | float | Fraction) -> None:
        most = link.nested_code.max_message_bits()
        self._message_bits = _whole_number("message_bits", message_bits, _FEWEST_MESSAGE_BITS, most)
        self._rate: str = link.format(code_rate=code_rate).code_rate()
        if self._rate == "none":
            raise InputError(f"a code needs a code_rate from 1/4 to 9/10, not {code_rate!r}")
        self._code_bits: int = self._native().coded_bits()

    def __repr__(self) -> str:
        return f"pmod3d.ldpc({self._message_bits}, {self._rate!r})"

    def _native(self) -> Any:
        """Creates the C++ code object. It holds working memory, so calls must not share one."""
        return link.nested_code(link.code_rate(self._rate), self._message_bits)

    def message_bits(self) -> int:
        """Returns the length of a message in bits."""
        return self._message_bits

    def code_bits(self) -> int:
        """Returns the length of a codeword in bits."""
        return self._code_bits

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """Encodes messages of the shape (..., message_bits) into codewords, (..., code_bits)."""
        messages = _batch("bits", bits, self._message_bits)
        ones = messages == 1
        if np.count_nonzero(messages) != np.count_nonzero(ones):
            raise InputError("bits must be 0 or 1. For bytes, use np.unpackbits first")
        coded = self._native().encode(ones.view(np.uint8).ravel())
        return np.reshape(coded, (*messages.shape[:-1], self._code_bits))

    def decode(self, llrs: ArrayLike, iterations: int | None = None, soft: bool = False) -> Any:
        """Decodes LLRs of the shape (..., code_bits) into messages, (..., message_bits).

        With `soft`, it returns the pair (messages, extrinsic LLRs).
        """
        words = _batch("llrs", llrs, self._code_bits)
        if words.dtype.kind in "bu":
            raise InputError(
                f"llrs must be negative for 0, which {words.dtype} cannot be. From a codeword, "
                "2.0 * bits - 1 makes them"
            )
        shape = (*words.shape[:-1], self._message_bits)
        if iterations is None and not soft:
            return self._native().decode(words).reshape(shape)
        if iterations is not None:
            iterations = _whole_number("iterations", iterations, 1, _MOST_ITERATIONS)
        messages, extrinsic = self._native().decode_soft(words, iterations)
        messages = messages.reshape(shape)
        return (messages, extrinsic.reshape(words.shape)) if soft else messages
