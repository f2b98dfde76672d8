"""Opens and checks the files that users name. The name "-" is standard input or output."""

import contextlib
import errno
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO

from ..errors import InputError
from . import output_log
from .replacement import Replacement


@contextlib.contextmanager
def open_input(path: str) -> Iterator[BinaryIO]:
    if path == "-":
        yield sys.stdin.buffer
    else:
        with open(path, "rb") as file:
            yield file


@contextlib.contextmanager
def naming_errors(path: str | None) -> Iterator[None]:
    """Adds the file's name to an error such as a full disk, which comes without one."""
    try:
        yield
    except OSError as error:
        if error.filename is None and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            error.filename = "standard output" if path == "-" else path
        raise


def is_standard_output(path: str) -> bool:
    return path in ("-", "/dev/stdout")


@contextlib.contextmanager
def open_output(path: str, is_whole: Callable[[], bool] = lambda: True) -> Iterator[BinaryIO]:
    """Opens an output for writing.

    This empties the file, so open it last: a failed start must leave the file as it was. After an
    exception, or if `is_whole()` is false at the end, the earlier file is kept under another name.
    """
    with naming_errors(path):
        replacement = Replacement(path)
        if is_standard_output(path):
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        else:
            with open(path, "wb") as file:
                yield file
        if is_whole():
            replacement.succeed()


def write_output(path: str, content: bytes) -> None:
    """Replaces a file, so that it holds its earlier content or all of the new at any moment."""
    with naming_errors(path):
        Replacement(path, content).succeed()


def check_folder(path: str) -> None:
    if path in ("", "-") or (os.path.lexists(path) and not os.path.isdir(path)):
        raise InputError(f"the output must be a folder, and {path!r} is not one")


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuses, before any work is done, outputs that cannot be written or would destroy data."""
    taken = {_input_identity(path): "an input" for path in inputs if path is not None}
    for path in outputs:
        if path is None:
            continue
        identity = _identity(path)
        if identity is not None and identity in taken:
            raise InputError(f"the output {path} is also {taken[identity]}")
        taken[identity] = "another output"
        if path != "-":
            _require_writable(path)
        output_log.expect(path)


def _input_identity(path: str) -> object:
    """Returns an input's `_identity`. For "-", that is the file redirected to it, if any."""
    identity = _identity("/dev/stdin" if path == "-" else path)
    return None if path == "-" and isinstance(identity, str) else identity


def _identity(path: str | None) -> object:
    """Returns a value that is equal for two names of one file, or None for a shareable device."""
    if path is None or path == "-":
        return path
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _require_writable(path: str) -> None:
    folder = os.path.dirname(os.path.abspath(path))
    if os.path.isdir(path or "."):
        problem = errno.EISDIR
    elif not os.path.isdir(folder):
        problem = errno.ENOENT
    elif not os.access(path if os.path.exists(path) else folder, os.W_OK):
        problem = errno.EACCES
    else:
        return
    raise OSError(problem, os.strerror(problem), path)
