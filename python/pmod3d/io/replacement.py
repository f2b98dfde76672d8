"""Keeps the file that an output replaces, until the output is known to be complete."""

import contextlib
import itertools
import os
import shutil
import tempfile
from pathlib import Path

from . import output_log

# Paths with these prefixes name open file descriptors. Whoever opened them has already decided what
# happens to their earlier content, so it is not kept.
_DESCRIPTORS = ("/dev/fd/", "/dev/std", "/proc/")


class Replacement:
    """Replaces the file at `path` with `content`, and keeps the earlier file at `kept_as`.

    To write an output incrementally, create a Replacement without content, and then open the file.
    Call `succeed()` once the output is complete, which deletes the earlier file.
    """

    def __init__(self, path: str, content: bytes = b"") -> None:
        self._path = path
        self.kept_as, is_in_place = None, False
        if _holds_data(path):
            self.kept_as, is_in_place = _set_aside(path, content)
        remark = f"the earlier file is kept as {self.kept_as}" if self.kept_as else ""
        output_log.mark_partial(path, remark)
        if content and not is_in_place:
            Path(path).write_bytes(content)

    def succeed(self) -> None:
        if self.kept_as is not None:
            with contextlib.suppress(FileNotFoundError):
                os.remove(self.kept_as)
            self.kept_as = None
        output_log.mark_whole(self._path)


def _holds_data(path: str) -> bool:
    if path == "-" or os.path.abspath(path).startswith(_DESCRIPTORS):
        return False
    return os.path.isfile(path) and os.path.getsize(path) > 0


def _claim_name(path: str) -> str:
    """Creates an unused NAME.earlier.EXT, NAME.earlier2.EXT or the like, and returns its name.

    The suffix stays last, so that programs can still open the file.
    """
    stem, suffix = os.path.splitext(path)
    numbers = itertools.chain([""], itertools.count(2))
    while True:
        name = f"{stem}.earlier{next(numbers)}{suffix}"
        with contextlib.suppress(FileExistsError), open(name, "xb"):
            return name


def _set_aside(path: str, content: bytes) -> tuple[str, bool]:
    """Returns the earlier file's new name, and whether `content` has already replaced it."""
    real = os.path.realpath(path) if os.path.islink(path) else path
    try:
        name = _claim_name(real)
    except OSError:  # The folder is not writable, or the name is too long.
        name = os.path.join(tempfile.mkdtemp(prefix="pmod3d-"), os.path.basename(real))
        return str(shutil.copy2(real, name)), False

    # Renaming is instant, but the new file would lack the old one's owner and its other hard links.
    # In those cases the old file is copied instead.
    status = os.stat(real)
    if status.st_nlink > 1 or (status.st_uid, status.st_gid) != (os.geteuid(), os.getegid()):
        return str(shutil.copy2(real, name)), False
    with tempfile.TemporaryDirectory(prefix=".pmod3d-", dir=os.path.dirname(name) or ".") as folder:
        # The claimed file moves into the temporary folder as the draft, so that a full disk leaves
        # no stray file behind.
        draft = Path(name).replace(Path(folder, "draft"))
        draft.write_bytes(content)
        shutil.copymode(real, draft)
        try:
            os.link(real, name)  # With a hard link, readers never find the file missing.
        except OSError:  # FAT has no hard links.
            os.replace(real, name)
        draft.replace(real)
    return name, True
