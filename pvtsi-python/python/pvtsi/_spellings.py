"""NumPy's and SciPy's functions in the words of the language.

A rule is given at least one symbol. It returns `NotImplemented` where it has no formula.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ._native import Primitive, Symbol

Rule = Callable[..., Any]

_LESS, _AT_MOST, _WHERE, _INTERP = map(Primitive, ["<", "<=", "where", "interp"])
_BESSEL_J, _BESSEL_Y = Primitive("besselj"), Primitive("bessely")
_BESSEL_I, _BESSEL_K = Primitive("besseli"), Primitive("besselk")
_ERFC = Primitive("erfc")


def is_symbol(value: object) -> bool:
    """Unlike `isinstance`, this is not swayed by what a value says its class is."""
    return type(value) is Symbol


def equal(a: Any, b: Any) -> Any:
    return _AT_MOST(a, b) & _AT_MOST(b, a)


def not_equal(a: Any, b: Any) -> Any:
    return _LESS(a, b) | _LESS(b, a)


def _part(name: str, of_real: Rule) -> Rule:
    primitive = Primitive(name)
    return lambda z: of_real(z) if z._is_real else primitive(z)


_real = _part("real", lambda z: z)
_imag = _part("imag", lambda z: 0.0)
_conj = _part("conj", lambda z: z)


def _indexed(primitive: Rule, is_degree: bool, order: Any, z: Any) -> Any:
    """The language has whole orders only, and only a degree is sure to be one."""
    is_whole = is_degree if is_symbol(order) else order >= 0 and float(order).is_integer()
    return primitive(order, z) if is_whole and is_symbol(z) else NotImplemented


def _hankel(sign: complex, order: Any, z: Any) -> Any:
    return _BESSEL_J(order, z) + sign * _BESSEL_Y(order, z)


def _where(test: Any, then: Any, otherwise: Any) -> Any:
    if is_symbol(test):
        return _WHERE(test, then, otherwise)
    chosen, other = (then, otherwise) if test else (otherwise, then)
    return chosen + 0j if isinstance(other, complex) else chosen


def _select(condlist: Sequence[Any], choicelist: Sequence[Any], default: Any = 0) -> Any:
    for test, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(test, choice, default)
    return default


def _piecewise(x: Any, condlist: Any, funclist: Sequence[Any], *args: Any, **keywords: Any) -> Any:
    tests = [condlist] if is_symbol(condlist) else list(condlist)
    pieces = [piece(x, *args, **keywords) if callable(piece) else piece for piece in funclist]
    default = pieces.pop() if len(pieces) > len(tests) else 0
    # NumPy casts the pieces to the type of x, and lets the last test that holds win.
    if any(isinstance(piece, complex) for piece in [*pieces, default]):
        return NotImplemented
    return _select(tests[::-1], pieces[::-1], default)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for bound, no_bound, ufunc in [
        (min if a_min is None else a_min, -math.inf, np.maximum),
        (max if a_max is None else a_max, math.inf, np.minimum),
    ]:
        if bound is not None and (is_symbol(bound) or bound != no_bound):
            a = ufunc(a, bound)
    return a


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    knots, samples = np.asarray(xp, dtype=float), np.asarray(fp)
    if np.iscomplexobj(samples) and left is None and right is None:
        return _interp(x, knots, samples.real) + 1j * _interp(x, knots, samples.imag)
    is_rising = knots.ndim == 1 and knots.size > 1 and (knots[1:] > knots[:-1]).all()
    is_finite = is_rising and math.isfinite(knots[-1] - knots[0]) and np.isfinite(samples).all()
    if not (is_finite and knots.shape == samples.shape):
        return NotImplemented
    # The language refuses a point outside the table, where NumPy holds the last sample.
    value = _INTERP(x, x._column(knots), x._column(samples))
    low, high = sorted(x._span or (-math.inf, math.inf))
    if low < knots[0]:
        value = _where(x < knots[0], samples[0] if left is None else left, value)
    if high > knots[-1]:
        value = _where(x > knots[-1], samples[-1] if right is None else right, value)
    return value


def _polyval(p: Any, x: Any) -> Any:
    value = 0
    for coefficient in p:
        value = value * x + coefficient
    return value


def _complex_root(x: Any) -> Any:
    return np.sqrt(x + 0j) if x._is_real else NotImplemented


PRIMITIVES: dict[np.ufunc, Primitive] = {
    getattr(np, ufunc): Primitive(name)
    for ufunc, name in {
        **{name: name for name in ["exp", "expm1", "log1p", "log2", "log10", "sqrt", "cbrt"]},
        **{name: name for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
        **{f"arc{name}": f"a{name}" for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
        **{name: name for name in ["hypot", "sign", "heaviside", "negative"]},
        "log": "ln",
        "arctan2": "atan2",
        "absolute": "abs",
        "fabs": "abs",
        "minimum": "min",
        "maximum": "max",
        "add": "+",
        "subtract": "-",
        "multiply": "*",
        "divide": "/",
        "power": "^",
        "float_power": "^",
        "less": "<",
        "less_equal": "<=",
        "logical_and": "&",
        "bitwise_and": "&",
        "logical_or": "|",
        "bitwise_or": "|",
    }.items()
}

NUMPY_UFUNCS: dict[np.ufunc, Rule] = {
    np.greater: lambda a, b: _LESS(b, a),
    np.greater_equal: lambda a, b: _AT_MOST(b, a),
    np.equal: equal,
    np.not_equal: not_equal,
    np.positive: lambda z: z,
    np.conjugate: _conj,
    np.square: lambda z: z**2,
    np.reciprocal: lambda z: 1 / z,
    np.exp2: lambda z: 2**z,
    np.radians: lambda x: x * (math.pi / 180),
    np.deg2rad: lambda x: x * (math.pi / 180),
    np.degrees: lambda x: x * (180 / math.pi),
    np.rad2deg: lambda x: x * (180 / math.pi),
}

_FAMILIES: dict[str, Rule] = {
    "jv": _BESSEL_J,
    "yv": _BESSEL_Y,
    "yn": _BESSEL_Y,
    "iv": _BESSEL_I,
    "kv": _BESSEL_K,
    "kn": _BESSEL_K,
    "hankel1": partial(_hankel, 1j),
    "hankel2": partial(_hankel, -1j),
    "eval_chebyt": Primitive("chebyt"),
    "eval_chebyu": Primitive("chebyu"),
    "eval_legendre": Primitive("legendre"),
}

SCIPY_UFUNCS: dict[str, Rule] = {
    **{name: Primitive(name) for name in ["erf", "erfc", "gamma", "expm1", "log1p", "cbrt"]},
    **{name: Primitive(name) for name in ["ellipk", "ellipe", "ellipkm1"]},
    **{name: Primitive(f"special.{name}") for name in ["i0e", "i1e", "k0e", "k1e"]},
    **{f"{kind}{n}": partial(_FAMILIES[f"{kind}v"], n) for kind in "jyik" for n in (0, 1)},
    **{
        name: partial(_indexed, family, name.startswith("eval_"))
        for name, family in _FAMILIES.items()
    },
    "expit": lambda x: 1 / (1 + np.exp(-x)),
    "ndtr": lambda x: _ERFC(-x / math.sqrt(2)) / 2,
}

ARRAY_FUNCTIONS: dict[Callable[..., Any], Rule] = {
    np.where: _where,
    np.select: _select,
    np.piecewise: _piecewise,
    np.clip: _clip,
    np.interp: _interp,
    np.polyval: _polyval,
    np.sinc: Primitive("np.sinc"),
    np.i0: partial(_BESSEL_I, 0),
    np.emath.sqrt: _complex_root,
    np.real: _real,
    np.imag: _imag,
    np.angle: lambda z: np.arctan2(_imag(z), _real(z)),
    np.zeros_like: lambda x: 0.0,
    np.ones_like: lambda x: 1.0,
    np.ndim: lambda x: 0,
    np.shape: lambda x: (),
    np.size: lambda x: 1,
}
