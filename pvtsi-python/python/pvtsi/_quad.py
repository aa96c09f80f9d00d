"""SciPy's `quad`, on pvtsi's rules."""

import math
import sys
from collections.abc import Callable, Iterable
from functools import lru_cache
from types import FunctionType
from typing import Any, Literal, overload

import numpy as np

from ._compiled import as_function
from ._native import Job, Recipe
from ._sources import describe

_LOGARITHMS = {"alg": (), "alg-loga": (0,), "alg-logb": (1,), "alg-log": (0, 1)}
"""The ends at which each algebraic weight has a logarithm."""
_WAVES = {"cos": np.cos, "sin": np.sin}
_LEAST_EPSREL = 50 * sys.float_info.epsilon


@lru_cache(maxsize=64)
def _recipe(order: int, breaks: int) -> Recipe:
    """The holes are the limits, the two tolerances, each break, and the integrand."""
    pieces = ["x = ", "..", ", rtol = ", ", atol = "]
    pieces += [", breaks = [", *[", "] * (breaks - 1)] if breaks else []
    pieces.append(f"{']' if breaks else ''}, m = {order}, g = ")
    return Recipe(pieces, f"m = {order}, g = 1", True)


def _tolerances(epsabs: float, epsrel: float) -> tuple[float, float]:
    if not (epsabs > 0 or epsrel >= _LEAST_EPSREL) or math.isnan(epsabs + epsrel):
        raise ValueError(f"`epsabs` must be positive, or `epsrel` at least {_LEAST_EPSREL:.1e}")
    return min(max(epsabs, 0), sys.float_info.max), min(max(epsrel, 0), sys.float_info.max)


def _inside(points: Iterable[float], low: float, high: float) -> list[float]:
    distinct = np.unique(np.array(list(points), dtype=float))
    if np.isnan(distinct).any():
        raise ValueError("`points` must not hold NaN")
    return [point for point in distinct.tolist() if low < point < high]


def _weight(weight: str, wvar: Any, low: float, high: float) -> Callable[[Any], Any]:
    if weight not in _WAVES and weight not in _LOGARITHMS:
        known = ", ".join(map(repr, ["cauchy", *_WAVES, *_LOGARITHMS]))
        raise ValueError(f"unknown weight {weight!r}; expected one of {known}")
    if weight in _WAVES:
        wave, frequency = _WAVES[weight], float(wvar)
        return lambda x: wave(frequency * x)
    if not math.isfinite(low) or not math.isfinite(high):
        raise ValueError(f"the weight {weight!r} needs finite limits")
    alpha, beta = map(float, wvar)

    def algebraic(x: Any) -> Any:
        distances = x - low, high - x
        value = distances[0] ** alpha * distances[1] ** beta
        for end in _LOGARITHMS[weight]:
            value = value * np.log(distances[end])
        return value

    return algebraic


def _information(job: Job | None, evaluations: int, complex_func: bool) -> dict[str, Any]:
    explanation = "The interval is empty." if job is None else describe(job)
    information = {"neval": evaluations, "explanation": explanation}
    return {"real": (information,), "imag": (information,)} if complex_func else information


@overload
def quad(
    func: Any,
    a: float,
    b: float,
    args: Any = ...,
    full_output: Literal[0, False] = ...,
    epsabs: float = ...,
    epsrel: float = ...,
    limit: int = ...,
    points: Iterable[float] | None = ...,
    weight: str | None = ...,
    wvar: Any = ...,
    wopts: Any = ...,
    maxp1: int = ...,
    limlst: int = ...,
    complex_func: bool = ...,
) -> tuple[Any, Any]: ...
@overload
def quad(func: Any, a: float, b: float, *args: Any, **keywords: Any) -> tuple[Any, ...]: ...
def quad(
    func: Any,
    a: float,
    b: float,
    args: Any = (),
    full_output: int = 0,
    epsabs: float = 1.49e-8,
    epsrel: float = 1.49e-8,
    limit: int = 50,
    points: Iterable[float] | None = None,
    weight: str | None = None,
    wvar: Any = None,
    wopts: Any = None,
    maxp1: int = 50,
    limlst: int = 50,
    complex_func: bool = False,
) -> tuple[Any, ...]:
    """Integrates ``func(x, *args)`` times a weight from `a` to `b`, as `scipy.integrate.quad` does.

    Where SciPy warns and returns a doubtful number, this raises. A function of NumPy's and SciPy's
    operations is traced into a formula, so its singular ends, peaks and tails need no help. Any
    other function is a black box.

    Parameters
    ----------
    func : function or scipy.LowLevelCallable
    a, b : float
        The limits. Each may be infinite, unless the weight is algebraic.
    args : tuple
        Further arguments of `func`.
    full_output : int
        Also return a dictionary, with the count ``"neval"`` and an ``"explanation"``.
    epsabs, epsrel : float
        The error is at most the larger of `epsabs` and `epsrel` times the value.
    points : sequence of floats
        Kinks, jumps and integrable singularities. They may go with any weight and any limits.
    weight, wvar
        ``"cauchy"`` is the principal value with 1/(x − wvar). ``"cos"`` and ``"sin"`` are of
        wvar·x. ``"alg"`` is (x − a)^α (b − x)^β for wvar = (α, β), and ``"alg-loga"``,
        ``"alg-logb"`` and ``"alg-log"`` multiply that by ln(x − a), ln(b − x) and both.
    limit, wopts, maxp1, limlst
        Ignored, since they size QUADPACK's work arrays.
    complex_func : bool
        `func` may be complex. The parts of the error then bound the parts of the value.

    Returns
    -------
    value, error
        The integral, and a bound on its absolute error.

    Raises
    ------
    IntegralError
        If the integral does not exist, or cannot be computed to the tolerance.

    Examples
    --------
    >>> value, error = quad(lambda x: np.exp(-x**2), -np.inf, np.inf, weight="cauchy", wvar=1.0)
    >>> round(value, 7)
    -1.9074422
    """
    if not isinstance(args, tuple):
        args = (args,)
    function = func if type(func) is FunctionType else as_function(func)
    if not (0 < epsabs < math.inf and 0 <= epsrel < math.inf):
        epsabs, epsrel = _tolerances(epsabs, epsrel)
    if weight is not None and wvar is None:
        raise ValueError(f"the weight {weight!r} needs `wvar`")
    numbers = [a, b, epsrel, epsabs]
    if points is not None:
        numbers += _inside(points, *sorted((a, b)))
    if weight == "cauchy":
        order, pole, factor = 1, wvar, None
    else:
        order, pole = 0, 0.0
        factor = None if weight is None else _weight(weight, wvar, *sorted((a, b)))

    if a == b:
        job, value, error, evaluations = None, 0.0, 0.0, 0
    else:
        recipe = _recipe(order, len(numbers) - 4)
        job = recipe.bind_arguments(function, args, numbers, factor, bool(complex_func))
        if job.is_complex and not complex_func:
            raise TypeError("the function is complex; pass `complex_func=True`")
        value, error, evaluations = job.integrate(pole)

    result: tuple[Any, ...] = (
        (complex(value), error + 1j * error) if complex_func else (value, error)
    )
    return (*result, _information(job, evaluations, complex_func)) if full_output else result
