"""What a symbol does where the extension does not know: ufuncs, array functions and arrays."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ._native import MAX_NODES, Primitive, Symbol
from ._spellings import (
    ARRAY_FUNCTIONS,
    NUMPY_UFUNCS,
    PRIMITIVES,
    SCIPY_UFUNCS,
    equal,
    is_symbol,
    not_equal,
)

_PARTS: dict[str, Callable[..., Any]] = {"real": np.real, "imag": np.imag}
_REFUSED_METHODS = {
    "it branches on a value, as `if`, `and`, `min` and `max` do": "bool",
    "it needs a plain number, as the modules `math` and `cmath` do": "float complex",
    "it rounds": "int trunc round floordiv rfloordiv mod rmod divmod rdivmod",
    "it uses `^`, which is no power in Python": "xor rxor",
    "it uses `~`, which means one thing to NumPy and another to Python": "invert",
    "it looks a value up, as a cache does": "hash",
    "it writes a value as text": "str format",
    "it copies or pickles a value": "reduce_ex",
    "it makes an array of a value": "array",
}


@dataclass(frozen=True)
class _BoxedUfunc:
    """One part of a ufunc's value, as a function of one of its inputs."""

    ufunc: np.ufunc
    before: tuple[Any, ...]
    after: tuple[Any, ...]
    part: str | None = None

    def __call__(self, points: Any) -> Any:
        # The rules look at points where it may overflow, and judge that themselves.
        with np.errstate(all="ignore"):
            values = self.ufunc(*self.before, points, *self.after)
        return np.asarray(getattr(values, self.part) if self.part else values, dtype=float)

    def __repr__(self) -> str:
        inputs = ", ".join([*map(repr, self.before), "·", *map(repr, self.after)])
        return f"{self.ufunc.__name__}({inputs}){'.' + self.part if self.part else ''}"


def _black_box(function: np.ufunc, *inputs: Any) -> Any:
    """A ufunc that the language lacks. The expression around it is still traced."""
    position, *others = (index for index, value in enumerate(inputs) if is_symbol(value))
    argument = inputs[position]
    if others or argument.__class__ is not float:
        argument._refuse(f"it calls `{function.__name__}` on something other than one real value")
    box = partial(_BoxedUfunc, function, inputs[:position], inputs[position + 1 :])
    nothing = function(*inputs[:position], np.empty(0), *inputs[position + 1 :])
    if nothing.dtype.kind == "c":
        return argument._through(box("real")) + 1j * argument._through(box("imag"))
    if nothing.dtype.kind not in "fO":
        argument._refuse(f"it calls `{function.__name__}`, which returns no float")
    return argument._through(box())


def _scipy_rule(function: np.ufunc) -> Callable[..., Any] | None:
    # A ufunc from elsewhere may have the same name.
    if getattr(sys.modules.get("scipy.special"), function.__name__, None) is not function:
        return None
    rule = SCIPY_UFUNCS.get(function.__name__)
    if isinstance(rule, Primitive):
        PRIMITIVES[function] = rule
    return rule


def ufunc(symbol: Symbol, function: np.ufunc, inputs: tuple[Any, ...]) -> Any:
    """Applies a ufunc that is no primitive of the language."""
    if function.nout != 1 or function.signature is not None:
        symbol._refuse(f"it calls `{function.__name__}`, which does not map numbers to a number")
    rule = NUMPY_UFUNCS.get(function) or _scipy_rule(function)

    def apply(*values: Any) -> Any:
        result = rule(*values) if rule else NotImplemented
        return _black_box(function, *values) if result is NotImplemented else result

    return elementwise(apply, inputs)


def _array_function(
    symbol: Symbol, function: Any, _types: Any, args: tuple[Any, ...], keywords: dict[str, Any]
) -> Any:
    """Applies one of NumPy's functions that are no ufuncs."""
    try:
        result = ARRAY_FUNCTIONS[function](*args, **keywords)
    except Exception:
        result = NotImplemented
    if result is NotImplemented:
        symbol._refuse(f"this use of `numpy.{function.__name__}` has no formula")
    return result


def _attribute(symbol: Symbol, name: str) -> Any:
    """A float's attributes, and the methods that NumPy's ufuncs call on an array of objects."""
    if name in _PARTS:
        return _PARTS[name](symbol)
    if isinstance(function := vars(np).get(name), np.ufunc):
        return partial(function, symbol)
    # The function may go another way for a float or for one of NumPy's scalars.
    if not name.startswith("_") and hasattr(np.float64, name):
        symbol._refuse(f"it reads the attribute `{name}`")
    raise AttributeError(f"a number has no attribute {name!r}")


def _plain(symbol: Symbol, operand: Any) -> Any:
    """A symbol, one of Python's own numbers, or an array of these."""
    if is_symbol(operand):
        return operand
    if type(operand) is np.ndarray and operand.ndim:
        return operand
    if type(operand) is np.ndarray or isinstance(operand, np.generic):
        operand = operand.item()
    if not isinstance(operand, int | float | complex):
        symbol._refuse(f"it computes with a `{type(operand).__name__}`")
    return operand


def elementwise(operation: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
    """Applies an operation to NumPy's scalars, or along arrays, which gives an array of symbols."""
    symbol = next(filter(is_symbol, operands))
    plain = [_plain(symbol, operand) for operand in operands]
    shape = np.broadcast_shapes(*(value.shape for value in plain if type(value) is np.ndarray))
    if not shape:
        return operation(*plain)
    if np.prod(shape) > MAX_NODES:
        symbol._refuse(f"it computes with an array of more than {MAX_NODES} numbers")
    symbol._enter_array()
    arrays = [np.broadcast_to(v, shape) if type(v) is np.ndarray else None for v in plain]
    results = np.empty(shape, dtype=object)
    for index in np.ndindex(shape):
        items = (v if a is None else a[index] for v, a in zip(plain, arrays, strict=True))
        results[index] = operation(*(_plain(symbol, item) for item in items))
    return results


def _refusing(why: str) -> Callable[..., Any]:
    return lambda symbol, *args, **keywords: symbol._refuse(why)


def complete_symbol() -> None:
    """Gives symbols those of their methods that need not be fast."""
    methods: dict[str, Callable[..., Any]] = {
        "array_function": _array_function,
        "getattr": _attribute,
        "pos": lambda symbol: 1 * symbol,
        "repr": lambda symbol: "<a symbol, on which pvtsi traces a function>",
        "eq": equal,
        "ne": not_equal,
    }
    for why, names in _REFUSED_METHODS.items():
        methods |= dict.fromkeys(names.split(), _refusing(why))
    for name, method in methods.items():
        setattr(Symbol, f"__{name}__", method)
