"""Tracks the outputs that this process has not finished, so a failing command can name them."""

_unwritten: dict[str, None] = {}
_partial: dict[str, str] = {}


def _name(path: str) -> str:
    return "standard output" if path == "-" else path


def clear() -> None:
    _unwritten.clear()
    _partial.clear()


def expect(path: str) -> None:
    _unwritten[path] = None


def mark_partial(path: str, remark: str = "") -> None:
    _unwritten.pop(path, None)
    _partial[path] = remark


def mark_whole(path: str) -> None:
    _unwritten.pop(path, None)
    _partial.pop(path, None)


def partial_outputs() -> list[str]:
    """Returns a sentence for each output that was begun but not finished."""
    return [
        f"{_name(path)} is partial" + (f": {remark}" if remark else "")
        for path, remark in _partial.items()
    ]


def unwritten_outputs() -> list[str]:
    """Returns a sentence for each expected output that was never begun."""
    return [f"{_name(path)} was not written" for path in _unwritten]
