"""An argument of the wrong type is named in one line, where pybind11 would print a page."""

import difflib
import functools
import inspect
import numbers
import re
import reprlib
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from ._native import constellation

_Function = TypeVar("_Function", bound=Callable[..., Any])
_NUMBER_ANNOTATIONS = (float, int, float | None, int | None)


class _Kind(NamedTuple):
    words: str
    accepts: Callable[[object], bool]


def _instances_of(*types: type) -> Callable[[object], bool]:
    return lambda value: isinstance(value, types)


def _is_array(value: Any) -> bool:
    try:
        return np.asarray(value).dtype.kind in "biufc"
    except ValueError:
        return False


# By a pattern in the type that pybind11 states. The first that matches counts.
_KINDS = {
    r"ndarray|ArrayLike|List|list|Sequence": _Kind("numbers, as an array or a list", _is_array),
    r"constellation": _Kind(
        "a pmod3d.constellation (constellation.from_points makes one of an array)",
        _instances_of(constellation),
    ),
    r"\bstr\b": _Kind("a text", _instances_of(str)),
    r"\bbool\b": _Kind("True or False", _instances_of(numbers.Real, np.bool_)),
    r"\bint\b|SupportsInt": _Kind("a whole number", _instances_of(numbers.Integral)),
    r"\bfloat\b|SupportsFloat": _Kind("a number", _instances_of(numbers.Real)),
}
_PARAMETER = re.compile(r"(\w+): (.*?)(?: = (.*?))?(?=, \w+: |$)")


class _Parameter(NamedTuple):
    name: str
    stated_type: str
    default: str


def _forms(function: Callable[..., Any]) -> list[list[_Parameter]]:
    """The parameters of each overload."""
    lists = re.findall(r"^(?:\d+\. )?\w+\((.*)\) -> ", function.__doc__ or "", re.MULTILINE)
    forms = [[_Parameter(*found) for found in _PARAMETER.findall(text)] for text in lists]
    return [[each for each in form if each.name != "self"] for form in forms]


def _wrong_value(parameter: _Parameter, value: object) -> str | None:
    if value is None and re.search("Optional|None", parameter.stated_type):
        return None
    for pattern, kind in _KINDS.items():
        if re.search(pattern, parameter.stated_type):
            wrong = f"{parameter.name} must be {kind.words}, not {reprlib.repr(value)}"
            return None if kind.accepts(value) else wrong
    return None


def _faults(form: list[_Parameter], args: tuple[Any, ...], kwargs: dict[str, Any]) -> list[str]:
    names = [parameter.name for parameter in form]
    faults = []
    if len(args) > len(form):
        faults.append(f"it takes at most {len(form)} arguments, not {len(args)}")
    given = dict(zip(names, args, strict=False))
    for name in kwargs:
        if name in given:
            faults.append(f"{name} is given twice")
        elif name not in names:
            like = difflib.get_close_matches(name, names, 1)
            advice = f"did you mean {like[0]}?" if like else f"it takes {', '.join(names)}"
            faults.append(f"it has no argument {name}; {advice}")
    given |= kwargs
    wrong = (_wrong_value(each, given[each.name]) for each in form if each.name in given)
    lacking = (f"it needs {p.name}" for p in form if p.name not in given and not p.default)
    return [*faults, *filter(None, wrong), *lacking]


def with_plain_errors(function: Any, name: str, is_method: bool = False) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        try:
            return function(*args, **kwargs)
        except TypeError as error:
            forms = _forms(function)
            if not forms or not re.search("incompatible (function|constructor) arg", str(error)):
                raise
        faults = min((_faults(form, args[is_method:], kwargs) for form in forms), key=len)
        usage = ", ".join(parameter.name for parameter in forms[0])
        fault = faults[0] if faults else f"one of {usage} is out of range or of the wrong type"
        raise TypeError(f"{name}: {fault}")

    return call


def give_plain_errors(things: Iterable[object]) -> None:
    """To the constructors and setters of those that are classes."""
    for each in filter(inspect.isclass, things):
        for method in [name for name in vars(each) if name == "__init__" or name[:4] == "set_"]:
            shown = f"{each.__name__}.{method}".removesuffix(".__init__")
            setattr(each, method, with_plain_errors(getattr(each, method), shown, is_method=True))


def names_wrong_numbers(function: _Function) -> _Function:
    """For Python functions, where a text or a list in a number's place fails deep inside."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        for name, value in signature.bind(*args, **kwargs).arguments.items():
            wants_number = signature.parameters[name].annotation in _NUMBER_ANNOTATIONS
            if wants_number and isinstance(value, str | list | tuple | range):
                raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}")
        return function(*args, **kwargs)

    return cast(_Function, call)
