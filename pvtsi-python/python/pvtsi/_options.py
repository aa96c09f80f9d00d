"""A kernel's keywords, as the text that the macro would be given."""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _sympy
from ._native import Text

_INTEGRANDS = ("g", "f")
_LISTS = ("breaks", "poles", "hadamard")
_TOLERANCES = ("rtol", "atol")

Part = str | float
"""Some text, or a number that need not be a literal."""


@dataclass(frozen=True)
class Options:
    """The text of a kernel. If there is a function, it ends where the integrand is due."""

    parts: tuple[Part, ...]
    function: Callable[..., Any] | None

    @property
    def text(self) -> str:
        return "".join(part if isinstance(part, str) else _literal(part) for part in self.parts)

    @property
    def numbers(self) -> list[float]:
        return [part for part in self.parts if not isinstance(part, str)]

    @property
    def pieces(self) -> tuple[str, ...]:
        """The text around the numbers."""
        pieces = [""]
        for part in self.parts:
            if isinstance(part, str):
                pieces[-1] += part
            else:
                pieces.append("")
        return tuple(pieces)

    @property
    def has_span(self) -> bool:
        """Whether the first two numbers are the limits."""
        return self.pieces[1:2] == ("..",)


def _literal(number: float) -> str:
    return repr(number).removesuffix(".0")


def _expression(key: str, value: Any) -> Part:
    if isinstance(value, str):
        return value
    if _sympy.is_expression(value):
        return _sympy.text(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, numbers.Rational):
        return f"{value.numerator}/{value.denominator}" if value.denominator != 1 else float(value)
    if not isinstance(value, numbers.Real):
        raise TypeError(f"`{key}` takes text, a real number or a SymPy expression, not {value!r}")
    if math.isnan(value):
        raise ValueError(f"`{key}` must not be NaN")
    return float(value)


def _joined(groups: Iterable[Iterable[Part]]) -> Iterator[Part]:
    for index, group in enumerate(groups):
        yield from [", ", *group] if index else group


def _is_range(key: str, value: Any) -> bool:
    return key not in (*_LISTS, *_INTEGRANDS) and isinstance(value, tuple | list | np.ndarray)


def _clause(key: str, value: Any) -> list[Part]:
    if key == "let" and isinstance(value, Mapping):
        return list(_joined(_clause(f"let {name}", part) for name, part in value.items()))
    if key == "compact":
        return [key] if value else []
    if _is_range(key, value) and np.shape(np.asarray(value, dtype=object)):
        if len(value) != 2:
            raise ValueError(f"`{key}` must be a pair of limits, as in `{key}=(-1, 1)`")
        return [f"{key} = ", _expression(key, value[0]), "..", _expression(key, value[1])]
    if key in _LISTS and not isinstance(value, str):
        points = value if np.iterable(value) else [value]
        return [f"{key} = [", *_joined([_expression(key, point)] for point in points), "]"]
    part = _expression(key, value)
    return [f"{key} = ", part if isinstance(part, str) or key in _TOLERANCES else _literal(part)]


def read(text: str | None, keywords: Mapping[str, Any]) -> Options:
    """Joins a kernel's text and its keywords."""
    given = {key: value for key, value in keywords.items() if value is not None}
    if all(key in given for key in _INTEGRANDS):
        raise ValueError("give the numerator `g` or the whole integrand `f`, not both")
    function, last = None, []
    for key in given.keys() & _INTEGRANDS:
        if _sympy.is_expression(given[key]):
            variable = Text(read(text, given | {key: "1"}).text).variable
            given[key] = _sympy.integrand(given[key], variable)
        if callable(given[key]):
            function, last = given.pop(key), [f"{key} = "]
    # A function's limits come first, where its trace looks for them.
    keys = sorted(given, key=lambda key: function is not None and not _is_range(key, given[key]))
    clauses: list[Sequence[Part]] = [
        [text] if text else [],
        *(_clause(key, given[key]) for key in keys),
        last,
    ]
    return Options(tuple(_joined(clause for clause in clauses if clause)), function)
